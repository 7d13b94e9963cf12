package chunk

import "slices"

// A Launch is a chunk that is laid out in a buffer. The buffer's first Upload
// bytes go to the device before the kernel runs, and the Download bytes that
// follow them come back after it.
type Launch struct {
	Upload, Download int
	Program, Output  uint64 // device addresses
	Entries, Cells   int
}

// Pack lays out a chunk in buffer, whose twin on the device is at base.
func (j *Job) Pack(c Chunk, buffer []byte, base uint64) Launch {
	program := make([]entry, 0, j.entries)
	used := 0
	for _, o := range j.Operands {
		offset := 0
		for _, d := range o.dims {
			offset += c.start[d.axis] * d.stride
		}
		dims, address := o.dims, o.Address+uint64(offset)
		if o.Address == 0 {
			n := c.gather(buffer[used:], o.Table.Bytes()[offset:], dims, j.word)
			dims, address = c.dense(dims, j.word), base+uint64(used)
			used += align(n)
		}
		program = j.index(program, c, dims, entry{kind: o.kind, address: address})
	}
	l := Launch{
		Upload: used + len(program)*EntryBytes, Program: base + uint64(used), Entries: len(program),
		Output: j.Output + uint64(c.First*j.word), Cells: c.Cells,
	}
	for i, e := range program {
		e.encode(buffer[used+i*EntryBytes:])
	}
	if j.Output == 0 {
		l.Output, l.Download = base+uint64(l.Upload), c.Cells*j.word
	}
	return l
}

// gather copies the chunk's part of an operand, which starts at src, to dst, and
// returns its size. The innermost run bytes are contiguous.
func (c Chunk) gather(dst, src []byte, dims []dim, run int) int {
	for len(dims) > 0 && dims[0].stride == run {
		run *= c.extent[dims[0].axis]
		dims = dims[1:]
	}
	if len(dims) == 0 {
		return copy(dst[:run], src[:run])
	}
	n, outer := 0, dims[len(dims)-1]
	for value := range c.extent[outer.axis] {
		n += c.gather(dst[n:], src[value*outer.stride:], dims[:len(dims)-1], run)
	}
	return n
}

// dense returns an operand's dims as they are after gather.
func (c Chunk) dense(dims []dim, stride int) []dim {
	dims = slices.Clone(dims)
	for k, d := range dims {
		dims[k].stride = stride
		stride *= c.extent[d.axis]
	}
	return dims
}

// index appends an operand's terms of Equation 2 to a program, then the operand.
// Variables that are neighbours in both the operand and the output share a term.
func (j *Job) index(program []entry, c Chunk, dims []dim, operand entry) []entry {
	first := len(program)
	for _, d := range dims {
		next := entry{kind: term, mul: d.stride, div: c.div[d.axis], mod: c.extent[d.axis]}
		switch {
		case d.axis == j.eliminated():
			operand.mul = d.stride
		case next.mod == 1: // fixed by the chunk, and so part of the address
		case len(program) > first && program[len(program)-1].precedes(next):
			program[len(program)-1].mod *= next.mod
		default:
			program = append(program, next)
		}
	}
	return append(program, operand)
}
