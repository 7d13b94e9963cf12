package search

import (
	"slices"

	"bucketlab/core"
)

// diffuse moves cost between the constraints and their variables, in a sweep up
// the pseudo-tree and one down, without changing any assignment's total (after
// Kolmogorov's sequential message passing, 2006, but in integers). What a variable
// must pay whatever its value goes to the component's floor. That is a bound in
// itself, the better one where large domains keep z small, and forward checking
// starts from it.
func (s *searcher) diffuse(c *component) {
	if !c.diffusing {
		c.copyConstraints()
	}
	s.allow(unlimited)
	for _, n := range slices.Backward(c.nodes) {
		s.gather(c, n, func(a arc) bool { return a.terms[len(a.terms)-1].place != n.variable })
	}
	for _, n := range c.nodes {
		s.gather(c, n, func(a arc) bool { return a.terms[0].place != n.variable })
	}
	s.raise(c, c.floor)
}

// copyConstraints gives a component's constraints cells of their own to shift: the
// heuristic is true only of the functions as written.
func (c *component) copyConstraints() {
	for _, n := range c.nodes {
		for _, f := range n.constraints {
			f.shifted = cells{wide: make([]uint64, f.size)}
			for i := range f.shifted.wide {
				f.shifted.wide[i] = uint64(f.at(i))
			}
		}
	}
	c.diffusing = true
}

// gather takes to n all the cost that its constraints can spare, and hands most of
// it on to those that have a variable still ahead in the sweep.
func (s *searcher) gather(c *component, n *node, ahead func(arc) bool) {
	if s.halted || c.floor >= s.top {
		return
	}
	onward := 0
	for _, a := range n.arcs {
		a.project(n.sums, s.top)
		for value, cost := range n.sums {
			n.unary[value] = core.Add(n.unary[value], cost, s.top)
		}
		if s.spend(int64(3 * a.size)); ahead(a) {
			onward++
		}
	}
	least := slices.Min(n.unary)
	c.floor = core.Add(c.floor, least, s.top)
	parts := core.Cost(max(onward, len(n.arcs)-onward) + 1) // the variable keeps at least one
	for value, cost := range n.unary {
		// A value that costs more than the best assignment is as good as forbidden.
		if cost >= s.top || core.Add(c.floor, cost-least, s.top) > c.cost {
			n.unary[value], n.sums[value] = s.top, s.top
			continue
		}
		n.sums[value] = (cost - least) / parts
		n.unary[value] = cost - least - n.sums[value]*core.Cost(onward)
	}
	for _, a := range n.arcs {
		if ahead(a) {
			a.extend(n.sums, s.top)
		}
	}
}

// slabs calls visit with each run of shifted cells that share a value of the arc's variable.
func (a arc) slabs(values int, visit func(value int, cells []uint64)) {
	for start, value := 0, 0; start < a.size; start += a.stride {
		visit(value, a.shifted.wide[start:start+a.stride])
		if value++; value == values {
			value = 0
		}
	}
}

// project takes from the constraint its least cost for each value, and sets taken to those.
func (a arc) project(taken []core.Cost, top core.Cost) {
	for value := range taken {
		taken[value] = top
	}
	a.slabs(len(taken), func(value int, cells []uint64) {
		taken[value] = min(taken[value], core.Cost(slices.Min(cells)))
	})
	a.slabs(len(taken), func(value int, cells []uint64) {
		for i, cost := range cells {
			cells[i] = core.Refund(cost, uint64(taken[value]), uint64(top))
		}
	})
}

// extend adds a cost for each value to the constraint.
func (a arc) extend(given []core.Cost, top core.Cost) {
	a.slabs(len(given), func(value int, cells []uint64) {
		for i, cost := range cells {
			cells[i] = core.Add(cost, uint64(given[value]), uint64(top))
		}
	})
}
