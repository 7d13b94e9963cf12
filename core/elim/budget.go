package elim

import (
	"fmt"

	"bucketlab/core"
	"bucketlab/core/order"
)

// AutoWork is the planned work up to which [Auto] raises z: at most a few
// seconds on the cpu backend. It is fixed so that z does not depend on speed.
const AutoWork = 6e10

// maxBytes is more than any machine maps, and keeps sizes exact as floats.
const maxBytes = 1 << 47

// hopeless is how far past a limit a plan must be for larger z to go untried.
// Cost does not rise strictly with z, but it does not fall by this much.
const hopeless = 64

// A BudgetError refuses a plan that does not fit in memory. It is a [core.ErrLimit].
type BudgetError struct {
	Z        int
	Need     float64 // bytes
	Budget   int64   // bytes
	LargestZ int     // the largest smaller z that fits, or −1 if none does
}

func (e *BudgetError) Error() string {
	advice := "no z fits"
	if e.LargestZ >= 0 {
		advice = fmt.Sprintf("the largest z that fits is %d", e.LargestZ)
	}
	return fmt.Sprintf("z = %d needs %s for tables, over the memory budget of %s; %s",
		e.Z, core.FormatBytes(e.Need), core.FormatBytes(float64(e.Budget)), advice)
}

// Unwrap returns [core.ErrLimit].
func (e *BudgetError) Unwrap() error { return core.ErrLimit }

// Fits reports whether the plan's tables fit in a budget of so many bytes.
func (p *Plan) Fits(memory int64) bool { return p.PeakBytes() <= float64(min(memory, maxBytes)) }

// Check returns a [*BudgetError] if the plan does not fit.
func (p *Plan) Check(memory int64) error {
	if p.Fits(memory) {
		return nil
	}
	refusal := &BudgetError{Z: p.Z, Need: p.PeakBytes(), Budget: memory, LargestZ: -1}
	for z := range min(p.Z, p.Ordering.Width) {
		smaller := NewPlan(p.Problem, p.Ordering, Options{Z: z, Match: p.Match})
		if smaller.Fits(memory) {
			refusal.LargestZ = z
		} else if smaller.PeakBytes() > hopeless*float64(memory) {
			break
		}
	}
	return refusal
}

// Auto returns the exact plan if it fits in memory and within [AutoWork], and
// otherwise the plan with the largest z that does. If none does it returns the
// plan for z = 1, which [Plan.Check] may refuse. It ignores options.Z.
func Auto(p *core.Problem, o *order.Ordering, options Options, memory int64) *Plan {
	plan := func(z int) *Plan {
		options.Z = z
		return NewPlan(p, o, options)
	}
	load := func(plan *Plan) float64 {
		return max(plan.PeakBytes()/float64(min(memory, maxBytes)), plan.Work/AutoWork)
	}
	if exact := plan(Exact); load(exact) <= 1 || o.Width <= 1 {
		return exact
	}
	best := plan(1)
	for z := 2; z < o.Width; z++ {
		next := plan(z)
		if load(next) <= 1 {
			best = next
		} else if load(next) > hopeless {
			break
		}
	}
	return best
}
