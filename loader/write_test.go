package loader_test

import (
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"bucketlab/core"
	"bucketlab/core/coretest"
	"bucketlab/loader"
)

func convert(t *testing.T, p *core.Problem, target loader.Target) *core.Problem {
	t.Helper()
	var text strings.Builder
	if err := target.Write(&text, p); err != nil {
		t.Fatal(err)
	}
	return read(t, "a"+string(target), text.String())
}

func TestWCSPKeepsEveryCost(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range 300 {
		p := coretest.RandomProblem(rng, 200)
		q := convert(t, p, loader.WCSP)
		want, wantCount := coretest.BruteForce(p)
		if offset := core.Cost(max(p.Offset(), 0)); offset <= core.Forbidden-p.Top {
			want += offset
		}
		if got, count := coretest.BruteForce(q); count != wantCount || count > 0 && got != want {
			t.Fatalf("problem %d: %d optima of %d, want %d of %d", i, count, got, wantCount, want)
		}
	}
}

func TestNetworksKeepTheOptimum(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	checked := 0
	for i := range 400 {
		p := coretest.RandomProblem(rng, 200)
		cost, count := coretest.BruteForce(p)
		if count == 0 || p.Top > 1<<30 {
			continue
		}
		checked++
		want := core.Units{Decimals: p.Units.Decimals}.Format(cost, p.Offset())
		for _, target := range []loader.Target{loader.UAI, loader.LG} {
			q := convert(t, p, target)
			if _, qCount := coretest.BruteForce(q); optimum(q) != want || qCount != count {
				t.Fatalf("problem %d as %s: %d optima of %s, want %d of %s", i, target, qCount, optimum(q), count, want)
			}
		}
	}
	if checked < 50 {
		t.Errorf("only %d problems were checked", checked)
	}
}

func TestWeightsFarOutsideAFloat(t *testing.T) {
	for _, cost := range []string{"1999999999.123456789", "-76911689.000000001", "700"} {
		p := read(t, "a.cfn", cfn("<1e30", "{scope: [], costs: ["+cost+"]}"))
		if got := optimum(convert(t, p, loader.UAI)); got != cost {
			t.Errorf("%s came back as %s", cost, got)
		}
	}
	p := read(t, "a.wcsp", "p 1 1 1 9000000000 1  1 0 3000000000 0")
	wantError(t, loader.UAI.Write(io.Discard, p), core.ErrInvalid, "too large for a weight")
}

func TestWritersRefuseHugeTables(t *testing.T) {
	p := read(t, "a.wcsp", "p 2 99999 1 9\n-99999 -99999\n2 0 1 -1 >= 0 3")
	for _, target := range []loader.Target{loader.WCSP, loader.UAI} {
		wantError(t, target.Write(io.Discard, p), core.ErrLimit, "costs listed")
	}
}

func TestLosses(t *testing.T) {
	for _, c := range []struct {
		name, text string
		target     loader.Target
		want       []string
	}{
		{"a.wcsp", fixture(t, "party.wcsp"), loader.WCSP, nil},
		{"a.uai", fixture(t, "party.uai"), loader.UAI, nil},
		{"a.wcsp", "p 1 2 2 1000 2  1 0 0 1 0 800  1 0 0 1 1 800", loader.UAI, []string{"a total of 1000 or worse", "too extreme"}},
		{"a.wcsp", "p 2 3 1 9 3 3  2 0 1 -1 = 0 1", loader.LG, []string{"arithmetic"}},
		{"a.xml", fixture(t, "party.xml"), loader.UAI, []string{"names", "agents", "stands for -C"}},
		{"a.xml", fixture(t, "party.xml"), loader.WCSP, []string{"names", "agents", "stands for -(C - 2000000) / 100000"}},
	} {
		got := c.target.Losses(read(t, c.name, c.text))
		if !slices.EqualFunc(got, c.want, strings.Contains) {
			t.Errorf("%s to %s: %q, want %q", c.name, c.target, got, c.want)
		}
	}
	if got := optimum(convert(t, read(t, "a.xml", fixture(t, "party.xml")), loader.WCSP)); got != "400000" {
		t.Errorf("the optimum is %s, which the formula does not take to 16", got)
	}
}
