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
	watch    *watch
	brancher *brancher
	checker  *checker
	rng      *rand.Rand
	room     room

	components []*component // those that may still be unsolved
	settled    core.Cost    // the cost of everything else
	changed    bool         // some component's bounds have moved since they were added up
	addedUp    int64        // the effort at that time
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
	s := &searcher{
		tree: t, meter: &meter{}, watch: w, rng: rand.New(rand.NewPCG(w.options.Seed, 0)),
		room: apportion(t.plan, w.options.Memory), changed: true, best: greedy, draft: slices.Clone(greedy),
	}
	s.poll = s.glance
	s.brancher = &brancher{
		tree: t, meter: s.meter, cache: newCache(s.room.cache),
		path: make(path, t.plan.Ordering.Height), decisions: make([]decision, len(t.nodes)),
	}
	s.checker = &checker{searcher: s, found: make([]int, len(greedy))}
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
		s.components = append(s.components, c)
	}
}

// update adds up the components' bounds, and says whether the search may go on.
func (s *searcher) update() bool {
	w := s.watch
	if w.Nodes = s.visits; s.changed {
		w.Bound, w.Cost, s.changed, s.addedUp = s.settled, s.settled, false, s.effort
		for _, c := range s.components {
			w.Bound, w.Cost = core.Add(w.Bound, c.bound, s.top), core.Add(w.Cost, c.cost, s.top)
		}
	}
	return w.tick()
}

// glance is [searcher.update], but adds up many components only now and then.
func (s *searcher) glance() bool {
	if s.effort-s.addedUp < 8*int64(len(s.components)) {
		return s.watch.tick()
	}
	return s.update()
}

// A method takes turns on components. Its turns grow longer as it goes.
type method struct {
	turn     func(*component)
	spent    float64 // effort
	fruitful float64 // what it had spent when it last narrowed a gap
	charge   float64 // the efforts of its turns, each divided by the share that it had
}

// run gives turns to whichever method is furthest behind its share.
func (s *searcher) run() {
	defer s.brancher.cache.close()
	prover := &method{turn: s.prove}
	methods := []*method{{turn: s.widen}, prover, {turn: s.repair}, {turn: s.check}, {turn: s.anneal}}
	if s.room.diffusion {
		methods = append(methods, &method{turn: s.diffuse})
	}
	for s.update() {
		m := slices.MinFunc(methods, func(a, b *method) int { return cmp.Compare(a.charge, b.charge) })
		start := s.effort
		improved := s.round(m)
		effort := float64(max(s.effort-start, pollEffort/16))
		if m.spent += effort; improved {
			m.fruitful = m.spent
		}
		if m != prover {
			effort /= s.share(m)
		}
		m.charge += effort
	}
}

// share is the effort that a method gets for each unit of branch and bound's. It
// dwindles while the method finds nothing, the more so the nearer a proof is.
func (s *searcher) share(m *method) float64 {
	share := max((2*m.fruitful+16*pollEffort)/m.spent, 1.0/32)
	for _, c := range s.components {
		passesLeft := float64(c.cost-c.bound) / max(c.step, 1)
		if share = max(share, passesLeft/256); c.cost >= s.top {
			return 1
		}
	}
	return min(share, 1)
}

// round gives a method one turn on each component, and retires the solved ones.
// It reports whether any got a better assignment, or a bound worth having.
func (s *searcher) round(m *method) (improved bool) {
	for _, c := range s.components {
		if bound, cost := c.bound, c.cost; bound < cost && s.watch.tick() {
			m.turn(c)
			improved = improved || c.cost < cost || c.bound-bound > (cost-bound)/256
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
