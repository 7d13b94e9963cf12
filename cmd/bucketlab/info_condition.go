package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"bucketlab/core"
	"bucketlab/core/cutset"
	"bucketlab/core/order"
	"bucketlab/tui/human"
)

// A conditionReport prices --condition.
type conditionReport struct {
	Chosen  *slicedPlanReport  `json:"chosen"` // nil if a run would be refused
	Refusal string             `json:"refusal,omitempty"`
	Plans   []slicedPlanReport `json:"plans"` // by falling memory

	chosen *cutset.Plan
}

type slicedPlanReport struct {
	CutsetSize int       `json:"cutset_size"`
	Slices     int64     `json:"slices"`
	Width      int       `json:"width"`
	TableBytes magnitude `json:"table_bytes"`
	PeakBytes  magnitude `json:"peak_bytes"`
	Work       magnitude `json:"work"`
	Fits       bool      `json:"fits"`
}

func (o *options) reportSliced(plan *cutset.Plan) slicedPlanReport {
	return slicedPlanReport{
		CutsetSize: len(plan.Cutset), Slices: plan.Slices, Width: plan.Slice.Ordering.Width, Work: magnitude(plan.Work),
		TableBytes: magnitude(plan.Slice.TableBytes), PeakBytes: magnitude(plan.Slice.PeakBytes()), Fits: plan.Slice.Fits(o.budget()),
	}
}

// priceConditioning finds the plan that a run would take, and those on either side of it.
func (o *options) priceConditioning(cmd *cobra.Command, in *input) (*conditionReport, error) {
	settings, err := o.cutsetOptions(cmd, in)
	if err != nil {
		return nil, err
	}
	rememberOrders(&settings)
	report := &conditionReport{}
	report.chosen, err = cutset.NewPlan(cmd.Context(), in.problem, in.ordering, settings)
	if refusal, ok := errors.AsType[*cutset.BudgetError](err); ok {
		report.Refusal = refusal.Error()
	} else if err != nil {
		return nil, err
	} else {
		report.Chosen = new(o.reportSliced(report.chosen))
	}
	const further = 30 // times less memory, or more work, than the chosen plan's
	var plans []slicedPlanReport
	for plan, err := range cutset.Plans(cmd.Context(), in.problem, in.ordering, settings) {
		if err != nil {
			return nil, err
		}
		p, chosen := o.reportSliced(plan), report.Chosen
		if chosen != nil && p.CutsetSize > chosen.CutsetSize && (p.PeakBytes*further < chosen.PeakBytes || p.Work > further*chosen.Work) {
			break
		}
		plans = append(plans, p)
	}
	report.Plans = tradeOff(plans, report.Chosen)
	return report, nil
}

// rememberOrders spares a second walk over the cutsets the search for their orders.
func rememberOrders(settings *cutset.Options) {
	reorder, known := settings.Reorder, map[string]*order.Ordering{}
	if reorder == nil {
		return
	}
	settings.Reorder = func(ctx context.Context, slice *core.Problem, o *order.Ordering, work float64) (_ *order.Ordering, err error) {
		question := fmt.Sprint(slice.Evidence, o.Order, work)
		if known[question] == nil {
			known[question], err = reorder(ctx, slice, o, work)
		}
		return known[question], err
	}
}

// tradeOff keeps the plan of least work, then the next least that at least halves
// the memory, and so on. The chosen plan, if there is one, is always kept.
func tradeOff(plans []slicedPlanReport, chosen *slicedPlanReport) []slicedPlanReport {
	slices.SortStableFunc(plans, func(a, b slicedPlanReport) int { return cmp.Compare(a.Work, b.Work) })
	kept := []slicedPlanReport{}
	for _, plan := range plans {
		if len(kept) == 0 || 2*plan.PeakBytes <= kept[len(kept)-1].PeakBytes {
			kept = append(kept, plan)
		}
	}
	if chosen != nil && !slices.Contains(kept, *chosen) {
		kept = append(kept, *chosen)
	}
	slices.SortStableFunc(kept, func(a, b slicedPlanReport) int { return cmp.Compare(b.PeakBytes, a.PeakBytes) })
	return kept
}

func (r *conditionReport) write(w io.Writer, command string, budget int64) {
	if r.Chosen == nil {
		writeField(w, "budget", "%s; %s --condition would refuse: %s", core.FormatBytes(float64(budget)), command, r.Refusal)
	} else {
		writeField(w, "budget", "%s; %s --condition would take %s, and at most %s", core.FormatBytes(float64(budget)), command,
			core.FormatBytes(float64(r.Chosen.PeakBytes)), human.Plural(float64(r.Chosen.Work), "addition"))
		writeCutset(w, r.chosen)
	}
	if len(r.Plans) == 0 {
		return
	}
	fmt.Fprintln(w)
	rows := [][]string{{"cutset", "slices", "width", "memory", "additions", ""}}
	for _, plan := range r.Plans {
		note := ""
		if !plan.Fits {
			note = "over budget"
		} else if r.Chosen != nil && plan == *r.Chosen {
			note = "chosen"
		}
		rows = append(rows, []string{
			strconv.Itoa(plan.CutsetSize), human.Count(plan.Slices), strconv.Itoa(plan.Width),
			core.FormatBytes(float64(plan.PeakBytes)), human.Count(float64(plan.Work)), note,
		})
	}
	writeTable(w, "rrrrrl", rows)
}
