package search

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"bucketlab/core"
	"bucketlab/core/elim"
)

// A searcher holds what the methods of a search share, and gives them turns.
type searcher struct {
	*tree
	*meter
	watch      *watch
	brancher   *brancher
	rng        *rand.Rand
	beamMemory int64

	components []*component // those that may still be unsolved
	settled    core.Cost    // the cost of everything else
	changed    bool         // some component's bounds have moved since they were added up
	best       []int        // each component's best assignment
	draft      []int
}

func newSearcher(run *elim.Run, w *watch) (*searcher, error) {
	t, err := newTree(w.ctx, run)
	if err != nil {
		return nil, err
	}
	// The run's result drops this if it is forbidden, but it may suit some components.
	greedy, err := run.Assign(w.ctx)
	if err != nil {
		return nil, err
	}
	memory := int64(min(spare(t.plan, w.options.Memory)-inputBytes(t.plan), 1<<46))
	s := &searcher{
		tree: t, meter: &meter{}, watch: w, rng: rand.New(rand.NewPCG(w.options.Seed, 0)),
		beamMemory: min(memory/8, 1<<28), best: greedy, draft: slices.Clone(greedy),
	}
	s.poll = s.update
	s.brancher = &brancher{
		tree: t, meter: s.meter, cache: newCache(memory - 2*s.beamMemory), // a beam, and the garbage of the last
		path: make(path, t.plan.Ordering.Height), decisions: make([]decision, len(t.nodes)),
	}
	s.divide()
	return s, nil
}

// divide finds the components, and gives them the run's bounds.
func (s *searcher) divide() {
	for _, source := range s.plan.Constants {
		if !source.Message {
			s.settled = core.Add(s.settled, s.inputs[source.Index].At(0), s.top)
		}
	}
	s.nextPoll = unlimited // the totals are wrong until every component is there
	for _, x := range s.plan.Ordering.Roots {
		root := &s.nodes[x]
		if root.open == 0 {
			s.settled = core.Add(s.settled, s.sum(root.exits), s.top)
			continue
		}
		c := &component{nodes: s.preorder(root, nil), bound: s.sum(root.exits), cost: s.top}
		s.offer(c, s.draft)
		c.step = float64(min(c.cost-c.bound, c.bound)) / 1024
		s.components = append(s.components, c)
	}
}

// update adds up the components' bounds, and says whether the search may go on.
func (s *searcher) update() bool {
	w := s.watch
	if w.Nodes = s.visits; s.changed {
		w.Bound, w.Cost, s.changed = s.settled, s.settled, false
		for _, c := range s.components {
			w.Bound, w.Cost = core.Add(w.Bound, c.bound, s.top), core.Add(w.Cost, c.cost, s.top)
		}
	}
	return w.tick()
}

// A method takes turns on components. Its turns grow longer as it goes.
type method struct {
	turn   func(*component)
	share  float64 // of the effort, relative to branch and bound's
	charge float64 // its effort so far, each turn's divided by the share that it had
}

// minShare is what a method that keeps finding nothing still gets.
const minShare = 1.0 / 16

// run gives turns to whichever method is furthest behind its share.
func (s *searcher) run() {
	defer s.brancher.cache.close()
	prover := &method{turn: s.prove, share: 1}
	methods := []*method{{turn: s.widen, share: 1}, prover}
	for s.update() {
		m := slices.MinFunc(methods, func(a, b *method) int { return cmp.Compare(a.charge, b.charge) })
		start := s.effort
		improved := s.round(m)
		if m != prover && improved {
			m.share = 1
		} else if m != prover && s.effort-start > 16*pollEffort {
			m.share = max(m.share/2, minShare)
		}
		m.charge += float64(s.effort-start+1) / m.share
	}
}

// round gives a method one turn on each component, and retires the solved ones.
// It reports whether any got a better assignment.
func (s *searcher) round(m *method) (improved bool) {
	for _, c := range s.components {
		if before := c.cost; c.bound < c.cost && s.watch.tick() {
			m.turn(c)
			improved = improved || c.cost < before
		}
	}
	s.components = slices.DeleteFunc(s.components, func(c *component) bool {
		if c.bound == c.cost {
			s.settled = core.Add(s.settled, c.cost, s.top)
		}
		return c.bound == c.cost
	})
	return improved
}
