package cpu

import (
	"cmp"
	"context"
	"slices"
	"unsafe"

	"bucketlab/core"
)

const (
	// presumBytes is the largest table of pre-summed terms: it must stay in cache.
	presumBytes = 768 << 10
	// presumReuse is how often such a table must be read to be worth writing.
	presumReuse = 4
	// presumTables bounds the memory that they take together.
	presumTables = 8
)

// A group is some small terms, and the loops that any of them depends on.
type group[W core.Word] struct {
	terms []term[W]
	loops loopSet
}

// presum replaces small terms by their sums, as contiguous terms. Without it, a
// small term that depends on an inner loop would be spread again for every tile.
func (j *job[W]) presum(ctx context.Context, terms []term[W]) []term[W] {
	limit := min(j.tiles/presumReuse, presumBytes/(j.values*j.cells*int(unsafe.Sizeof(j.top))))
	slices.SortFunc(terms, func(a, b term[W]) int { return cmp.Compare(j.iterations(b.loops), j.iterations(a.loops)) })
	var groups []group[W]
	rest := terms[:0]
	for _, t := range terms {
		fits := func(g group[W]) bool { return j.iterations(g.loops|t.loops) <= limit }
		if t.shape == constant || !fits(group[W]{}) {
			rest = append(rest, t)
		} else if i := slices.IndexFunc(groups, fits); i >= 0 {
			groups[i] = group[W]{append(groups[i].terms, t), groups[i].loops | t.loops}
		} else if len(groups) < presumTables {
			groups = append(groups, group[W]{[]term[W]{t}, t.loops})
		} else {
			rest = append(rest, t)
		}
	}
	for _, g := range groups {
		if len(g.terms) == 1 && g.terms[0].shape == contiguous {
			rest = append(rest, g.terms[0])
		} else {
			rest = append(rest, j.sum(ctx, g))
		}
	}
	return rest
}

// sum adds up a group by a job of its own, which eliminates nothing: its loops
// are the eliminated variable and the group's. The sum takes over the strides of
// the group's first term.
func (j *job[W]) sum(ctx context.Context, g group[W]) term[W] {
	inner := &job[W]{
		tiling:  tiling{tile: j.tile, cells: j.cells, tiles: j.values * j.iterations(g.loops)},
		kernels: j.kernels, scratch: j.scratch, top: j.top, values: 1, operands: j.operands,
	}
	inner.loops = []axis{{j.values, zeros[int](j.scratch, j.operands)}}
	for i, a := range j.loops {
		if g.loops.has(i) {
			inner.loops = append(inner.loops, a)
		}
	}
	for _, t := range g.terms {
		inner.loops[0].strides[t.operand] = t.stride
	}
	for i := range g.terms {
		g.terms[i].loops = inner.loopsOf(g.terms[i].operand)
	}
	inner.out = borrow[W](j.scratch, inner.tiles*j.cells)
	inner.arrange(g.terms)
	inner.schedule().run(ctx, 1)

	sum := term[W]{operand: g.terms[0].operand, cells: inner.out, stride: j.cells, shape: contiguous, loops: g.loops}
	for i, a := range slices.Backward(j.loops) {
		if g.loops.has(i) {
			a.strides[sum.operand] = sum.stride
			sum.stride *= a.size
		}
	}
	return sum
}
