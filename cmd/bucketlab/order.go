package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"bucketlab/core"
	"bucketlab/core/order"
	"bucketlab/core/order/compare"
	"bucketlab/loader"
	"bucketlab/tui/human"
)

type orderOptions struct {
	options
	effort time.Duration
	goal   string
	output outputFile
}

func newOrderCommand() *cobra.Command {
	o := orderOptions{goal: "width"}
	cmd := &cobra.Command{
		Use:   "order PROBLEM",
		Short: "Compare elimination orders, and search for a better one",
		Long: `Compare the ordering heuristics, with the problem's own order and any --order-file, by
what exact elimination would cost. --order leaves out all but one heuristic.

--effort then searches for a better order than the best of them. Ctrl-C ends the search
early, and keeps what it has found.`,
		Example: `  bucketlab order sample:star
  bucketlab order problem.uai --effort 3s --output problem.order
  bucketlab solve problem.uai --order-file problem.order`,
		Args: oneProblem,
		RunE: func(cmd *cobra.Command, args []string) error { return o.run(cmd, args[0]) },
	}
	o.addSharedFlags(cmd)
	o.addJSONFlag(cmd)
	cmd.Flags().DurationVar(&o.effort, "effort", 0, "search for a better order for up to `DURATION`, such as 3s")
	addChoice(cmd, &o.goal, "goal", "what the best order has least of", "width", "memory")
	o.output.addFlags(cmd, "save the best order in `FILE`, for --order-file")
	return cmd
}

func (o *orderOptions) run(cmd *cobra.Command, spec string) error {
	if o.effort < 0 {
		return usageError("--effort must not be negative")
	}
	if err := o.output.check(); err != nil {
		return err
	}
	in, err := o.open(cmd, spec)
	if err != nil {
		return err
	}
	if err := order.CheckGraph(in.problem); err != nil {
		return err
	}
	c := &comparison{problem: in.problem, graph: order.ConstraintGraph(in.problem), memory: o.budget()}
	if c.Goal = o.goal; c.Goal == "memory" {
		c.goal = order.Smallest
	}
	if err := c.compare(cmd, in, o.seed); err != nil {
		return err
	}
	if o.effort > 0 {
		c.search(cmd, o.effort, o.seed)
	}
	if o.json {
		err = printJSON(cmd, c)
	} else {
		err = printText(cmd, c.write)
	}
	if err == nil && o.output.path != "" {
		err = o.output.save(func(w io.Writer) error { return loader.WriteOrder(w, c.problem, c.Order) })
	}
	return cmp.Or(err, cmd.Context().Err())
}

// A comparison is the report of the order command, as it grows.
type comparison struct {
	Goal       string        `json:"goal"`
	Best       string        `json:"best"`
	Width      int           `json:"width"`
	Order      []int         `json:"order"`
	WidthBound int           `json:"width_lower_bound"`
	Orders     []orderReport `json:"orders"`

	problem  *core.Problem
	graph    order.Graph
	memory   int64
	goal     order.Goal
	best     *order.Ordering
	measures compare.Measures // of best
}

type orderReport struct {
	Name         string    `json:"name"`
	Width        int       `json:"width"`
	Height       int       `json:"height"`
	Fill         int       `json:"fill"`
	LargestCells magnitude `json:"largest_cells"`
	PeakBytes    magnitude `json:"peak_bytes"`
	Work         magnitude `json:"work"`
	Fits         bool      `json:"fits"`
	Seconds      float64   `json:"seconds"`
}

func (c *comparison) add(name string, o *order.Ordering, took time.Duration) {
	m := compare.Measure(c.problem, c.graph, o)
	c.Orders = append(c.Orders, orderReport{
		name, m.Width, m.Height, m.Fill, magnitude(m.LargestCells), magnitude(m.PeakBytes), magnitude(m.Work),
		m.PeakBytes <= float64(c.memory), took.Seconds(),
	})
	if c.best == nil || m.Better(c.measures, c.goal) {
		c.best, c.measures = o, m
		c.Best, c.Width, c.Order = name, o.Width, append([]int{}, o.Order...)
	}
}

// compare adds the order that the flags ask for, and then the others.
func (c *comparison) compare(cmd *cobra.Command, in *input, seed uint64) (err error) {
	defer showProgress(cmd, func() string { return "comparing orders" })()
	c.add(in.orderName, in.ordering, in.orderTime)
	if c.WidthBound, err = order.LowerBound(cmd.Context(), c.graph); err != nil || cmd.Flags().Changed("order") {
		return err
	}
	given := cmd.Flags().Changed("order-file")
	if given && c.problem.Order != nil {
		start := time.Now()
		own, err := order.New(c.problem, c.problem.Order)
		if err != nil {
			return err
		}
		c.add("the problem's own", own, time.Since(start))
	}
	for _, h := range order.Heuristics() {
		if h == order.Auto && !given && c.problem.Order == nil {
			continue // it came first
		}
		start := time.Now()
		switch o, err := order.Choose(cmd.Context(), c.problem, h, seed); {
		case errors.Is(err, core.ErrLimit):
			warn(cmd, fmt.Sprintf("%s is left out: %v", h, err))
		case err != nil:
			return err
		default:
			c.add(string(h), o, time.Since(start))
		}
	}
	return nil
}

func (c *comparison) search(cmd *cobra.Command, effort time.Duration, seed uint64) {
	ctx, cancel := context.WithTimeout(cmd.Context(), effort)
	defer cancel()
	var best atomic.Pointer[order.Ordering]
	best.Store(c.best)
	defer showProgress(cmd, func() string { return fmt.Sprintf("searching: width %d", best.Load().Width) })()
	start := time.Now()
	for o := range order.Search(ctx, c.problem, c.best, c.goal, seed) {
		best.Store(o)
	}
	c.add("search", best.Load(), time.Since(start))
}

func (c *comparison) write(w io.Writer) {
	rows := [][]string{{"order", "width", "height", "fill", "largest table", "memory", "additions", "time", ""}}
	for _, r := range c.Orders {
		note := ""
		if !r.Fits {
			note = "over budget"
		}
		rows = append(rows, []string{
			r.Name, strconv.Itoa(r.Width), strconv.Itoa(r.Height), human.Count(r.Fill), human.Count(float64(r.LargestCells)),
			core.FormatBytes(float64(r.PeakBytes)), human.Count(float64(r.Work)), human.Seconds(r.Seconds), note,
		})
	}
	writeTable(w, "lrrrrrrrl", rows)
	fmt.Fprintln(w)
	writeField(w, "best", "%s: width %d, %s", c.Best, c.Width, core.FormatBytes(c.measures.PeakBytes))
	narrowest := slices.MinFunc(c.Orders, func(a, b orderReport) int { return a.Width - b.Width }).Width
	if narrowest == c.WidthBound {
		writeField(w, "treewidth", "exactly %d", narrowest)
	} else {
		writeField(w, "treewidth", "at least %d, at most %d", c.WidthBound, narrowest)
	}
}
