package cpu_test

import (
	"context"
	"fmt"
	"log"

	"bucketlab/core/cpu"
	"bucketlab/core/elim"
	"bucketlab/core/order"
	"bucketlab/samples"
)

func ExampleNew() {
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	backend, err := cpu.New(cpu.Options{Threads: 2})
	check(err)
	defer func() { check(backend.Close()) }()

	p, err := samples.Load("paper")
	check(err)
	o, err := order.New(p, p.Order)
	check(err)
	run, err := elim.NewRun(elim.NewPlan(p, o, elim.Options{Z: elim.Exact}), elim.Resources{Backend: backend, Memory: 1 << 20})
	check(err)
	defer run.Close()
	result, err := run.Finish(context.Background())
	check(err)
	fmt.Println(result.Status(), result.Cost, "on", result.Backend)
	// Output: optimal 4 on cpu
}
