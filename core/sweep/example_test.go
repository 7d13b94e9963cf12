package sweep_test

import (
	"context"
	"fmt"
	"log"

	"bucketlab/core/elim"
	"bucketlab/core/order"
	"bucketlab/core/reference"
	"bucketlab/core/sweep"
	"bucketlab/samples"
)

func ExampleMeasure() {
	p, err := samples.Load("paper")
	if err != nil {
		log.Fatal(err)
	}
	o, err := order.New(p, p.Order)
	if err != nil {
		log.Fatal(err)
	}
	resources := elim.Resources{Backend: reference.Backend{}, Memory: 1 << 20}
	s, err := sweep.Measure(context.Background(), p, o, resources, sweep.Options{Z: []int{1, 2, 3, 4}})
	if err != nil {
		log.Fatal(err)
	}
	for _, run := range s.Runs {
		fmt.Printf("z = %d proves %s\n", run.Z, run.Proven())
	}
	for _, skipped := range s.Skipped {
		fmt.Printf("z = %d %s\n", skipped.Z, skipped.Detail)
	}
	// Output:
	// z = 1 proves 2
	// z = 2 proves 3
	// z = 3 proves 4
	// z = 4 would repeat z = 3, which is exact
}
