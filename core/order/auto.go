package order

import (
	"context"

	"bucketlab/core"
)

// auto returns the greedy order with the smallest tables.
func auto(ctx context.Context, p *core.Problem, seed uint64) ([]int, error) {
	var best []int
	var least float64
	for _, h := range []Heuristic{MinFill, WeightedMinFill, MinDegree, MaxCardinality} {
		o, err := Choose(ctx, p, h, seed)
		if err != nil {
			return nil, err
		}
		cells := 0.0
		for _, separator := range o.Separator {
			cells += p.Cells(separator)
		}
		if best == nil || cells < least {
			best, least = o.Order, cells
		}
	}
	return best, nil
}
