package order

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"

	"bucketlab/core"
	"bucketlab/core/order/internal/etree"
)

// What [Auto] may spend on annealing. A unit of work is about a nanosecond.
const (
	// workPerCell keeps the search to a fraction of the elimination that follows.
	workPerCell = 0.5
	minWork     = 2e5
	maxWork     = 1e8
	// maxFailures is how many rounds in a row may find nothing.
	maxFailures = 3
)

// Where more searching would not pay.
const (
	// hopelessBits is too many cells for annealing to bring within reach.
	hopelessBits = 64
	// hopelessWidth is so wide that nothing slower than min-degree is worth its time.
	hopelessWidth = 256
	// With manyVariables, the heuristics that seldom win are left out. If there
	// are fewCells for each, any other would take longer than the elimination.
	manyVariables = 2000
	fewCells      = 256
)

// widthBits is what annealing must save, about a quarter of the cells, to raise
// the width by one. Width is also the z that is needed to be exact.
const widthBits = 0.4

func auto(ctx context.Context, p *core.Problem, seed uint64) (*Ordering, error) {
	s := newSearcher(p, Smallest, seed)
	n := len(p.Variables)
	for o := range s.heuristics(ctx) {
		if s.offer(o); n > manyVariables && math.Exp2(s.score.Bits) < float64(fewCells*n) {
			return s.best, nil
		}
	}
	if s.best == nil {
		return nil, cmp.Or(ctx.Err(), s.err)
	}
	for failures := 0; ctx.Err() == nil && n > 2 && s.score.Bits < hopelessBits && failures < maxFailures; failures++ {
		// The budget falls with the tables, so it is spent in parts.
		budget := int(min(max(workPerCell*math.Exp2(s.score.Bits), minWork), maxWork))
		if s.spent > budget*3/4 {
			break
		}
		r := round{
			buckets: 512, floor: 0.2, sweeps: 1500, maxWork: min(budget/2, budget-s.spent),
			base: 1.3, heat: 7, better: worthItsWidth,
		}
		if o := s.anneal(ctx, r); o != nil && s.offer(o) {
			failures = -1
		}
		s.spent += 200 * n // for choosing the part, and for the new ordering
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return s.best, nil
}

func worthItsWidth(a, b etree.Score) bool {
	a.Bits += widthBits * float64(max(a.Width-b.Width, 0))
	return a.Smaller(b)
}

// heuristics yields the orderings from which a search may start, until ctx ends.
// Each must be offered before the next is asked for.
func (s *searcher) heuristics(ctx context.Context) iter.Seq[*Ordering] {
	all := []Heuristic{MinDegree, sweep, MinFill}
	if slices.ContainsFunc(s.weights, func(w int64) bool { return w != s.weights[0] }) {
		all = append(all, WeightedMinFill)
	}
	if len(s.weights) <= manyVariables {
		all = append(all, MaxCardinality, File, Paper)
	}
	return func(yield func(*Ordering) bool) {
		for _, h := range all {
			if h == MinFill && s.best != nil && s.best.Width >= hopelessWidth || ctx.Err() != nil {
				return
			}
			// An order that is too wide to describe is no loss, unless all are.
			o, err := h.ordering(ctx, s.problem, s.graph)
			if s.err = err; err == nil && !yield(o) {
				return
			}
		}
	}
}
