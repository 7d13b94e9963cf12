package app

import (
	"context"
	"errors"
	"slices"

	"bucketlab/core"
	"bucketlab/core/elim"
	"bucketlab/core/order"
)

// AutoZ asks for the largest z that is affordable; see elim.Auto.
const AutoZ = -1

// A request is all that the user has chosen about a plan.
type request struct {
	Question
	reading *reading
	// chosen gives the order. The plan's ordering has the same one, but for marginal
	// MAP's query variables, which go last, and is induced under the present evidence.
	chosen    *order.Ordering
	orderName string
	z         int
	match     bool
}

// A reply is a request with its plan.
type reply struct {
	request
	graph   order.Graph
	plan    *elim.Plan
	refusal *elim.BudgetError
}

// SetZ plans for z, which may be [AutoZ] or elim.Exact. Like its neighbours it
// returns at once; [Replanned] follows.
func (s *State) SetZ(z int) { s.wanted.z = z; s.replan() }

// SetMatch turns moment matching on or off.
func (s *State) SetMatch(match bool) { s.wanted.match = match; s.replan() }

// Adopt makes o's order, of the state's variables, the one that all screens use.
func (s *State) Adopt(o *order.Ordering, name string) {
	s.wanted.chosen, s.wanted.orderName, s.UnsavedOrder = o, name, ""
	s.withdrawOffer()
	s.replan()
}

// Wanted returns the z and the matching last asked for, ahead of the plan.
func (s *State) Wanted() (z int, match bool) {
	if s.wanted.z == AutoZ {
		return s.Plan.Z, s.wanted.match
	}
	return min(s.wanted.z, s.Ordering.Width), s.wanted.match
}

// AskedZ returns the z that the plan was asked to have, which may be [AutoZ] or elim.Exact.
func (s *State) AskedZ() int { return s.current.z }

// OrderOptions returns what the task and the budget ask of an order.
func (s *State) OrderOptions() order.Options { return s.orderOptions(s.Question) }

func (c Config) orderOptions(q Question) order.Options {
	options := order.Options{Seed: c.Seed, Last: q.query().Last(), Memory: c.Resources.Memory}
	if q.Task != elim.Optimize {
		options.CellBytes = core.WeightBytes
	}
	return options
}

// AfterPlanning calls f once the plan that was just asked for has reached the screens, unless another overtakes it.
func (s *State) AfterPlanning(f func()) { s.afterPlanning = f }

func (s *State) replan() {
	s.afterPlanning = nil
	s.requests++
	if s.Problem == nil {
		return
	}
	wanted, earlier, config := s.wanted, s.current, s.Config
	s.Start(&s.planning, "Planning", func(_ context.Context, t *Task) error {
		next, err := wanted.answer(earlier, config)
		if err != nil {
			t.Post(func() { s.wanted = earlier.request })
			return err
		}
		t.Post(func() {
			event := Replanned{
				Reordered: next.plan.Ordering != s.Ordering,
				Reasked:   next.plan.Problem != s.Problem || next.Task != s.Task || !slices.Equal(next.Query, s.Query),
			}
			if next.chosen != earlier.chosen {
				s.Variable = order.None // every screen starts the new order from its beginning
			}
			s.install(next)
			s.Desk.Events = append(s.Desk.Events, event)
			if event.Reordered || event.Reasked {
				s.seekBetterOrder()
			}
		})
		t.Post(func() {
			if s.afterPlanning != nil {
				s.afterPlanning()
			}
		})
		return nil
	})
}

// answer plans a request. It shares with an earlier reply, if there is one, the problem and
// the ordering where they are the same, since screens tell by those what has changed.
func (r request) answer(earlier *reply, config Config) (*reply, error) {
	next := &reply{request: r}
	var p *core.Problem
	var o *order.Ordering
	var err error
	if earlier != nil && slices.EqualFunc(r.Observations, earlier.Observations, SameObservation) {
		p, next.graph = earlier.plan.Problem, earlier.graph
		if r.chosen == earlier.chosen && slices.Equal(r.query().Last(), earlier.query().Last()) {
			o = earlier.plan.Ordering
		}
	} else {
		p, err = r.reading.observe(r.Observations)
		if err != nil {
			return nil, err
		}
		next.graph = order.ConstraintGraph(p)
	}
	if o == nil {
		o, err = config.orderOptions(r.Question).Arrange(p, r.chosen.Order)
		if err != nil {
			return nil, err
		}
	}
	options := elim.Options{Z: min(r.z, o.Width), Match: r.match, Query: r.query(), Cells: config.Cells}
	if r.z == AutoZ {
		next.plan = elim.Auto(p, o, options, config.Resources.Memory)
	} else {
		next.plan = elim.NewPlan(p, o, options)
	}
	next.refusal, _ = errors.AsType[*elim.BudgetError](next.plan.Check(config.Resources.Memory))
	return next, nil
}

func (s *State) install(r *reply) {
	s.closeRun()
	s.current, s.Question = r, r.Question
	s.Problem, s.Unobserved, s.Graph = r.plan.Problem, r.reading.unobserved, r.graph
	s.Ordering, s.OrderName, s.Plan, s.Refusal = r.plan.Ordering, r.orderName, r.plan, r.refusal
}
