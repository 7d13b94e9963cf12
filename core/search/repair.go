package search

// neighbourhoods is what repairs of a component have learnt.
type neighbourhoods struct {
	reach    int   // the most variables to free, less two
	patience int64 // the effort for one, beyond the least
}

// repair is large neighbourhood search: it frees a few connected variables of the
// best assignment, and lets forward checking find their best values. It frees as
// many as can be settled in the effort allowed, and allows more while nothing improves.
func (s *searcher) repair(c *component) {
	var free []*node
	for end := s.effort + 4*pollEffort; c.cost < s.top && s.effort < end && s.glance(); {
		before := c.cost
		free = s.neighbourhood(c, 2+s.rng.IntN(c.reach+1), free[:0])
		s.allow(pollEffort + c.patience)
		if s.checker.improve(c, free); s.halted {
			c.reach = max(c.reach-2, 0)
		} else {
			c.reach = min(c.reach+1, len(c.nodes))
		}
		if c.patience += pollEffort / 64; c.cost < before {
			c.patience /= 2
		}
	}
}

// neighbourhood grows a set of at most size variables from a random one, along
// random constraints.
func (s *searcher) neighbourhood(c *component, size int, free []*node) []*node {
	n := c.nodes[s.rng.IntN(len(c.nodes))]
	for tries := 0; len(free) < size && tries < 8*size; tries++ {
		if !n.unassigned {
			n.unassigned, free = true, append(free, n)
		}
		arcs := free[s.rng.IntN(len(free))].arcs
		terms := arcs[s.rng.IntN(len(arcs))].terms
		n = &s.nodes[terms[s.rng.IntN(len(terms))].place]
	}
	return free
}
