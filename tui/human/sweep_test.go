package human_test

import (
	"encoding/json"
	"testing"

	"bucketlab/core/elim"
	"bucketlab/core/sweep"
	"bucketlab/tui/human"
)

func TestAdviceWhenMaximising(t *testing.T) {
	run := func(z int, upper json.Number, seconds float64) sweep.Run {
		return sweep.Run{Report: elim.Report{
			Z: z, Status: elim.Bounded, Objective: "max", UpperBound: &upper, Seconds: elim.Seconds{Eliminate: seconds},
		}}
	}
	s := &sweep.Sweep{Runs: []sweep.Run{run(1, "60", 0.001), run(2, "51.25", 0.002), run(3, "50", 1.5)}}
	const want = "z 3 gives the tightest bound, 50, in 1.50 s. z 2 reaches 51.25, 87% of the way there, in 2.00 ms."
	if got := human.Advice(s); got != want {
		t.Errorf("got %q", got)
	}
	if lower, upper := human.Bounds(s.Runs[0].Bounds(), "max"); lower != "-∞" || upper != "60" {
		t.Errorf("with no assignment the bounds are %s and %s", lower, upper)
	}
}
