package gpu_test

import (
	"context"
	"fmt"
	"log"

	"bucketlab/core"
	"bucketlab/core/reference"
	"bucketlab/gpu"
)

// Eliminate a variable on the card if there is one, and on the host otherwise.
func Example() {
	backend, err := gpu.Open(gpu.Options{})
	if err != nil {
		backend = reference.Backend{}
	}
	f := core.NewTable([]int{0, 1}, []int{2, 2}, 100)
	for i, cost := range []core.Cost{2, 0, 1, 3} {
		f.Set(i, cost)
	}
	h := core.NewTable([]int{1}, []int{2}, 100)
	op := core.Op{Variable: 0, Size: 2, Inputs: []*core.Table{f}, Output: h}
	if _, err := backend.Eliminate(context.Background(), op); err != nil {
		log.Fatal(err)
	}
	if _, err := h.Fetch(); err != nil { // a message stays on the device until asked for
		log.Fatal(err)
	}
	fmt.Println(h.At(0), h.At(1))
	h.Release()
	if err := backend.Close(); err != nil {
		log.Fatal(err)
	}
	// Output: 1 0
}
