package buckets

import (
	"context"
	"slices"

	"bucketlab/core"
	"bucketlab/core/elim"
	"bucketlab/tui/internal/app"
)

// facts are the numbers of a step.
type facts struct {
	// run has the step's tables in host memory, in the elimination phase.
	run    *elim.Run
	timing core.Timing // of the step or, after elimination, of them all

	bound    core.Cost
	hasBound bool // it may come later than the rest

	assignment []int
	cost       core.Cost     // of the assignment
	choices    []core.Cost   // for each value of the step's variable
	parts      [][]core.Cost // the same for each of the first sources
}

// A memo keeps what the steps of one run share. Only the screen's job uses it.
type memo struct {
	minima     map[int]core.Cost // of messages
	assignment []int
	cost       core.Cost
}

// compute steps the run as far as the page needs, in the background.
func (s *screen) compute() {
	if s.Refusal != nil {
		return
	}
	if s.memo == nil {
		s.memo = &memo{minima: map[int]core.Cost{}}
	}
	page, now, script, memo := s.page, s.step(), s.script, s.memo
	s.StartWithRun(&s.job, "Waiting for memory", func(ctx context.Context, t *app.Task, run *elim.Run) error {
		if err := t.Eliminate(ctx, run, now.done); err != nil {
			return err
		}
		f := &facts{run: run}
		if now.phase != eliminating {
			t.Progress("Assigning", -1)
			if err := f.assign(ctx, memo, now); err != nil {
				return err
			}
		} else if err := f.fetch(ctx, now); err != nil {
			return err
		}
		t.Post(func() { page.arrive(f) })
		t.Progress("Finding the bound", -1)
		bound, err := memo.bound(ctx, run, script, now.done)
		if err == nil {
			t.Post(func() { f.bound, f.hasBound = bound, true })
		}
		return err
	})
}

func (g *page) arrive(f *facts) {
	if g.facts = f; f.choices != nil {
		g.sum.Select(f.assignment[g.joint[0]])
	}
}

// fetch brings the tables of a step to the host, so that drawing never waits on a device.
func (f *facts) fetch(ctx context.Context, now step) error {
	if now.mini == none {
		return nil
	}
	f.timing = f.run.Timing(now.mini)
	for _, source := range append([]elim.Source{message(now.mini)}, f.run.Plan().Bucket(now.x).Sources...) {
		if err := ctx.Err(); err != nil {
			return err
		}
		if source.Message {
			if _, err := f.run.Message(source.Index); err != nil {
				return err
			}
		}
	}
	return nil
}

func (f *facts) assign(ctx context.Context, m *memo, now step) (err error) {
	run, plan := f.run, f.run.Plan()
	if m.assignment == nil {
		if m.assignment, err = run.Assign(ctx); err != nil {
			return err
		}
		m.cost = plan.Problem.Evaluate(m.assignment)
	}
	f.assignment, f.cost = m.assignment, m.cost
	for i := range plan.MiniBuckets {
		f.timing.Add(run.Timing(i))
	}
	if f.bound, err = run.Bound(now.done); err != nil {
		return err
	}
	if f.hasBound = true; now.phase == finished {
		return nil
	}
	if f.choices, err = run.Choices(now.x, m.assignment); err != nil {
		return err
	}
	trial, sources := slices.Clone(m.assignment), plan.Bucket(now.x).Sources
	for _, source := range sources[:min(len(sources), maxColumns)] {
		costs := make([]core.Cost, len(f.choices))
		for value := range costs {
			trial[now.x] = value
			if costs[value], err = run.Cost(source, trial); err != nil {
				return err
			}
		}
		f.parts = append(f.parts, costs)
	}
	return nil
}

// bound returns the best that any assignment can do, given the first so many
// mini-buckets: the constants, and the least entry of each message that is
// still waiting in a bucket.
func (m *memo) bound(ctx context.Context, run *elim.Run, s *script, done int) (core.Cost, error) {
	bound, err := run.Bound(done)
	for i := 0; i < done && err == nil; i++ {
		if s.reader[i] >= done {
			var least core.Cost
			least, err = m.minimum(ctx, run, i)
			bound = core.Add(bound, least, s.plan.Problem.Top)
		}
	}
	return bound, err
}

func (m *memo) minimum(ctx context.Context, run *elim.Run, mini int) (core.Cost, error) {
	if least, ok := m.minima[mini]; ok {
		return least, nil
	}
	t, err := run.Message(mini)
	if err != nil {
		return 0, err
	}
	var least core.Cost
	switch core.WordSize(t.Top) {
	case 2:
		least, err = smallest(ctx, core.Words[uint16](t))
	case 4:
		least, err = smallest(ctx, core.Words[uint32](t))
	default:
		least, err = smallest(ctx, core.Words[uint64](t))
	}
	if err == nil {
		m.minima[mini] = least
	}
	return least, err
}

func smallest[W core.Word](ctx context.Context, cells []W) (core.Cost, error) {
	least := cells[0]
	for chunk := range slices.Chunk(cells, 1<<20) {
		if least = min(least, slices.Min(chunk)); least == 0 || ctx.Err() != nil {
			break
		}
	}
	return core.Cost(least), ctx.Err()
}
