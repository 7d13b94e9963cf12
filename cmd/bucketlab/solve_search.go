package main

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"bucketlab/core"
	"bucketlab/core/order"
	"bucketlab/core/search"
	"bucketlab/tui/human"
)

// climbs reports whether the search chooses z as it goes.
func (o *solveOptions) climbs() bool {
	return o.search > 0 && !o.z.given && !o.condition && o.readsAllTables() == ""
}

// orderToSolve takes a hasty order where a search can look for a better one later.
// An easy problem is proved in less time than that would take.
func (o *solveOptions) orderToSolve(cmd *cobra.Command, in *input) (err error) {
	o.hasty = o.climbs() && !orderGiven(cmd) && in.problem.Order == nil && o.tightening.Shift == 0 && o.tightening.Partition != byContent
	if !o.hasty {
		return o.orderInput(cmd, in)
	}
	defer showProgress(cmd, func() string { return "ordering" })()
	start, settings := time.Now(), o.orderOptionsFor(cmd, in)
	settings.Heuristic = order.WeightedMinFill
	in.ordering, in.orderName, err = o.orderWith(cmd, in.problem, settings)
	in.orderTime = time.Since(start)
	return err
}

// climb searches while it raises z, and leaves the input with the order of the last run.
func (o *solveOptions) climb(cmd *cobra.Command, in *input, backend core.Backend) (*search.Result, error) {
	var name string
	found, err := o.searchWith(cmd, in.problem, func(options search.Options) (*search.Result, error) {
		if o.hasty {
			options.Reorder = func(ctx context.Context) (better *order.Ordering, err error) {
				start := time.Now()
				better, name, err = order.Default(ctx, in.problem, o.orderOptionsFor(cmd, in))
				in.orderTime += time.Since(start)
				return better, err
			}
		}
		return search.Climb(cmd.Context(), in.problem, in.ordering, o.planOptions(in), backend, options)
	})
	if found != nil && found.Plan.Ordering != in.ordering {
		in.ordering, in.orderName, o.hasty = found.Plan.Ordering, name, false
	}
	return found, err
}

// searchWith gives a search the options that the flags ask for, and shows its progress.
func (o *solveOptions) searchWith(cmd *cobra.Command, p *core.Problem, run func(search.Options) (*search.Result, error)) (*search.Result, error) {
	var at atomic.Pointer[search.Progress]
	defer showProgress(cmd, func() string {
		now := at.Load()
		if now == nil {
			return "eliminating"
		}
		return fmt.Sprintf("searching: bound %s, best %s, %s",
			human.Cost(p, now.Bound, p.Offset()), human.Cost(p, now.Cost, p.Offset()), human.Plural(now.Nodes, "node"))
	})()
	return run(search.Options{
		Duration: o.search, Memory: o.budget(), Seed: o.seed, Threads: int(o.backend.threads),
		Progress: func(now search.Progress) { at.Store(&now) },
	})
}
