package search

import (
	"time"

	"bucketlab/core"
	"bucketlab/core/elim"
	"bucketlab/core/order"
)

// allowance is working memory outside the budget, so that a budget which just
// fits a small problem's tables also does for its search or count.
const allowance = 1 << 20

// spare returns the bytes that a plan's tables leave of a budget.
func spare(plan *elim.Plan, memory int64) float64 {
	return max(float64(memory)-plan.PeakBytes(), 0) + allowance
}

// inputBytes is the size of all the problem's functions as tables. A search keeps
// them, where a run has only one bucket's at a time.
func inputBytes(plan *elim.Plan) float64 { return plan.UploadBytes }

// Check reports whether a run of the plan and a search from it both fit in
// memory. If not, the error is a [core.ErrLimit].
func Check(plan *elim.Plan, memory int64) error {
	if err := plan.Check(memory); err != nil || plan.Exact() || inputBytes(plan) <= spare(plan, memory) {
		return err
	}
	return core.Errorf(core.ErrLimit, "a search at z = %d needs %s for tables and %s for the problem's functions, over the memory budget of %s",
		plan.Z, core.FormatBytes(plan.PeakBytes()), core.FormatBytes(inputBytes(plan)), core.FormatBytes(float64(memory)))
}

// workPerSecond is the planned work on tables that [Auto] allows for each second
// of search. It is fixed so that z does not depend on the machine's speed.
const workPerSecond = 1e9

// Auto is [elim.Auto] for a run that a search of the given duration will follow.
// Short of an exact plan, it leaves memory for the cache, and keeps the work on
// tables to a fraction of the search's. A duration of 0 means no limit.
func Auto(p *core.Problem, o *order.Ordering, options elim.Options, memory int64, duration time.Duration) *elim.Plan {
	plan := elim.Auto(p, o, options, memory)
	if plan.Exact() {
		return plan
	}
	work := elim.AutoWork
	if duration > 0 {
		work = max(duration.Seconds(), 1) * workPerSecond
	}
	for plan.Z > 1 && (plan.Work > work || plan.PeakBytes() > (float64(memory)-inputBytes(plan))/2) {
		options.Z = plan.Z - 1
		plan = elim.NewPlan(p, o, options)
	}
	return plan
}
