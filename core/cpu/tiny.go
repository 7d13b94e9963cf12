package cpu

import (
	"slices"

	"bucketlab/core"
)

// tinyRows is the largest joint table for which tiling costs more than it saves.
const tinyRows = 256

// eliminateTiny keeps the whole joint table on the stack, and prepares nothing.
func eliminateTiny[W core.Word](op core.Op) {
	var joint [tinyRows]W
	var index [tinyRows]int
	out, top := core.Words[W](op.Output), W(op.Output.Top)
	for _, t := range op.Inputs {
		cells := core.Words[W](t)
		for row, cell := range cellsRead(index[:0], op, t) {
			joint[row] = core.Add(joint[row], cells[cell], top)
		}
	}
	if op.Credit != nil {
		cells := core.Words[W](op.Credit)
		for row, cell := range cellsRead(index[:0], op, op.Credit) {
			joint[row] = core.Refund(joint[row], cells[cell], top)
		}
	}
	for i := range out {
		out[i] = slices.Min(joint[i*op.Size:][:op.Size])
	}
}

// cellsRead fills index with the cell of t that each row of the joint table
// reads, the eliminated variable changing fastest.
func cellsRead(index []int, op core.Op, t *core.Table) []int {
	index = repeatAlong(append(index, 0), op.Size, t.Stride(op.Variable))
	for i, x := range slices.Backward(op.Output.Scope) {
		index = repeatAlong(index, op.Output.Sizes[i], t.Stride(x))
	}
	return index
}

// repeatAlong extends an index, within its capacity, by one more outer variable.
func repeatAlong(index []int, size, stride int) []int {
	inner := len(index)
	index = index[:inner*size]
	for row := inner; row < len(index); row++ {
		index[row] = index[row-inner] + stride
	}
	return index
}
