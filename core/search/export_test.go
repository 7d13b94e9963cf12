package search

import (
	"context"

	"bucketlab/core"
	"bucketlab/core/elim"
)

// Alone gives one method some turns on a finished run, so that no other covers for it.
func Alone(ctx context.Context, run *elim.Run, name string, turns int, cacheBytes int64) (bound, cost core.Cost, assignment []int) {
	w := &watch{ctx: context.Background()}
	s, err := newSearcher(run, w)
	if err != nil {
		panic(err)
	}
	w.ctx = ctx
	s.brancher.cache = newCache(cacheBytes)
	defer s.brancher.cache.close()
	m := &method{turn: map[string]func(*component){
		"prove": s.prove, "widen": s.widen, "repair": s.repair, "check": s.check, "anneal": s.anneal,
		"diffuse": s.diffuse, "diffuse and check": func(c *component) {
			if s.diffuse(c); c.bound < c.cost {
				s.check(c)
			}
		},
	}[name]}
	for ; s.update() && turns > 0; turns-- {
		s.round(m)
	}
	return w.Bound, w.Cost, s.best
}
