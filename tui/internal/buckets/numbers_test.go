package buckets

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"bucketlab/core/coretest"
	"bucketlab/tui/internal/app"
	"bucketlab/tui/internal/tuitest"
)

// The screen adds up rows for itself, and has a bound of its own between steps.
func TestTheScreensArithmeticAgreesWithTheEngine(t *testing.T) {
	for seed := range 60 {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			p := coretest.RandomProblem(rand.New(rand.NewPCG(uint64(seed), 1)), 2000)
			optimum, _ := coretest.BruteForce(p)
			var s *screen
			d := tuitest.New(t, app.Buckets, func(state *app.State) app.Screen {
				s = New(state).(*screen)
				return s
			}, tuitest.Of(p))
			d.Resize(0, 0)
			d.State.SetZ(seed % 3)
			d.State.SetMatch(seed%2 == 1)
			for d.Settle(); s.step().phase == eliminating; d.Press("n") {
				if f := s.page.facts; !f.hasBound || f.bound > optimum {
					t.Fatalf("step %d has the bound %d (%v), and the optimum is %d", s.at, f.bound, f.hasBound, optimum)
				}
				if s.step().mini != none {
					checkSums(t, s)
				}
			}
		})
	}
}

func checkSums(t *testing.T, s *screen) {
	t.Helper()
	now := s.step()
	for row := range s.page.message.Rows() {
		assignment, least := s.page.message.Assignment(row), s.Problem.Top
		for value := range s.Problem.Variables[now.x].Size {
			assignment[now.x] = value
			sum, _ := s.sum(assignment)
			least = min(least, sum)
		}
		if entry, _ := s.cost(message(now.mini), assignment); entry != least {
			t.Fatalf("step %d, row %d: the message has %d, but the least sum shown is %d", s.at, row, entry, least)
		}
	}
}
