// Package state holds what the methods of a search share: the problem, the bounds
// and the best assignment, and on each thread a count of effort.
package state

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"

	"bucketlab/core"
	"bucketlab/core/elim"
	"bucketlab/core/search/internal/factor"
)

// A Method takes one turn at narrowing a component's gap. It starts with
// [Meter.Allow], counts its work with [Meter.Spend], and returns soon after a halt.
type Method func(*Component)

// A Component is a tree of the pseudo-forest. Each has its own bounds and its own
// turns, so that a hard one holds up no other.
type Component struct {
	Index       int   // under which a method keeps what it learns of the component
	Variables   []int // last eliminated first, in the order with which the search began
	bound, cost atomic.Uint64
}

// Bound returns a cost that none of the component's assignments is under.
func (c *Component) Bound() core.Cost { return core.Cost(c.bound.Load()) }

// Cost returns that of the component's best assignment, or top.
func (c *Component) Cost() core.Cost { return core.Cost(c.cost.Load()) }

// Solved reports whether the bounds have met.
func (c *Component) Solved() bool { return c.Bound() == c.Cost() }

// A Board is where all threads post their bounds and assignments.
type Board struct {
	Problem    *core.Problem
	Top        core.Cost
	Inputs     []*core.Table   // the problem's functions
	Buckets    [][]*core.Table // the same, by their first eliminated variable
	Components []*Component
	Nodes      atomic.Int64
	Changed    atomic.Bool // some component's bounds have moved since they were added up

	constant core.Cost // of the functions with no variable
	finish   func()
	mutex    sync.Mutex
	best     []int // each component's best assignment
	unsolved int
}

// NewBoard returns a board with no bounds yet. It calls finish once all components are solved.
func NewBoard(ctx context.Context, plan *elim.Plan, finish func()) (*Board, error) {
	p, o := plan.Problem, plan.Ordering
	b := &Board{Problem: p, Top: p.Top, Buckets: make([][]*core.Table, len(p.Variables)), finish: finish, best: make([]int, len(p.Variables))}
	for f := range p.Functions {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		t := factor.Tabulate(plan, f)
		b.Inputs = append(b.Inputs, t)
		if len(t.Scope) == 0 {
			b.constant = core.Add(b.constant, t.At(0), b.Top)
		} else {
			b.Buckets[t.Scope[0]] = append(b.Buckets[t.Scope[0]], t)
		}
	}
	home := make([]*Component, len(p.Variables))
	for i, x := range o.Roots {
		home[x] = &Component{Index: i}
		home[x].cost.Store(uint64(b.Top))
		b.Components = append(b.Components, home[x])
	}
	for _, x := range slices.Backward(o.Order) {
		if home[x] == nil {
			home[x] = home[o.Parent[x]]
		}
		home[x].Variables = append(home[x].Variables, x)
	}
	b.unsolved = len(b.Components)
	b.Changed.Store(true)
	return b, nil
}

func (b *Board) moved(c *Component) {
	b.Changed.Store(true)
	if c.Solved() {
		b.unsolved--
		if b.unsolved == 0 || c.Bound() == b.Top {
			b.finish()
		}
	}
}

// Recall copies a component's best values, in the order of its variables, and returns their cost.
func (b *Board) Recall(c *Component, values []int) core.Cost {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	for i, x := range c.Variables {
		values[i] = b.best[x]
	}
	return c.Cost()
}

// Totals adds up the components' bounds and costs.
func (b *Board) Totals() (bound, cost core.Cost) {
	b.Changed.Store(false)
	bound, cost = b.constant, b.constant
	for _, c := range b.Components {
		bound, cost = core.Add(bound, c.Bound(), b.Top), core.Add(cost, c.Cost(), b.Top)
	}
	return bound, cost
}

// Best returns the best assignment. All threads must have ended.
func (b *Board) Best() []int { return b.best }

// A Search is one thread's part in a search. One method works on it at a time.
type Search struct {
	Meter
	*Board
	Rand  *rand.Rand
	Draft []int // where a method builds an assignment during its turn
	// Gain counts the better assignments that the thread has found, and the rises of
	// a bound that are worth having. Smaller rises count as fractions.
	Gain float64
}

// NewSearch returns the state of a thread, which has yet to be given a [Meter.Poll].
func (b *Board) NewSearch(seed uint64, thread int) *Search {
	return &Search{Meter: Meter{nextPoll: Unlimited}, Board: b, Rand: rand.New(rand.NewPCG(seed, uint64(thread))), Draft: make([]int, len(b.best))}
}

// Raise gives a component a better bound.
func (s *Search) Raise(c *Component, bound core.Cost) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if old := c.Bound(); bound > old {
		s.Gain += 256 * float64(bound-old) / float64(max(min(c.Cost()-old, bound), 1))
		c.bound.Store(uint64(bound))
		s.moved(c)
	}
}

// Offer keeps a component's part of an assignment if it is the best so far.
func (s *Search) Offer(c *Component, assignment []int) {
	var cost core.Cost
	for _, x := range c.Variables {
		for _, t := range s.Buckets[x] {
			cost = core.Add(cost, t.At(t.Index(assignment)), s.Top)
		}
		s.Spend(VisitEffort * int64(1+len(s.Buckets[x])))
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if cost < c.Cost() {
		for _, x := range c.Variables {
			s.best[x] = assignment[x]
		}
		c.cost.Store(uint64(cost))
		s.Gain++
		s.moved(c)
	}
}

// Scramble is the hash of the methods' tables.
func Scramble(n uint64) uint64 {
	const golden = 0x9e3779b97f4a7c15
	n *= golden
	return (n ^ n>>32) * golden
}
