package cpu

import (
	"math/bits"
	"slices"
)

const (
	// tileBytes is the most of the joint table in a tile: a buffer of partial terms
	// then stays in the first-level cache.
	tileBytes = 16 << 10
	// minTileCells keeps the cost of starting a tile small when the eliminated
	// variable has many values; buffers then live in the second-level cache.
	minTileCells = 1024
	// maxTileBytes keeps buffers small where a large prime domain cannot be cut.
	maxTileBytes = 4 << 20
	// shortTile is the number of cells below which vectors are not filled.
	shortTile = 32
)

// An axis is a variable of the joint table, or one factor of its domain.
type axis struct {
	size    int
	strides []int // in each operand; 0 where the operand lacks the variable
	out     int   // the stride in the output
}

// A tiling splits the output's axes into loops and the tile within them.
type tiling struct {
	loops, tile []axis
	tiles       int // iterations of the loops
	cells       int // in a tile
}

// tuples returns the product of some axes' sizes.
func tuples(axes []axis) int {
	n := 1
	for _, a := range axes {
		n *= a.size
	}
	return n
}

// newTiling splits the output's axes, given the bytes of the joint table behind a cell.
func newTiling(axes []axis, cellBytes int) tiling {
	limit, ceiling := max(tileBytes/cellBytes, minTileCells), maxTileBytes/cellBytes
	first, cells := len(axes), 1
	for first > 0 && cells*axes[first-1].size <= limit {
		first--
		cells *= axes[first].size
	}
	if first > 0 {
		if part := tilePart(axes[first-1].size, cells, limit); part > 1 && cells*part <= ceiling {
			outer, inner := axes[first-1].factor(part)
			axes = slices.Replace(axes, first-1, first, outer, inner)
			cells *= part
		}
	}
	return tiling{loops: axes[:first], tile: axes[first:], tiles: tuples(axes[:first]), cells: cells}
}

// tilePart returns the divisor of an axis's size that joins a tile of so many
// cells: the largest that keeps within limit. If that leaves the tile too short
// for vectors, as a large prime does, it is the next one up.
func tilePart(size, cells, limit int) int {
	part := largestDivisor(size, limit/cells)
	if cells*part < shortTile {
		for part++; size%part != 0; {
			part++
		}
	}
	return part
}

func largestDivisor(n, limit int) int {
	divisor := min(n, limit)
	for n%divisor != 0 {
		divisor--
	}
	return divisor
}

// factor splits an axis in two, the inner one of the given size.
func (a axis) factor(size int) (outer, inner axis) {
	outer = axis{a.size / size, make([]int, len(a.strides)), a.out * size}
	for k, stride := range a.strides {
		outer.strides[k] = stride * size
	}
	return outer, axis{size, a.strides, a.out}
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

// A loopSet has a bit for each loop, the outermost lowest. A loop has at least
// two values, so a table that fits in memory has fewer than 64.
type loopSet uint64

func (s loopSet) has(loop int) bool { return s>>loop&1 != 0 }

// depth returns the number of loops down to the innermost of the set.
func (s loopSet) depth() int { return bits.Len64(uint64(s)) }

// loopsOf returns the loops that an operand depends on.
func (t *tiling) loopsOf(operand int) (set loopSet) {
	for i, a := range t.loops {
		if a.strides[operand] != 0 {
			set |= 1 << i
		}
	}
	return set
}

// iterations returns the number of tuples of some loops.
func (t *tiling) iterations(set loopSet) int {
	n := 1
	for ; set != 0; set &= set - 1 {
		n *= t.loops[bits.TrailingZeros64(uint64(set))].size
	}
	return n
}
