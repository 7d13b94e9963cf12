// Package softarc is branch and bound that keeps a problem soft arc consistent.
//
// Cost can move between a function and the values of one of its variables without
// changing any assignment's total. What all the values of a variable must pay is a
// lower bound, and a value that must pay too much is removed. Every choice of the
// search lets more cost move, so the bound follows the search, in any order of the
// variables. Mini-buckets, in contrast, are computed once and for one order.
package softarc

import (
	"sync"

	"bucketlab/core"
	"bucketlab/core/search/internal/state"
)

// Models holds what the solvers of all threads share.
type Models []func() *model

// NewModels returns a model for each component, to be built when it is first needed.
// Each keeps about so many open nodes at most.
func NewModels(b *state.Board, openNodes int) (models Models) {
	for _, c := range b.Components {
		models = append(models, sync.OnceValue(func() *model { return newModel(b, c, openNodes/len(b.Components)) }))
	}
	return models
}

// Bytes estimates the memory for a problem's models, and for each solver with its trail.
func Bytes(p *core.Problem) (models, solver float64) {
	for f := range p.Functions {
		scope := p.FreeScope(f)
		models += 128 + 8*p.Cells(scope)
		if len(scope) == 2 {
			models += 8 * p.Cells(scope)
		}
		for _, size := range p.Sizes(scope) {
			solver += float64(192 + size*(136+4*len(scope)))
		}
	}
	return models, solver + 256*float64(len(p.Variables))
}

// A Solver has a network of its own for each component. Its exported methods are
// [state.Method]s, and each leaves the network at the root of the search.
type Solver struct {
	search   *state.Search
	models   Models
	networks []*network
}

// New returns a solver for one thread.
func New(s *state.Search, models Models) *Solver {
	return &Solver{s, models, make([]*network, len(models))}
}

// begin starts a turn. It returns nil if the root's bound leaves nothing to do.
func (s *Solver) begin(c *state.Component) *network {
	s.search.Allow(state.Unlimited)
	if s.networks[c.Index] == nil {
		s.networks[c.Index] = newNetwork(s.search, c, s.models[c.Index]())
	}
	if n := s.networks[c.Index]; n.settleRoot() {
		return n
	}
	return nil
}

// settleRoot propagates for good, and reports whether a better assignment may exist.
func (n *network) settleRoot() bool {
	open := n.propagate()
	n.trail = n.trail[:0]
	n.report(n.bound)
	return open && !n.Halted
}

// report takes a bound on the assignments that are better than the best.
func (n *network) report(bound int64) {
	if bound >= n.limit {
		n.Raise(n.component, n.component.Cost())
	} else {
		n.Raise(n.component, min(n.unscale(bound), n.component.Cost()))
	}
}
