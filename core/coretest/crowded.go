package coretest

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"bucketlab/core"
)

// CheckCrowded compares a backend with the reference on one seeded operation of
// so many small inputs, more than it may be able to index at once.
func CheckCrowded(ctx context.Context, backend core.Backend, seed uint64, inputs int) error {
	const top = math.MaxUint32
	rng := rand.New(rand.NewPCG(seed, uint64(inputs)))
	sizes := []int{6, 5, 3, 7, 4}
	op := core.Op{Size: sizes[0], Output: core.NewTable([]int{1, 2, 3, 4}, sizes[1:], top)}
	for range inputs {
		scope := rng.Perm(len(sizes))[:2]
		t := core.NewTable(scope, []int{sizes[scope[0]], sizes[scope[1]]}, top)
		for i := range t.Len() {
			t.Set(i, core.Cost(rng.IntN(1000)))
		}
		op.Inputs = append(op.Inputs, t)
	}
	if err := checkOp(ctx, backend, op); err != nil {
		return fmt.Errorf("seed %d, %d inputs: %w", seed, inputs, err)
	}
	return nil
}
