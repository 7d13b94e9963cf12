package search

import (
	"math"
	"slices"

	"bucketlab/core"
)

// An annealer is simulated annealing over single variables. It pays no heed to
// the heuristic, which makes it the method for problems where z stays small.
// Forbidden tuples cost a finite penalty, so that it can pass through them.
type annealer struct {
	*searcher
	penalty  float64
	cost     float64 // of the draft, without the forbidden tuples
	violated int
}

// A schedule says how a component is cooled.
type schedule struct {
	sweeps       int
	fine, coarse float64 // the differences in cost that matter least and most
}

// anneal cools a random assignment, more slowly than the last time.
func (s *searcher) anneal(c *component) {
	if c.sweeps == 0 {
		c.schedule = s.firstSchedule(c)
	}
	c.sweeps += c.sweeps / 2
	// No one penalty suits every problem, so each turn draws its own.
	a := &annealer{searcher: s, penalty: c.coarse * math.Exp2(3*s.rng.Float64()+0.2)}
	s.allow(unlimited)
	if a.scatter(c); s.halted {
		return // some constraints have no cell yet
	}
	hot, cold := a.penalty/4, c.fine/6
	for sweep := range c.sweeps {
		temperature := hot * math.Pow(cold/hot, float64(sweep)/float64(c.sweeps-1))
		for _, n := range c.nodes {
			if a.move(n, a.sample(n, temperature)); s.halted {
				return
			}
		}
		if a.violated == 0 && a.cost < float64(c.cost)-0.5 {
			s.offer(c, slices.Clone(s.draft))
		}
	}
}

// firstSchedule takes its scales from the spreads of the constraints' finite costs.
func (s *searcher) firstSchedule(c *component) schedule {
	narrowest, widest := math.Inf(1), 1.0
	for _, n := range c.nodes {
		for _, f := range n.constraints {
			least, most := s.top, core.Cost(0)
			for i := range f.size {
				if cost := f.at(i); cost < s.top {
					least, most = min(least, cost), max(most, cost)
				}
			}
			if most > least {
				narrowest, widest = min(narrowest, float64(most-least)), max(widest, float64(most-least))
			}
		}
	}
	return schedule{sweeps: 16, fine: max(min(narrowest, widest)/10, widest/1e4, 1), coarse: widest}
}

func (a *annealer) energy(f *constraint, cell int) float64 {
	if cost := f.at(cell); cost < a.top {
		return float64(cost)
	}
	return a.penalty
}

// scatter starts from random values.
func (a *annealer) scatter(c *component) {
	for _, n := range c.nodes {
		a.draft[n.variable] = a.rng.IntN(len(n.sums))
		n.energies = make([]float64, len(n.sums))
	}
	for _, n := range c.nodes {
		for _, f := range n.constraints {
			f.cell = f.index(a.draft)
			if a.book(f, undecided, 1); a.halted {
				return
			}
		}
	}
}

// book adds a constraint, at its cell, to the totals and to the energies of its
// variables but one. With a sign of −1 it takes it out again.
func (a *annealer) book(f *constraint, except, sign int) {
	if cost := f.at(f.cell); cost < a.top {
		a.cost += float64(sign) * float64(cost)
	} else {
		a.violated += sign
	}
	for _, t := range f.terms {
		if t.place == except {
			continue
		}
		energies, cell := a.nodes[t.place].energies, f.cell-a.draft[t.place]*t.stride
		for value := range energies {
			energies[value] += float64(sign) * a.energy(f, cell+value*t.stride)
		}
		a.spend(int64(2*len(energies) + 4))
	}
}

// sample draws a value with the Boltzmann distribution, given the other variables.
func (a *annealer) sample(n *node, temperature float64) (choice int) {
	const negligible = 10 // temperatures above the least energy
	energies := n.energies
	least := slices.Min(energies)
	total, drawn := 0.0, 0
	for value, energy := range energies {
		if excess := (energy - least) / temperature; excess < negligible {
			weight := math.Exp(-excess)
			if total += weight; drawn == 0 || a.rng.Float64()*total < weight {
				choice = value
			}
			drawn++
		}
	}
	a.spend(int64(3*len(energies) + 16*drawn))
	return choice
}

func (a *annealer) move(n *node, value int) {
	x := n.variable
	if value == a.draft[x] {
		return
	}
	for _, arc := range n.arcs {
		a.book(arc.constraint, x, -1)
		arc.cell += (value - a.draft[x]) * arc.stride
		a.book(arc.constraint, x, 1)
	}
	a.draft[x] = value
}
