package search

import (
	"math"

	"bucketlab/core"
)

// passes is what the passes of branch and bound over a component have learnt.
type passes struct {
	step       float64 // by which the next one's limit exceeds the bound
	lastEffort int64   // of the last that ended
	spent      int64   // on all
}

// passGrowth is how much more effort each pass should take than the last. Less
// repeats more work; more leaves the bound still for longer.
const passGrowth = 2.5

// prove makes one pass of branch and bound, under a limit between the bound and
// the best cost. If no solution is under the limit the bound rises to it, and
// otherwise the pass ends with an optimal one.
func (s *searcher) prove(c *component) {
	limit, first := c.cost, c.spent == 0 // the first tries for the whole gap, in case that is easy
	if gap := float64(c.cost - c.bound); !first && 1.5*c.step < gap {
		limit = c.bound + max(core.Cost(c.step), 1)
	}
	start, rise := s.effort, float64(limit-c.bound)
	s.allow(6*c.spent + pollEffort) // a step that proves too long is abandoned
	cost := s.brancher.solve(c.root(), c.bound, limit)
	effort := s.effort - start
	c.spent += effort
	if s.halted {
		if c.step = rise / 3; first {
			c.step = min(rise, float64(c.bound)) / 1024
		}
		return
	}
	// Effort is about exponential in the limit, so its logarithm scales the step.
	growth := float64(effort) / float64(max(c.lastEffort, c.spent/8, pollEffort/8))
	c.step = rise * min(max(math.Log(passGrowth)/math.Log(max(growth, 1.01)), 0.5), 2)
	c.lastEffort = effort
	if s.raise(c, cost); cost < limit {
		s.allow(unlimited)
		if s.brancher.readOff(c.root(), s.draft); !s.halted {
			s.offer(c, s.draft)
		}
	}
}
