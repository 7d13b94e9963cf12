package search_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"bucketlab/core/elim"
	"bucketlab/core/order"
	"bucketlab/core/reference"
	"bucketlab/core/search"
	"bucketlab/samples"
)

// paperRun starts a run of the paper's example.
func paperRun(z int) *elim.Run {
	p, err := samples.Load("paper")
	if err != nil {
		log.Fatal(err)
	}
	o, err := order.New(p, p.Order)
	if err != nil {
		log.Fatal(err)
	}
	run, err := elim.NewRun(elim.NewPlan(p, o, elim.Options{Z: z}), elim.Resources{Backend: reference.Backend{}, Memory: 1 << 20})
	if err != nil {
		log.Fatal(err)
	}
	return run
}

func ExampleSolve() {
	run := paperRun(1) // whose own bound is 2
	defer run.Close()
	result, err := search.Solve(context.Background(), run, search.Options{Duration: time.Minute, Memory: 1 << 20})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(result.Status(), result.Bound, result.Cost)
	// Output: optimal 4 4
}

func ExampleCount() {
	run := paperRun(elim.Exact)
	defer run.Close()
	fmt.Println(search.Count(context.Background(), run, 1<<20))
	// Output: 2 <nil>
}
