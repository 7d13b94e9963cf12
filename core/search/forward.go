package search

import (
	"slices"

	"bucketlab/core"
)

// A checker is branch and bound with forward checking, free of the pseudo-tree:
// it branches on the variable with the fewest values left for the dead ends that
// it has met (dom/wdeg; Boussemart et al., 2004). Where forbidden tuples are the
// difficulty, it finds a first solution, or that there is none, long before a
// fixed order does.
type checker struct {
	*searcher
	free  []*node     // the variables that may change, those without a value first
	limit core.Cost   // the cost of their constraints in the best assignment
	found []int       // by variable: the values that last lowered the limit
	saved []core.Cost // a stack of the rows that were overwritten
	owner []*node     // whose each is
}

// A domain is a variable's state under forward checking. Its node's sums hold, for
// each value, the cost of the constraints whose other variables all have values.
type domain struct {
	least      core.Cost // of the sums
	left       int       // values whose sums are under top
	deadEnds   int       // kept from turn to turn
	unassigned bool
}

// check restarts forward checking, with half as much effort again as the last
// time. If it runs to the end, the best assignment is proved optimal.
func (s *searcher) check(c *component) {
	c.checkEffort = max(c.checkEffort+c.checkEffort/2, pollEffort/4)
	s.allow(c.checkEffort)
	if s.checker.improve(c, slices.Clone(c.nodes)); !s.halted {
		s.raise(c, c.cost)
	}
}

// improve looks for better values of some variables, the others staying as they
// are in the best assignment.
func (k *checker) improve(c *component, free []*node) {
	k.rng.Shuffle(len(free), func(i, j int) { free[i], free[j] = free[j], free[i] })
	k.free = free
	bound := k.release()
	k.limit = min(k.limit, c.cost-c.floor)
	before := k.limit
	k.branch(len(free), bound)
	for _, n := range free {
		if n.unassigned = false; k.limit < before {
			k.best[n.variable] = k.found[n.variable]
		}
	}
	if k.limit < before {
		c.cost, k.changed = c.cost-(before-k.limit), true
	}
}

// release takes the values from the free variables, and returns a lower bound on
// the cost of their constraints.
func (k *checker) release() (bound core.Cost) {
	for _, n := range k.free {
		n.unassigned = true
		copy(n.sums, n.unary)
		for _, arc := range n.arcs {
			arc.free = 0
		}
	}
	k.limit = 0
	for _, n := range k.free {
		k.limit = core.Add(k.limit, n.unary[k.best[n.variable]], k.top)
		for _, arc := range n.arcs {
			if arc.free == 0 {
				arc.cell = arc.index(k.best)
				k.limit = core.Add(k.limit, arc.shifted.at(arc.cell), k.top)
			}
			arc.cell, arc.free = arc.cell-k.best[n.variable]*arc.stride, arc.free+1
		}
	}
	for _, n := range k.free {
		for _, arc := range n.arcs {
			if arc.free == 1 {
				arc.shifted.addRow(n.sums, arc.cell, arc.stride, k.top)
			}
		}
		k.survey(n)
		bound = core.Add(bound, n.least, k.top)
		k.spend(int64(len(n.arcs) * (len(n.sums) + 16)))
	}
	return bound
}

func (k *checker) survey(n *node) {
	n.least, n.left = k.top, 0
	for _, sum := range n.sums {
		if sum < k.top {
			n.least, n.left = min(n.least, sum), n.left+1
		}
	}
}

// branch tries every way to assign the first so many variables of free. bound is
// the cost of the others' values, plus the least sums of these.
func (k *checker) branch(free int, bound core.Cost) {
	if bound >= k.limit {
		return
	}
	if free == 0 {
		k.limit = bound
		for _, n := range k.free {
			k.found[n.variable] = k.draft[n.variable]
		}
		return
	}
	n := k.choose(free)
	n.unassigned = false
	k.save(n)
	for others := bound - n.least; !k.halted; {
		value, sum := cheapest(n.sums)
		if bound = core.Add(others, sum, k.top); bound >= k.limit {
			break
		}
		n.sums[value], k.draft[n.variable] = k.top, value
		mark := len(k.owner)
		k.branch(free-1, k.propagate(n, value, bound))
		for _, arc := range n.arcs {
			arc.cell, arc.free = arc.cell-value*arc.stride, arc.free+1
		}
		k.restore(mark)
	}
	k.restore(len(k.owner) - 1)
	n.unassigned = true
}

// choose moves the variable to branch on to the end of the free ones.
func (k *checker) choose(free int) *node {
	best, bestLeft, bestWeight := 0, 1, 0
	for i, n := range k.free[:free] {
		if n.left == 1 {
			best = i
			break
		}
		if weight := n.deadEnds + len(n.arcs); n.left*bestWeight < bestLeft*weight {
			best, bestLeft, bestWeight = i, n.left, weight
		}
	}
	k.spend(2 * int64(free))
	k.free[best], k.free[free-1] = k.free[free-1], k.free[best]
	return k.free[free-1]
}

// propagate adds the constraints that n's value leaves with one free variable to
// that variable's sums, and returns the bound that results.
func (k *checker) propagate(n *node, value int, bound core.Cost) core.Cost {
	effort := visitEffort + 4*len(n.arcs)
	for _, arc := range n.arcs {
		if arc.cell, arc.free = arc.cell+value*arc.stride, arc.free-1; arc.free != 1 || bound >= k.limit {
			continue
		}
		t := arc.terms[slices.IndexFunc(arc.terms, func(t term) bool { return k.nodes[t.place].unassigned })]
		last := &k.nodes[t.place]
		k.save(last)
		others := bound - last.least
		arc.shifted.addRow(last.sums, arc.cell, t.stride, k.top)
		k.survey(last)
		if bound = core.Add(others, last.least, k.top); bound >= k.limit {
			n.deadEnds++
			last.deadEnds++
		}
		effort += visitEffort + 4*len(last.sums)
	}
	k.spend(int64(effort))
	return bound
}

func (k *checker) save(n *node) { k.saved, k.owner = append(k.saved, n.sums...), append(k.owner, n) }

// restore undoes all but the first so many saves.
func (k *checker) restore(saves int) {
	for _, n := range slices.Backward(k.owner[saves:]) {
		rest := len(k.saved) - len(n.sums)
		copy(n.sums, k.saved[rest:])
		k.saved = k.saved[:rest]
		k.survey(n)
	}
	k.owner = k.owner[:saves]
}
