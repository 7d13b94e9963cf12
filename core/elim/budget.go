package elim

import (
	"fmt"
	"math"

	"bucketlab/core"
	"bucketlab/core/internal/zscan"
	"bucketlab/core/order"
)

// AutoWork is the planned work up to which [Auto] raises z: at most a few
// seconds on the cpu backend. It is fixed so that z does not depend on speed.
const AutoWork = 6e10

// maxBytes is more than any machine maps, and keeps sizes exact as floats.
const maxBytes = 1 << 47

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
	p = p.fittedTo(memory)
	if p.Fits(memory) {
		return nil
	}
	return &BudgetError{Z: p.Z, Need: p.PeakBytes(), Budget: memory, LargestZ: p.LargestZ(loadOn(memory))}
}

// A Load returns the share of some memory that a plan needs. Up to 1 it fits.
type Load func(*Plan) float64

func loadOn(memory int64) Load {
	return func(p *Plan) float64 { return p.PeakBytes() / float64(max(min(memory, maxBytes), 1)) }
}

// LargestZ returns the largest z below the plan's that fits, or −1 if none does.
func (p *Plan) LargestZ(load Load) int {
	options := p.options
	return zscan.Largest(0, min(p.Z, p.Ordering.Width), func(z int) float64 {
		options.Z = z
		return load(NewPlan(p.Problem, p.Ordering, options))
	})
}

// Auto returns the exact plan if it fits in memory and within [AutoWork], and
// otherwise the plan with the largest z that does. If none does it returns the
// plan for z = 1, which [Plan.Check] may refuse. It ignores options.Z.
func Auto(p *core.Problem, o *order.Ordering, options Options, memory int64) *Plan {
	return AutoWithin(p, o, options, loadOn(memory))
}

// AutoWithin is [Auto] for memory that is not one budget, such as several machines'.
func AutoWithin(p *core.Problem, o *order.Ordering, options Options, memory Load) *Plan {
	plan := func(z int) *Plan {
		options.Z = z
		return NewPlan(p, o, options)
	}
	load := func(plan *Plan) float64 {
		return max(memory(plan), plan.Work/AutoWork)
	}
	if exact := plan(Exact); load(exact) <= 1 || o.Width <= 1 {
		return exact
	}
	return plan(zscan.Largest(2, o.Width, func(z int) float64 { return load(plan(z)) }))
}

// AutoCells is [Auto] for a run of which only the answer is wanted. A task that sums
// is exact whenever that fits the memory, since no search can close its gap later.
// Where buckets must be split and some domain is at least twice another, it bounds a
// mini-bucket by its cells, so that one of small variables takes more of them; the
// plan's Z is then the largest arity that results.
func AutoCells(p *core.Problem, o *order.Ordering, options Options, memory int64) *Plan {
	if options.Query.task() != Optimize {
		options.Z = Exact
		if exact := NewPlan(p, o, options).fittedTo(memory); exact.Exact() && exact.Fits(memory) {
			return exact
		}
	}
	byArity := Auto(p, o, options, memory)
	if options.Cells > 0 || byArity.Exact() || !domainsDiffer(p) {
		return byArity
	}
	plan := func(bits int) *Plan {
		options.Z, options.Cells = Exact, math.Exp2(float64(bits))
		return NewPlan(p, o, options)
	}
	// A message with the most cells that arity alone allowed is the place to start.
	const below, above = 4, 8
	from := max(int(math.Log2(byArity.LargestCells))-below, 1)
	bits := zscan.Largest(from, from+below+above, func(bits int) float64 {
		trial := plan(bits)
		return max(loadOn(memory)(trial), trial.Work/AutoWork)
	})
	if bits < from {
		return byArity
	}
	byCells := plan(bits)
	options.Z = 0
	for _, m := range byCells.MiniBuckets {
		options.Z = max(options.Z, len(m.Scope))
	}
	return NewPlan(p, o, options)
}

func domainsDiffer(p *core.Problem) bool {
	least, most := math.MaxInt, 0
	for x, v := range p.Variables {
		if _, observed := p.Evidence[x]; !observed && v.Size > 1 {
			least, most = min(least, v.Size), max(most, v.Size)
		}
	}
	return most/2 >= least
}
