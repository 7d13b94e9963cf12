package elim_test

import (
	"context"
	"fmt"
	"log"

	"bucketlab/core/cpu"
	"bucketlab/core/elim"
	"bucketlab/core/order"
	"bucketlab/samples"
)

// Load, order, plan and solve.
func Example() {
	ctx := context.Background()
	p, err := samples.Load("paper") // or loader.Load, for a file
	if err != nil {
		log.Fatal(err)
	}
	ordering, err := order.Choose(ctx, p, order.MinFill, 1)
	if err != nil {
		log.Fatal(err)
	}
	backend, err := cpu.New(cpu.Options{})
	if err != nil {
		log.Fatal(err)
	}
	plan := elim.NewPlan(p, ordering, elim.Options{Z: elim.Exact})
	result, err := elim.Solve(ctx, plan, elim.Resources{Backend: backend, Memory: 1 << 30})
	if err != nil {
		log.Fatal(err)
	}
	report := result.Report()
	fmt.Println(report.Status, "cost", *report.Cost, "at width", report.Width)
	// Output: optimal cost 4 at width 2
}

// The paper's Example 3, a bucket at a time.
func ExampleRun_Step() {
	p, err := samples.Load("paper")
	if err != nil {
		log.Fatal(err)
	}
	ordering, err := order.New(p, p.Order)
	if err != nil {
		log.Fatal(err)
	}
	backend, err := cpu.New(cpu.Options{})
	if err != nil {
		log.Fatal(err)
	}
	plan := elim.NewPlan(p, ordering, elim.Options{Z: elim.Exact})
	run, err := elim.NewRun(plan, elim.Resources{Backend: backend, Memory: 1 << 30})
	if err != nil {
		log.Fatal(err)
	}
	defer run.Close()
	for i, m := range plan.MiniBuckets {
		if err := run.Step(context.Background()); err != nil {
			panic(err)
		}
		message, err := run.Message(i)
		if err != nil {
			panic(err)
		}
		fmt.Print(p.Variables[m.Variable].Name, " sends")
		for cell := range message.Len() {
			fmt.Print(" ", message.At(cell))
		}
		fmt.Println()
	}
	// Output:
	// x4 sends 0 3 3 4 3 4 4 3
	// x3 sends 2 4 4 5
	// x2 sends 4 5
	// x1 sends 4
}
