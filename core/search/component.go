package search

import (
	"math"

	"bucketlab/core"
)

// A component is an open tree of the pseudo-forest. Each has its own bounds and
// its own turns, so that a hard one holds up no other.
type component struct {
	nodes       []*node // in preorder
	bound, cost core.Cost

	step       float64 // by which the next pass's limit exceeds the bound
	passEffort int64   // of the last pass that ended
	spent      int64   // on all passes
	beamWidth  int
}

func (c *component) root() *node { return c.nodes[0] }

// passGrowth is how much more effort each pass should take than the last. Less
// repeats more work; more leaves the bound still for longer.
const passGrowth = 2.5

// prove makes one pass of branch and bound, under a limit between the bound and
// the best cost. If no solution is under the limit the bound rises to it, and
// otherwise the pass ends with an optimal one.
func (s *searcher) prove(c *component) {
	limit := c.cost
	if gap := float64(c.cost - c.bound); 1.5*c.step < gap {
		limit = c.bound + max(core.Cost(c.step), 1)
	}
	start, rise := s.effort, float64(limit-c.bound)
	if limit == c.bound+1 { // no pass is shorter, but others must have their turns
		s.allow(4*c.spent + 16*pollEffort)
	} else {
		s.allow(6*c.spent + pollEffort)
	}
	cost := s.brancher.solve(c.root(), c.bound, limit)
	effort := s.effort - start
	c.spent += effort
	if s.halted {
		c.step = rise / 3
		return
	}
	// Effort is about exponential in the limit, so its logarithm scales the step.
	growth := float64(effort) / float64(max(c.passEffort, c.spent/8, pollEffort/8))
	c.step = rise * min(max(math.Log(passGrowth)/math.Log(max(growth, 1.01)), 0.5), 2)
	c.passEffort = effort
	if s.raise(c, cost); cost < limit {
		s.allow(unlimited)
		if s.brancher.readOff(c.root(), s.draft); !s.halted {
			s.offer(c, s.draft)
		}
	}
}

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
		for _, source := range s.plan.Bucket(x).Sources {
			if !source.Message {
				table := s.inputs[source.Index]
				cost = core.Add(cost, table.At(table.Index(assignment)), s.top)
			}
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
