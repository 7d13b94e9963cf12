package order

import (
	"context"

	"bucketlab/core"
	"bucketlab/core/order/internal/etree"
	"bucketlab/core/order/internal/greedy"
)

// LowerBound returns a width that no order of g can beat: the minor-min-width
// bound on its treewidth. The true treewidth may be well above it. The only
// error is that of ctx.
func LowerBound(ctx context.Context, g Graph) (int, error) { return greedy.MinorMinWidth(ctx, g) }

// Fill returns the number of edges that elimination adds to g, the problem's
// [ConstraintGraph].
func (o *Ordering) Fill(g Graph) int {
	edges := 0
	for _, separator := range o.Separator {
		edges += len(separator)
	}
	return edges - g.Edges()
}

// Profile returns log2 of the cells in each bucket's exact message, first
// eliminated first. Unlike the cells themselves, it never overflows.
func (o *Ordering) Profile(p *core.Problem) []float64 {
	profile := make([]float64, len(o.Order))
	for x, weight := range o.weigh(logSizes(p)) {
		profile[o.Position[x]] = etree.Bits(weight)
	}
	return profile
}

// weigh returns the weight of each variable's separator.
func (o *Ordering) weigh(weights []int64) []int64 {
	sums := make([]int64, len(o.Order))
	for x, separator := range o.Separator {
		var sum int64
		for _, y := range separator {
			sum += weights[y]
		}
		sums[x] = sum
	}
	return sums
}

func logSizes(p *core.Problem) []int64 {
	weights := make([]int64, len(p.Variables))
	for x := range weights {
		weights[x] = etree.Weight(p.Variables[x].Size)
	}
	return weights
}
