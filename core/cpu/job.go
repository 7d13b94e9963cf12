package cpu

import (
	"slices"

	"bucketlab/core"
)

// A term is an operand, as the loops see it.
type term[W core.Word] struct {
	operand int // its place in the strides of an axis
	cells   []W
	stride  int // of the eliminated variable
	depth   int // see tiling.depth

	// For a partial term only:
	spread *spread
	buffer int // which buffer gets the sum of the partial terms up to this one
}

// relay is the buffer for a sum that only the next term reads.
const relay = -1

// A job is an Op, prepared. Its workers share it and do not change it.
type job[W core.Word] struct {
	tiling
	kernels kernels[W]
	out     []W
	top     W
	values  int // of the eliminated variable

	constants, contiguous, partials []term[W] // each by rising depth
	credit                          []term[W] // at most one, treated as partial
	operands                        int
	buffers                         int
}

func newJob[W core.Word](op core.Op, path Path) *job[W] {
	operands := op.Operands()
	j := &job[W]{
		tiling: newTiling(op, operands, core.WordSize(op.Output.Top)),
		out:    core.Words[W](op.Output), top: W(op.Output.Top),
		values: op.Size, operands: len(operands),
	}
	j.kernels = newKernels[W](path, j.cells)

	terms := make([]term[W], len(operands))
	for k, t := range operands {
		terms[k] = term[W]{operand: k, cells: core.Words[W](t), stride: t.Stride(op.Variable), depth: j.depth(k)}
	}
	inputs := terms[:len(op.Inputs)]
	slices.SortFunc(inputs, func(a, b term[W]) int { return a.depth - b.depth })
	for _, t := range inputs {
		switch j.shape(t.operand) {
		case constant:
			j.constants = append(j.constants, t)
		case contiguous:
			j.contiguous = append(j.contiguous, t)
		case partial:
			j.partials = append(j.partials, t)
		}
	}
	j.credit = terms[len(inputs):]
	j.chain(j.partials)
	j.chain(j.credit)
	return j
}

// chain prepares terms to be added one after another. Each depth keeps its sum
// in a buffer. The kernel cannot add in place, so within a depth the sum goes
// back and forth between that buffer and the relay.
func (j *job[W]) chain(terms []term[W]) {
	for i := len(terms) - 1; i >= 0; i-- {
		t := &terms[i]
		t.spread = newSpread(&j.tiling, t.operand, j.kernels.lanes)
		j.kernels.encode(t.spread)
		switch {
		case i == len(terms)-1 || terms[i+1].depth != t.depth:
			t.buffer = j.buffers
			j.buffers++
		case terms[i+1].buffer == relay:
			t.buffer = j.buffers - 1
		default:
			t.buffer = relay
		}
	}
}

// tileWork returns a bound on the additions in one tile.
func (j *job[W]) tileWork() int {
	return j.values * (len(j.constants) + j.cells*(1+j.operands-len(j.constants)))
}
