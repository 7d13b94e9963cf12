package main

import (
	"slices"
	"time"

	"github.com/spf13/cobra"

	"bucketlab/core"
	"bucketlab/core/elim"
	"bucketlab/core/order"
	"bucketlab/loader"
)

// orderInput orders a prepared problem, and applies the flags that come after that.
func (o *options) orderInput(cmd *cobra.Command, in *input) (err error) {
	start := time.Now()
	defer func() { in.orderTime = time.Since(start) }()
	stop := showProgress(cmd, func() string { return "ordering" })
	in.ordering, in.orderName, err = o.orderWith(cmd, in.problem, o.orderOptionsFor(cmd, in))
	stop()
	if err != nil {
		return err
	}
	defer showProgress(cmd, func() string { return "tightening" })()
	return o.tightening.rewrite(cmd.Context(), in, o.budget())
}

// orderGiven reports whether the user chose an order.
func orderGiven(cmd *cobra.Command) bool {
	return cmd.Flags().Changed("order") || cmd.Flags().Changed("order-file")
}

// orderOptions returns what the flags say about ordering any problem.
func (o *options) orderOptions(cmd *cobra.Command) order.Options {
	settings := order.Options{Seed: o.seed, Memory: o.budget(), Threads: o.searchThreads(), Quick: o.quickOrder}
	if cmd.Flags().Changed("order") {
		settings.Heuristic = o.heuristic
	}
	if o.z.given && o.z.z != elim.Exact {
		settings.Z = max(o.z.z, 1)
	}
	if o.condition { // no run will be refused, so fitting the budget is not worth a long search
		settings.Memory = 0
	}
	if o.task != elim.Optimize {
		settings.CellBytes = core.WeightBytes
	}
	return settings
}

// orderOptionsFor adds what an input's query needs of the order.
func (o *options) orderOptionsFor(cmd *cobra.Command, in *input) order.Options {
	settings := o.orderOptions(cmd)
	settings.Last = in.query.Last()
	return settings
}

// order returns the ordering that the flags ask for, whatever the query, and its name.
func (o *options) order(cmd *cobra.Command, p *core.Problem) (ordering *order.Ordering, name string, err error) {
	return o.orderWith(cmd, p, o.orderOptions(cmd))
}

func (o *options) orderWith(cmd *cobra.Command, p *core.Problem, settings order.Options) (ordering *order.Ordering, name string, err error) {
	if o.orderFile == "" {
		return order.Default(cmd.Context(), p, settings)
	}
	variables, err := abandonOnCancel(cmd.Context(), func() ([]int, error) { return loader.LoadOrder(o.orderFile, p, o.orderReversed) })
	if err != nil {
		return nil, "", err
	}
	ordering, err = settings.Arrange(p, variables)
	if err == nil && !slices.Equal(ordering.Order, variables) {
		warn(cmd, "the order was changed to eliminate the query variables last, as marginal MAP needs")
	}
	return ordering, o.orderFile, err
}

// orderAdvice says how to look for an order whose exact tables take less than so
// many bytes, or returns "" where none will help.
func (in *input) orderAdvice(exactBytes float64) string {
	switch {
	case in.orderName != string(order.Auto):
		return "--order auto searches for an order with smaller tables"
	case exactBytes > 1<<60:
		return ""
	}
	return "a longer search may find an order with smaller tables: bucketlab order PROBLEM --goal memory --effort 1m --output FILE, then --order-file FILE"
}
