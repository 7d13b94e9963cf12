package search_test

import (
	"context"
	"errors"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"bucketlab/core"
	"bucketlab/core/coretest"
	"bucketlab/core/elim"
	"bucketlab/core/search"
)

var exact = elim.Options{Z: elim.Exact}

func TestCountAgreesWithBruteForce(t *testing.T) {
	ties := 0
	for seed := range uint64(700) {
		rng := rand.New(rand.NewPCG(6, seed))
		p := coretest.RandomProblem(rng, 600)
		_, want := coretest.BruteForce(p)
		got, err := search.Count(t.Context(), start(t, p, coretest.RandomOrder(rng, p), exact), memory)
		if err != nil || got.Cmp(big.NewInt(int64(want))) != 0 {
			t.Fatalf("seed %d: %v (%v), want %d", seed, got, err, want)
		}
		if want > 1 {
			ties++
		}
	}
	if ties < 200 {
		t.Errorf("only %d problems had several optimal solutions", ties)
	}
}

// colouring asks for different colours on variables at most reach apart. Its
// solutions number colours·(colours−1)···(colours−reach+1)·(colours−reach)^(n−reach).
func colouring(n, colours, reach int) (*core.Problem, []int) {
	p := &core.Problem{Top: 1, Variables: slices.Repeat([]core.Variable{{Size: colours}}, n)}
	differ := core.Formula(func(tuple []int) core.Cost {
		if tuple[0] == tuple[1] {
			return core.Forbidden
		}
		return 0
	})
	variables := make([]int, n)
	for x := range n {
		variables[x] = x
		for y := max(x-reach, 0); y < x; y++ {
			p.Functions = append(p.Functions, core.Function{Scope: []int{y, x}, Costs: differ})
		}
	}
	return p, variables
}

func TestCountsPassAnyWord(t *testing.T) {
	p, variables := colouring(40, 17, 3)
	want := new(big.Int).Exp(big.NewInt(14), big.NewInt(37), nil)
	want.Mul(want, big.NewInt(17*16*15))
	if got, err := search.Count(t.Context(), start(t, p, variables, exact), memory); err != nil || got.Cmp(want) != 0 {
		t.Errorf("%v (%v), want %v", got, err, want)
	}
}

func TestCountRefusals(t *testing.T) {
	p, variables := colouring(3, 400, 1)
	p.Variables = append(p.Variables, core.Variable{Size: 1})
	p.Functions = append(p.Functions, core.Function{Scope: []int{3, 0, 1}, Costs: core.NewSparse(3, 0, nil, nil)})
	run := start(t, p, append([]int{3}, variables...), exact) // 160,000 cells that all tie
	if _, err := search.Count(t.Context(), run, int64(run.Plan().PeakBytes())); !errors.Is(err, core.ErrLimit) {
		t.Errorf("with no memory to spare: %v", err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := search.Count(cancelled, run, memory); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
	p, variables = colouring(4, 4, 3)
	if _, err := search.Count(t.Context(), start(t, p, variables, elim.Options{Z: 2}), memory); !errors.Is(err, core.ErrInvalid) {
		t.Errorf("with split buckets: %v", err)
	}
}
