package search

import (
	"context"
	"time"

	"bucketlab/core/elim"
)

// climb swaps the run for the next rung's. Only the one that is owed may outlast the duration.
func (t *team) climb(timeUp bool) error {
	if t.reorder != nil && (timeUp || t.ladder.work > firstRung) {
		start := time.Now()
		err := await(func() error { return t.improveOrder(t.ctx) }, t.update)
		t.watch.ordering = time.Since(start)
		if err != nil {
			return err
		}
		if t.exactNeedsAll() && t.chooser.exact.Exact() { // under a bound on cells it may prove nothing
			t.alone = t.chooser.exact
			t.stop()
			return nil
		}
	}
	ctx := t.ctx
	if limit := t.watch.options.Duration; limit > 0 && !timeUp {
		var cancel func()
		ctx, cancel = context.WithDeadline(ctx, t.watch.start.Add(limit+t.watch.ordering))
		defer cancel()
	}
	var plan *elim.Plan
	_ = await(func() error { plan = t.next(ctx, timeUp); return nil }, t.update)
	if plan == nil {
		return nil
	}
	err := t.swap(ctx, plan)
	if err != nil && ctx.Err() == nil { // the machine may have less memory than the budget, so go back
		t.chooser = nil
		err = t.swap(ctx, t.result.Plan)
	}
	if ctx.Err() != nil { // the search is over, so it will not miss its tables
		return nil
	}
	return err
}

// swap frees the tables and builds a plan's.
func (t *team) swap(ctx context.Context, plan *elim.Plan) error {
	t.solver.Close()
	if err := await(func() error { return t.build(ctx, plan) }, t.update); err != nil {
		return err
	}
	return t.adopt()
}
