package core_test

import (
	"context"
	"fmt"
	"log"
	"slices"
	"time"

	"bucketlab/core"
	"bucketlab/core/coretest"
)

// naive is a whole backend: the definition of an Op, tuple by tuple.
type naive struct{}

func (naive) Name() string   { return "naive" }
func (naive) Device() string { return "one tuple at a time" }
func (naive) Close() error   { return nil }

func (naive) Eliminate(ctx context.Context, op core.Op) (core.Timing, error) {
	timing, err := op.Fetch()
	if err != nil {
		return timing, err
	}
	start, out := time.Now(), op.Output
	assignment := make([]int, 1+slices.Max(append([]int{op.Variable}, out.Scope...)))
	tuple := make([]int, len(out.Scope))
	for cell := 0; cell < out.Len() && ctx.Err() == nil; cell++ {
		for i, x := range out.Scope {
			assignment[x] = tuple[i]
		}
		best := out.Top
		for value := range op.Size {
			assignment[op.Variable] = value
			var sum core.Cost
			for _, in := range op.Inputs {
				sum = core.Add(sum, in.At(in.Index(assignment)), out.Top)
			}
			if op.Credit != nil {
				sum = core.Refund(sum, op.Credit.At(op.Credit.Index(assignment)), out.Top)
			}
			best = min(best, sum)
		}
		out.Set(cell, best)
		core.NextTuple(tuple, out.Sizes)
	}
	timing.Kernel = time.Since(start)
	return timing, ctx.Err()
}

// A backend of your own, checked against the reference on seeded problems.
func ExampleBackend() {
	var backend core.Backend = naive{}
	if _, err := coretest.CheckBackend(context.Background(), backend, 1, 10); err != nil {
		log.Fatal(err)
	}
	fmt.Println(backend.Name(), "agrees with the reference")
	// Output: naive agrees with the reference
}

// A problem built in code: two people would rather not take the same shift.
func ExampleProblem() {
	shifts := []string{"early", "late"}
	p := &core.Problem{
		Variables: []core.Variable{{Name: "cook", Size: 2, Values: shifts}, {Name: "waiter", Size: 2, Values: shifts}},
		Functions: []core.Function{
			{Name: "apart", Scope: []int{0, 1}, Costs: &core.Dense{Sizes: []int{2, 2}, Cells: []core.Cost{50, 0, 0, 50}}},
			{Name: "sleep", Scope: []int{0}, Costs: core.Formula(func(tuple []int) core.Cost { return core.Cost(25 * (1 - tuple[0])) })},
		},
		Top:   76, // one more than the largest total
		Units: core.Units{Decimals: 1},
	}
	if err := p.Validate(); err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.Units.Format(p.Evaluate([]int{0, 0}), p.Offset()))
	// Output: 7.5
}
