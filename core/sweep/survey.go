package sweep

import (
	"context"
	"fmt"
	"slices"

	"bucketlab/core"
	"bucketlab/core/elim"
	"bucketlab/core/order"
	"bucketlab/core/search"
)

// Planned is the summary of an [elim.Plan]: counts, not measurements.
type Planned struct {
	PeakBytes     float64 `json:"peak_bytes"`
	Work          float64 `json:"work"`
	Splits        int     `json:"splits"`
	UploadBytes   float64 `json:"upload_bytes"`   // that a GPU would move
	DownloadBytes float64 `json:"download_bytes"` // that a GPU would move
}

// A Candidate is a z, with what it would cost.
type Candidate struct {
	Z int
	Planned
	Skip   Reason // why Measure would not run it; empty if it would
	Detail string // Skip in words, with its figures
}

// Every z up to surveyAll is surveyed. Beyond it a survey goes straight to the
// width once a plan needs hopeless times the budget.
const (
	surveyAll = 32
	hopeless  = 64
)

// Survey plans each z that [Measure] would consider, in rising order, and says
// which it would skip. It computes no table. Of options it uses Z, Match and Search.
func Survey(ctx context.Context, p *core.Problem, o *order.Ordering, memory int64, options Options) ([]Candidate, error) {
	zs, automatic := slices.Compact(slices.Sorted(slices.Values(options.Z))), len(options.Z) == 0
	if automatic {
		for z := min(1, o.Width); z <= o.Width; z++ {
			zs = append(zs, z)
		}
	}
	if zs[0] < 0 {
		return nil, core.Errorf(core.ErrInvalid, "z must be at least 0, not %d", zs[0])
	}
	var candidates []Candidate
	var last Candidate
	for i, z := range zs {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		switch {
		case i > 0 && last.Z >= o.Width:
			if z != elim.Exact {
				candidates = append(candidates, last.repeatedAt(z))
			}
			continue
		case automatic && z > surveyAll && z < o.Width && last.PeakBytes > hopeless*float64(memory):
			continue
		}
		last = options.candidate(elim.NewPlan(p, o, elim.Options{Z: z, Match: options.Match}), memory)
		if automatic && i > 0 && last.Skip == "" && last.Work > elim.AutoWork {
			last.Skip, last.Detail = OverWork, fmt.Sprintf("takes %.0f billion additions, so it runs only when asked for", last.Work/1e9)
		}
		candidates = append(candidates, last)
	}
	return candidates, nil
}

// check refuses a plan for which there is not the memory that the options need.
func (o Options) check(plan *elim.Plan, memory int64) error {
	if o.Search > 0 {
		return search.Check(plan, memory)
	}
	return plan.Check(memory)
}

func (o Options) candidate(plan *elim.Plan, memory int64) Candidate {
	c := Candidate{Z: plan.Z, Planned: Planned{
		PeakBytes: plan.PeakBytes(), Work: plan.Work, Splits: plan.Splits,
		UploadBytes: plan.UploadBytes, DownloadBytes: plan.DownloadBytes,
	}}
	if !plan.Fits(memory) {
		c.Skip = OverMemory
		c.Detail = fmt.Sprintf("needs %s, over the memory budget of %s", core.FormatBytes(c.PeakBytes), core.FormatBytes(float64(memory)))
	} else if o.check(plan, memory) != nil {
		c.Skip = OverMemory
		c.Detail = "leaves no room to search within the memory budget of " + core.FormatBytes(float64(memory))
	}
	return c
}

// repeatedAt returns the candidate for a larger z than c, which is exact.
func (c Candidate) repeatedAt(z int) Candidate {
	if c.Skip == "" {
		c.Skip, c.Detail = Repeated, fmt.Sprintf("would repeat z = %d, which is exact", c.Z)
	}
	c.Z = z
	return c
}
