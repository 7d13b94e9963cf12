package coretest_test

import (
	"context"
	"fmt"

	"bucketlab/core/coretest"
	"bucketlab/core/cpu"
)

// A new backend must give the reference's tables, bit for bit.
func Example() {
	backend, err := cpu.New(cpu.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	defer func() { _ = backend.Close() }()

	const seed = 1
	_, err = coretest.CheckBackend(context.Background(), backend, seed, 10)
	fmt.Println("on problems:", err)
	fmt.Println("on single operations:", coretest.CheckOps(context.Background(), backend, seed, 10, 1<<10))
	// Output:
	// on problems: <nil>
	// on single operations: <nil>
}
