package cpu

import (
	"cmp"
	"slices"

	"bucketlab/core"
)

// A term is an operand, as the loops see it.
type term[W core.Word] struct {
	operand int // its place in the strides of an axis
	cells   []W
	stride  int // of the eliminated variable
	shape   shape
	loops   loopSet // that it depends on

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
	scratch *scratch
	out     []W
	top     W
	values  int // of the eliminated variable

	constants, contiguous, partials []term[W] // each by rising depth
	credit                          []term[W] // at most one, treated as partial
	operands                        int
	buffers                         int
}

// newJob returns a job, and the terms of the inputs that it has yet to arrange.
func newJob[W core.Word](op core.Op, axes []axis, path Path, memory *scratch) (*job[W], []term[W]) {
	operands := op.Operands()
	j := &job[W]{
		tiling:  newTiling(op, axes),
		scratch: memory, out: core.Words[W](op.Output), top: W(op.Output.Top),
		values: op.Size, operands: len(operands),
	}
	j.kernels = newKernels[W](path, j.cells)
	terms := make([]term[W], len(operands))
	for k, t := range operands {
		terms[k] = term[W]{operand: k, cells: core.Words[W](t), stride: t.Stride(op.Variable), shape: j.shape(k), loops: j.loopsOf(k)}
	}
	j.credit = terms[len(op.Inputs):]
	j.chain(j.credit)
	return j, terms[:len(op.Inputs)]
}

// arrange sorts the terms to be added into the job's three kinds.
func (j *job[W]) arrange(terms []term[W]) {
	slices.SortFunc(terms, func(a, b term[W]) int {
		return cmp.Or(int(a.shape-b.shape), a.loops.depth()-b.loops.depth())
	})
	take := func(s shape) []term[W] {
		n := 0
		for n < len(terms) && terms[n].shape == s {
			n++
		}
		kind := terms[:n]
		terms = terms[n:]
		return kind
	}
	j.constants, j.contiguous, j.partials = take(constant), take(contiguous), take(partial)
	j.chain(j.partials)
}

// chain prepares terms to be added one after another. Each depth keeps its sum
// in a buffer. The kernel cannot add in place, so within a depth the sum goes
// back and forth between that buffer and the relay.
func (j *job[W]) chain(terms []term[W]) {
	for i := len(terms) - 1; i >= 0; i-- {
		t := &terms[i]
		t.spread = newSpread(&j.tiling, t.operand, j.kernels.lanes, j.scratch)
		j.kernels.encode(t.spread)
		switch {
		case i == len(terms)-1 || terms[i+1].loops.depth() != t.loops.depth():
			t.buffer = j.buffers
			j.buffers++
		case terms[i+1].buffer == relay:
			t.buffer = j.buffers - 1
		default:
			t.buffer = relay
		}
	}
}

func (j *job[W]) schedule() *schedule[W] {
	return &schedule[W]{
		out: j.out, cells: j.cells,
		tileWork: j.values * (len(j.constants) + j.cells*(1+len(j.contiguous)+len(j.partials)+len(j.credit))),
		newTiler: func(memory *scratch) tiler[W] { return newWorker(j, memory) },
	}
}
