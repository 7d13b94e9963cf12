package search

import "bucketlab/core"

// A component is an open tree of the pseudo-forest. Each has its own bounds and
// its own turns, so that a hard one holds up no other.
type component struct {
	nodes       []*node // in preorder
	bound, cost core.Cost

	passes
	neighbourhoods
	schedule
	beamWidth   int
	checkEffort int64
	diffusing   bool      // its constraints have shifted cells of their own
	floor       core.Cost // what diffusion has taken out of them
}

func (c *component) root() *node { return c.nodes[0] }

// raise gives a component a better bound.
func (s *searcher) raise(c *component, bound core.Cost) {
	c.bound, s.changed = max(c.bound, bound), true
}

// offer keeps a component's part of an assignment if it is the best so far. It
// reads the open variables, and gives the others their best values.
func (s *searcher) offer(c *component, assignment []int) {
	var cost core.Cost
	values := s.brancher.path
	for _, n := range c.nodes {
		x := n.variable
		if n.open == 0 {
			sumRows(n.sums, 0, n.factors, values, s.top)
			assignment[x], _ = cheapest(n.sums)
		}
		values[n.depth] = int32(assignment[x])
		for _, f := range n.constraints {
			cost = core.Add(cost, f.at(f.index(assignment)), s.top)
		}
		s.spend(n.effort)
	}
	if cost < c.cost {
		c.cost, s.changed = cost, true
		for _, n := range c.nodes {
			s.best[n.variable] = assignment[n.variable]
		}
	}
}
