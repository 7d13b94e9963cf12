package cluster

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"sync"

	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/errgroup"

	"bucketlab/core"
	"bucketlab/core/cutset"
	"bucketlab/core/elim"
)

// A slicer is one worker's part in a run of slices. It takes ranges from the queue.
type slicer struct {
	command // the one that started it
	link    *link
	options ServeOptions

	mu     sync.Mutex
	best   *core.Cost     // the least that the coordinator has told of
	runner *cutset.Runner // nil between ranges
	before float64        // slices that the runner had passed when its range began
}

func (s *slicer) work(ctx context.Context) error {
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error {
		started := false
		return s.link.receive(ctx, func(from int, body *bufio.Reader) error {
			if from != s.Workers || started {
				return fmt.Errorf("%w: it is not the coordinator's one frame", errMalformed)
			}
			started = true
			plan, err := newDecoder(body, s.options.Memory).slicedPlan(ctx, s.options.Loader)
			if err == nil {
				group.Go(func() error { return s.serve(ctx, plan) })
			}
			return err
		})
	})
	return group.Wait()
}

func (s *slicer) serve(ctx context.Context, plan *cutset.Plan) error {
	runner, err := cutset.NewRunner(plan, elim.Resources{Backend: s.options.Backend, Memory: s.Memory.Tables})
	if err != nil {
		return err
	}
	defer runner.Close()
	q, err := openQueue(ctx, s.link.store.js, s.Run)
	if err != nil {
		return err
	}
	for {
		m, err := q.pull(ctx)
		if err != nil {
			return err
		}
		if err := s.compute(ctx, runner, m); err != nil {
			_ = m.Nak() // without it, the range only comes to another worker later
			return err
		}
		_ = m.Ack() // without it, the range is done again, and its tally dropped
	}
}

// compute returns once the coordinator has the tally of a range.
func (s *slicer) compute(ctx context.Context, runner *cutset.Runner, m jetstream.Msg) error {
	var r sliceRange
	if json.Unmarshal(m.Data(), &r) != nil {
		return fmt.Errorf("%w: it is not a range of slices", errMalformed)
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go func() {
		for sleep(ctx, retryAfter) == nil {
			_ = m.InProgress() // the next may get through
		}
	}()
	s.setRunner(runner)
	tally, err := runner.Run(ctx, r.First, r.End)
	s.setRunner(nil)
	if err != nil {
		return err
	}
	return s.link.send(ctx, s.Workers, func(e *encoder) {
		e.int(r.Index)
		e.tally(tally)
		e.label(labelOf(s.options.Backend))
	})
}

func (s *slicer) setRunner(runner *cutset.Runner) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.runner = runner
	if runner != nil {
		s.before = runner.Passed()
		s.offerBest()
	}
}

func (s *slicer) offerBest() {
	if s.best != nil {
		s.runner.Offer(*s.best)
	}
}

func (s *slicer) poll(c command) status {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.best = c.Best
	if s.runner == nil {
		return status{}
	}
	s.offerBest()
	return status{Passed: s.runner.Passed() - s.before}
}
