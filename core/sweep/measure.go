package sweep

import (
	"cmp"
	"context"
	"slices"
	"time"

	"bucketlab/core"
	"bucketlab/core/elim"
	"bucketlab/core/order"
)

// DefaultReferenceLimit is a [Options.ReferenceLimit] that shows the trend of
// the speedup and keeps a sweep to a few seconds more.
const DefaultReferenceLimit = 5 * time.Second

// Unless Options.Repeat says otherwise, a run is repeated up to autoRepeats
// times, until the repeats have taken autoRepeatTime.
const (
	autoRepeats    = 9
	autoRepeatTime = 300 * time.Millisecond
)

// progressInterval spaces the reports from within one run.
const progressInterval = 50 * time.Millisecond

// Options say what to measure. The zero value times the backend alone, at each
// z from 1 that fits in memory and within [elim.AutoWork].
type Options struct {
	// Z lists the z to run, in any order; [elim.Exact] stands for the width. All
	// z from the width on have one plan, which is run for the least of them.
	Z []int
	// Match matches moments, and runs each z once more without, for its bounds.
	Match bool
	// Repeat is how often to run each z. With 0, short runs are repeated.
	Repeat int
	// ReferenceLimit is how long the reference backend may take at each z. With
	// 0 it is not run, and there is no speedup.
	ReferenceLimit time.Duration
	// Progress, if set, is called from Measure's goroutine, outside all timings.
	Progress func(Progress)
}

// A Stage is one of the things that are done at a z.
type Stage string

// The stages. The reference goes last, once every z has had the others.
const (
	Tables    Stage = "tables"
	Plain     Stage = "plain tables"
	Reference Stage = "reference"
)

// Progress says where a sweep stands.
type Progress struct {
	Sweep *Sweep // the results so far; it will not change
	Z     int
	Stage Stage
	Share float64 // of the planned work of the current run, from 0 to 1
}

// Measure runs a sweep. If no z fits in memory it returns a [core.ErrLimit].
// After any error that comes once it has started, cancellation included, it
// also returns what was measured until then.
func Measure(ctx context.Context, p *core.Problem, o *order.Ordering, resources elim.Resources, options Options) (*Sweep, error) {
	if options.Repeat < 0 || options.ReferenceLimit < 0 {
		return nil, core.Errorf(core.ErrInvalid, "a sweep's repeats and time limits cannot be negative")
	}
	candidates, err := Survey(ctx, p, o, resources.Memory, options)
	if err != nil {
		return nil, err
	}
	m := &meter{problem: p, ordering: o, resources: resources, options: options}
	if !slices.ContainsFunc(candidates, func(c Candidate) bool { return c.Skip == "" }) {
		return nil, m.plan(candidates[0].Z, options.Match).Check(resources.Memory)
	}
	if m.resources.Pool == nil {
		m.resources.Pool = new(elim.Pool)
		defer m.resources.Pool.Close()
	}
	m.sweep = Sweep{
		Format: Format, Problem: p.Name, Variables: len(p.Variables), Functions: len(p.Functions),
		Backend: resources.Backend.Name(), Device: resources.Backend.Device(), Machine: machine(),
		MemoryBytes: resources.Memory, ReferenceLimitSeconds: options.ReferenceLimit.Seconds(),
		Runs: []Run{}, Skipped: []Skipped{},
	}
	for _, c := range candidates {
		if c.Skip == "" && err == nil {
			if err = m.measure(ctx, c); err == nil {
				continue
			}
		}
		m.sweep.Skipped = append(m.sweep.Skipped, Skipped{c.Z, cmp.Or(c.Skip, Stopped), cmp.Or(c.Detail, "was not finished")})
	}
	if err == nil && options.ReferenceLimit > 0 {
		err = m.compareWithReference(ctx)
	}
	return &m.sweep, err
}

// A meter is a sweep in progress.
type meter struct {
	problem   *core.Problem
	ordering  *order.Ordering
	resources elim.Resources
	options   Options

	sweep    Sweep
	progress Progress
	reported time.Time
}

// measure adds the run at one z.
func (m *meter) measure(ctx context.Context, c Candidate) error {
	m.begin(c.Z, Tables)
	reserved, err := m.reserve(ctx, c.Z)
	if err != nil {
		return err
	}
	results, err := m.repeat(ctx, c.Z, m.resources.Backend)
	if err != nil {
		return err
	}
	run := Run{Report: median(results).Report(), Repeats: len(results), ReserveSeconds: reserved.Seconds(), Planned: c.Planned}
	if m.options.Match {
		if run.Plain, err = m.plainBounds(ctx, &run); err != nil {
			return err
		}
	}
	m.sweep.Runs = append(m.sweep.Runs, run)
	return nil
}

func (m *meter) plainBounds(ctx context.Context, matched *Run) (*Bounds, error) {
	if matched.Planned.Splits == 0 {
		return new(matched.Bounds()), nil // nothing was matched
	}
	m.begin(matched.Z, Plain)
	result, err := m.solve(ctx, m.plan(matched.Z, false), m.resources.Backend)
	if err != nil {
		return nil, err
	}
	return new(boundsOf(result.Report())), nil
}

func (m *meter) plan(z int, match bool) *elim.Plan {
	return elim.NewPlan(m.problem, m.ordering, elim.Options{Z: z, Match: match})
}

// reserve readies the memory for z, and returns how long that took.
func (m *meter) reserve(ctx context.Context, z int) (time.Duration, error) {
	plan := m.plan(z, m.options.Match)
	m.resources.Pool.Close() // giving back the last z's memory is not this z's cost
	start := time.Now()
	err := m.resources.Pool.Reserve(ctx, plan, m.resources.Memory)
	return time.Since(start), err
}

// repeat runs z as often as the options ask, planning afresh because planning
// is part of the time. With an error it returns the repeats that finished.
func (m *meter) repeat(ctx context.Context, z int, backend core.Backend) ([]*elim.Result, error) {
	var results []*elim.Result
	for start := time.Now(); len(results) < cmp.Or(m.options.Repeat, autoRepeats); {
		result, err := m.solve(ctx, m.plan(z, m.options.Match), backend)
		if err != nil {
			return results, err
		}
		if len(results) > 0 { // equal in every repeat, and large
			result.Plan, result.Assignment = results[0].Plan, results[0].Assignment
		}
		results = append(results, result)
		if m.options.Repeat == 0 && time.Since(start) > autoRepeatTime {
			break
		}
	}
	return results, nil
}

// median returns the result with the median time; of two, the quicker.
func median(results []*elim.Result) *elim.Result {
	slices.SortFunc(results, func(a, b *elim.Result) int { return cmp.Compare(a.Eliminate, b.Eliminate) })
	return results[(len(results)-1)/2]
}

func (m *meter) solve(ctx context.Context, plan *elim.Plan, backend core.Backend) (*elim.Result, error) {
	run, err := m.eliminate(ctx, plan, backend)
	if err != nil {
		return nil, err
	}
	defer run.Close()
	return run.Finish(ctx)
}

// eliminate builds a plan's tables, with progress. The caller closes the run.
func (m *meter) eliminate(ctx context.Context, plan *elim.Plan, backend core.Backend) (*elim.Run, error) {
	resources := m.resources
	resources.Backend = backend
	run, err := elim.NewRun(plan, resources)
	if err != nil {
		return nil, err
	}
	for !run.Finished() {
		if err := run.Step(ctx); err != nil {
			run.Close()
			return nil, err
		}
		if m.options.Progress != nil && time.Since(m.reported) > progressInterval {
			m.report(run.Progress())
		}
	}
	return run, nil
}

// begin announces a stage, with a copy of the results that the caller may keep.
func (m *meter) begin(z int, stage Stage) {
	if m.options.Progress == nil {
		return
	}
	snapshot := m.sweep
	snapshot.Runs, snapshot.Skipped = slices.Clone(m.sweep.Runs), slices.Clone(m.sweep.Skipped)
	m.progress = Progress{Sweep: &snapshot, Z: z, Stage: stage}
	m.report(0)
}

func (m *meter) report(share float64) {
	m.progress.Share = share
	m.options.Progress(m.progress)
	m.reported = time.Now()
}
