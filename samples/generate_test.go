package samples

import (
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"slices"
	"strings"
	"testing"

	"bucketlab/core"
	"bucketlab/core/order"
)

func generate(t *testing.T, n Network) *core.Problem {
	t.Helper()
	p, err := Generate(n)
	if err != nil {
		t.Fatal(err)
	}
	if err := p.Validate(); err != nil {
		t.Fatal(err)
	}
	return p
}

func TestNetworksAreConnectedAndSimple(t *testing.T) {
	for _, family := range Families() {
		for size := 1; size <= 40; size++ {
			n := Network{Family: family, N: size, D: 2, P1: float64(size%5) / 4, Seed: uint64(size)}
			p := generate(t, n)
			if edges := order.ConstraintGraph(p).Edges(); edges != n.edgeCount() || edges != len(p.Functions) {
				t.Errorf("%s: %d functions on %d edges, want %d", p.Name, len(p.Functions), edges, n.edgeCount())
			}
			declared := make([]int, size)
			for x := range declared {
				declared[x] = x
			}
			if o, err := order.New(p, declared); err != nil || len(o.Roots) != 1 {
				t.Errorf("%s is not connected (%v)", p.Name, err)
			}
		}
	}
}

func TestEdgeCountsFollowThePaper(t *testing.T) {
	for n, want := range map[Network]int{
		{Family: Random, N: 10, P1: 0.3}:  13,
		{Family: Random, N: 10, P1: 0}:    9,
		{Family: Random, N: 10, P1: 1}:    45,
		{Family: Random, N: 25, P1: 0.57}: 171, // 300 × 0.57 is 170.99… in floats
		{Family: ScaleFree, N: 20}:        37,
		{Family: Grid, N: 100}:            180,
		{Family: Grid, N: 12}:             17,
	} {
		n.D = 2
		if p := generate(t, n); len(p.Functions) != want {
			t.Errorf("%s has %d functions, want %d", p.Name, len(p.Functions), want)
		}
	}
}

func TestCostsAndTightness(t *testing.T) {
	for p2, want := range map[float64]int{0: 0, 0.29: 29, 0.5: 50, 1: 100} {
		seen := map[core.Cost]bool{}
		for _, f := range generate(t, Network{Family: Grid, N: 25, D: 10, P2: p2}).Functions {
			allowed := slices.DeleteFunc(f.Costs.(*core.Dense).Cells, func(c core.Cost) bool { return c == core.Forbidden })
			if 100-len(allowed) != want {
				t.Fatalf("p2 = %v forbids %d of 100 tuples", p2, 100-len(allowed))
			}
			for _, c := range allowed {
				seen[c] = true
			}
		}
		if p2 < 1 && (len(seen) != 101 || !seen[0] || !seen[100]) {
			t.Errorf("p2 = %v: %d distinct costs, want 0 to 100", p2, len(seen))
		}
	}
}

// A published seed must give the same problem for ever.
func TestSeedsAreStable(t *testing.T) {
	fingerprint := func(family Family, seed uint64) uint32 {
		n := DefaultNetwork(family)
		n.Seed = seed
		hash := crc32.NewIEEE()
		for _, f := range generate(t, n).Functions {
			fmt.Fprint(hash, f.Scope, f.Costs.(*core.Dense).Cells)
		}
		return hash.Sum32()
	}
	for family, want := range map[Family]uint32{Random: 0x30c8bccd, ScaleFree: 0x56bf48e, Grid: 0xaa73be7f} {
		if got := fingerprint(family, 7); got != want {
			t.Errorf("%s: fingerprint %#x, want %#x", family, got, want)
		}
		if fingerprint(family, 8) == want {
			t.Errorf("%s ignores its seed", family)
		}
	}
}

func TestBadParameters(t *testing.T) {
	for _, c := range []struct {
		n    Network
		kind error
		says string
	}{
		{Network{Family: "ring", N: 4, D: 2}, core.ErrInvalid, `"ring"`},
		{Network{Family: Grid, N: 0, D: 2}, core.ErrInvalid, "n is"},
		{Network{Family: Grid, N: 4, D: -1}, core.ErrInvalid, "d is"},
		{Network{Family: Random, N: 4, D: 2, P1: 1.5}, core.ErrInvalid, "p1 is"},
		{Network{Family: Random, N: 4, D: 2, P2: math.NaN()}, core.ErrInvalid, "p2 is"},
		{Network{Family: Random, N: math.MaxInt, D: 2}, core.ErrLimit, "variables"},
		{Network{Family: Random, N: 100_000, D: 2, P1: 0.3}, core.ErrLimit, "functions"},
		{Network{Family: Grid, N: 1, D: math.MaxInt}, core.ErrLimit, "costs"},
	} {
		if _, err := Generate(c.n); !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%+v: got %v, want %v about %s", c.n, err, c.kind, c.says)
		}
	}
}
