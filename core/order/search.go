package order

import (
	"cmp"
	"context"
	"iter"
	"math"
	"math/rand/v2"
	"slices"

	"bucketlab/core"
	"bucketlab/core/order/internal/etree"
)

// A Goal says which of two orders is the better. They often disagree when
// domain sizes differ, and sometimes when they do not.
type Goal int

// The goals.
const (
	// Narrowest asks for the least width, then the fewest cells in all messages.
	Narrowest Goal = iota
	// Smallest asks for the fewest cells in all messages, then the least width.
	Smallest
)

func (g Goal) better(a, b etree.Score) bool {
	if g == Smallest {
		return a.Smaller(b)
	}
	return a.Narrower(b)
}

// patience is how many rounds in a row may fail once the width is known to be the least.
const patience = 12

// Search yields ever better orderings than start, until ctx ends or the caller
// stops. It also ends once the width has met the [LowerBound] and memory has
// stopped falling. A seed always gives the same sequence.
//
// It tries the heuristics, and then anneals one wide part of the pseudo-tree
// after another.
func Search(ctx context.Context, p *core.Problem, start *Ordering, goal Goal, seed uint64) iter.Seq[*Ordering] {
	return func(yield func(*Ordering) bool) {
		s := newSearcher(p, goal, seed)
		s.offer(start)
		for o := range s.heuristics(ctx) {
			if s.offer(o) && !yield(o) {
				return
			}
		}
		bound, err := LowerBound(ctx, s.graph)
		if err != nil || len(p.Variables) == 0 {
			return
		}
		for failures := 0; ctx.Err() == nil && (s.best.Width > bound || failures < patience); failures++ {
			if o := s.anneal(ctx, s.randomRound(failures)); o != nil && s.offer(o) {
				failures = -1
				if !yield(o) {
					return
				}
			}
		}
	}
}

// A searcher holds the state of [Search] or [Auto].
type searcher struct {
	problem *core.Problem
	graph   Graph
	weights []int64
	goal    Goal
	rng     *rand.Rand
	best    *Ordering
	score   etree.Score // of best
	// current is where the next round starts. It runs ahead of best when one of
	// several equally wide parts has been narrowed at some cost in memory.
	current *Ordering
	spent   int   // work
	err     error // of the last heuristic
}

func newSearcher(p *core.Problem, goal Goal, seed uint64) *searcher {
	return &searcher{problem: p, graph: ConstraintGraph(p), weights: logSizes(p), goal: goal, rng: rand.New(rand.NewPCG(seed, 0))}
}

// offer keeps o if it is the best so far, and reports whether it is.
func (s *searcher) offer(o *Ordering) bool {
	score := etree.Nothing
	for x, weight := range o.weigh(s.weights) {
		score = score.Plus(etree.Score{Width: len(o.Separator[x]), Bits: etree.Bits(weight)})
	}
	if s.best != nil && !s.goal.better(score, s.score) {
		return false
	}
	s.best, s.current, s.score = o, o, score
	return true
}

// A round is one annealing of one part of the tree.
type round struct {
	buckets int     // at most, in the part
	floor   float64 // buckets below this share of the largest are left out
	sweeps  int     // tries for each bucket
	maxWork int
	base    float64
	heat    float64
	byCount bool
	better  func(a, b etree.Score) bool
}

// randomRound varies what suits one graph and not another. Rounds grow longer
// as short ones fail.
func (s *searcher) randomRound(failures int) round {
	between := func(low, high float64) float64 { return low * math.Pow(high/low, s.rng.Float64()) }
	r := round{
		buckets: int(between(200, 1200)) + min(s.best.Width, 2000),
		floor:   0.3 * s.rng.Float64(),
		sweeps:  int(between(1000, 2000*float64(failures+1))),
		maxWork: 2e8 * (failures + 1),
		base:    between(1.2, 1.5),
		heat:    between(2.5, 12),
		byCount: s.goal == Narrowest && s.rng.IntN(4) > 0,
		better:  s.goal.better,
	}
	if s.goal == Narrowest && !r.byCount { // save memory within the width that has been reached
		r.better = func(a, b etree.Score) bool { return a.Width <= s.best.Width && a.Smaller(b) }
	}
	return r
}

// anneal runs a round, and returns the new current ordering if it found one.
func (s *searcher) anneal(ctx context.Context, r round) *Ordering {
	o := s.current
	part := s.widePart(r)
	// A variable with one value costs no cells, but must not drift into every separator.
	weights := slices.Clone(s.weights)
	for x := range weights {
		weights[x] = max(weights[x], etree.Weight(2)/3)
	}
	tree := etree.New(o.source(s.graph, weights), part)
	schedule := etree.Schedule{
		Work: min(r.sweeps*tree.SweepWork(), r.maxWork), Base: r.base, Heat: r.heat, ByCount: r.byCount, Better: r.better,
	}
	s.spent += schedule.Work
	better := tree.Anneal(ctx, s.rng, schedule)
	if better == nil {
		return nil
	}
	// All that hangs below the part comes before its top, and all above comes after.
	top := o.Position[part[len(part)-1]]
	before := slices.DeleteFunc(slices.Clone(o.Order[:top]), func(x int) bool {
		_, inPart := slices.BinarySearchFunc(part, x, o.compare)
		return inPart
	})
	next, err := induced(s.problem, slices.Concat(before, better, o.Order[top+1:]), maxEntries)
	if err != nil {
		return nil
	}
	s.current = next
	return next
}

// widePart picks a large bucket at random, and grows a connected part of the
// tree from it, the largest buckets first. The part is in elimination order.
func (s *searcher) widePart(r round) []int {
	o := s.current
	size := make([]float64, len(o.Order))
	first, luckiest := 0, math.Inf(-1)
	for x, weight := range o.weigh(s.weights) {
		if size[x] = etree.Bits(weight); r.byCount {
			size[x] = float64(len(o.Separator[x]))
		}
		if draw := size[x] - math.Log(s.rng.ExpFloat64()); draw > luckiest { // in proportion to e^size
			first, luckiest = x, draw
		}
	}
	// Each bucket's neighbours in the tree wait, with the largest at the end.
	var part []int
	reached := map[int]bool{None: true, first: true}
	for waiting := []int{first}; len(waiting) > 0 && len(part) < r.buckets; {
		x := waiting[len(waiting)-1]
		part, waiting = append(part, x), waiting[:len(waiting)-1]
		for _, y := range append(slices.Clip(o.Children[x]), o.Parent[x]) {
			if !reached[y] && (y == o.Parent[x] || size[y] >= r.floor*size[first]) {
				reached[y], waiting = true, append(waiting, y)
			}
		}
		slices.SortStableFunc(waiting, func(a, b int) int { return cmp.Compare(size[a], size[b]) })
		waiting = waiting[max(len(waiting)-r.buckets, 0):]
	}
	return o.Sort(part)
}

func (o *Ordering) source(g Graph, weights []int64) etree.Source {
	return etree.Source{Graph: g, Separator: o.Separator, Children: o.Children, Weight: weights}
}
