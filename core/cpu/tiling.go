package cpu

import (
	"slices"

	"bucketlab/core"
)

const (
	// tileBytes is the most of the joint table in a tile: a buffer of partial sums
	// then stays in the first-level cache.
	tileBytes = 16 << 10
	// minTileCells keeps the cost of starting a tile small when the eliminated
	// variable has many values; buffers then live in the second-level cache.
	minTileCells = 512
	// smallWork is the number of additions below which tiling costs more than it saves.
	smallWork = 64
)

// An axis is a variable of the output, or one factor of its domain.
type axis struct {
	size    int
	strides []int // in each operand; 0 where the operand lacks the variable
}

// A tiling splits the output's axes into loops and the tile within them.
type tiling struct {
	loops, tile []axis
	tiles       int // iterations of the loops
	cells       int // in a tile
}

func newTiling(op core.Op, operands []*core.Table, word int) tiling {
	out := op.Output
	axes := make([]axis, 0, len(out.Scope)+1)
	strides := make([]int, len(out.Scope)*len(operands))
	for i, x := range out.Scope {
		if out.Sizes[i] == 1 {
			continue
		}
		a := axis{out.Sizes[i], strides[i*len(operands):][:len(operands)]}
		for k, t := range operands {
			a.strides[k] = t.Stride(x)
		}
		axes = append(axes, a)
	}

	limit := max(tileBytes/(word*op.Size), minTileCells)
	if out.Len()*op.Size*len(operands) < smallWork {
		limit = 1
	}
	first, cells := len(axes), 1
	for first > 0 && cells*axes[first-1].size <= limit {
		first--
		cells *= axes[first].size
	}
	if first > 0 && limit > 1 {
		if part := tilePart(axes[first-1].size, cells, limit); part > 1 {
			outer, inner := axes[first-1].factor(part)
			axes = slices.Replace(axes, first-1, first, outer, inner)
			cells *= part
		}
	}
	return tiling{loops: axes[:first], tile: axes[first:], tiles: out.Len() / cells, cells: cells}
}

// tilePart returns the divisor of an axis's size that joins a tile of so many
// cells: the largest that keeps within limit. If that leaves the tile too short
// for vectors, as a large prime does, it is the next one up.
func tilePart(size, cells, limit int) int {
	const short = 32
	part := limit / cells
	for size%part != 0 {
		part--
	}
	if cells*part < short {
		for part++; size%part != 0; {
			part++
		}
	}
	return part
}

// factor splits an axis in two, the inner one of the given size.
func (a axis) factor(size int) (outer, inner axis) {
	outer = axis{a.size / size, make([]int, len(a.strides))}
	for k, stride := range a.strides {
		outer.strides[k] = stride * size
	}
	return outer, axis{size, a.strides}
}

// A shape says how an operand lies within a tile.
type shape int

const (
	constant shape = iota
	contiguous
	partial
)

func (t *tiling) shape(operand int) shape {
	flat, dense, run := true, true, 1
	for _, a := range slices.Backward(t.tile) {
		flat = flat && a.strides[operand] == 0
		dense = dense && a.strides[operand] == run
		run *= a.size
	}
	switch {
	case flat:
		return constant
	case dense:
		return contiguous
	default:
		return partial
	}
}

// depth returns the number of loops down to the last that the operand depends on.
func (t *tiling) depth(operand int) int {
	for i, a := range slices.Backward(t.loops) {
		if a.strides[operand] != 0 {
			return i + 1
		}
	}
	return 0
}
