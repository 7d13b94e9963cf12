package cluster

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"bucketlab/core/cutset"
)

// SliceOptions adjust [Team.RunSlices]. Its calls of Progress and Warn come one at a time.
type SliceOptions struct {
	Workers int           // the most at a time; 0 takes all that come
	Wait    time.Duration // for another worker, when none is left
	// Source returns what the workers' [Loader] makes the problem from. It is needed,
	// and called, only if the problem has formulas that are too large to list.
	Source   func() ([]byte, error)
	Progress func(passed float64) // optional: told how many slices are done
	Warn     func(message string) // optional: told of workers that are lost or passed over
}

// A SliceResult is what workers made of some slices.
type SliceResult struct {
	Tally           *cutset.Tally
	Workers         []SliceWorker // in the order in which they joined
	Backend, Device string        // those of the workers
}

// A SliceWorker is a worker with its part in a run of slices.
type SliceWorker struct {
	Worker
	Slices int64 `json:"slices"` // computed or skipped, and counted
}

// RunSlices computes all the slices of a plan on the team, and on any worker with
// enough memory that comes later. The slices of a worker that is lost go to the
// others. If ctx ends, the result has the ranges that were merged by then, beside the error.
func (t *Team) RunSlices(ctx context.Context, plan *cutset.Plan, options SliceOptions) (*SliceResult, error) {
	source, err := sourceFor(plan.Problem, options.Source)
	if err != nil {
		return nil, err
	}
	var frame bytes.Buffer
	(&encoder{w: &frame}).slicedPlan(plan, source)
	c, err := newCoordinator(t.nc, MaxWorkers)
	if err != nil {
		return nil, err
	}
	r := &sliceRun{
		coordinator: c, options: options, frame: frame.Bytes(), need: int64(math.Ceil(plan.Slice.PeakBytes())),
		ledger: newLedger(plan, divide(plan, len(t.offers))), hands: map[string]*hand{},
	}
	err = r.conduct(ctx, t.offers)
	var hired []offer
	for _, h := range r.joined {
		hired = append(hired, h.offer)
	}
	leftover, err := r.disband(ctx, hired, err)
	if leftover != nil {
		r.warn("%v", leftover)
	}
	if err != nil && ctx.Err() == nil {
		return nil, err
	}
	return r.result(), err
}

// A sliceRun is the coordinator's side of one call of RunSlices.
type sliceRun struct {
	*coordinator
	options SliceOptions
	frame   []byte // the problem and its recipe
	need    int64  // bytes of a worker's memory

	mu       sync.Mutex
	ledger   *ledger
	hands    map[string]*hand // by ID
	joined   []*hand
	members  []*hand // by number in the run; a worker that joins again gets another
	lastLoss error
}

// conduct returns when every range is in, or at a failure that no other worker can make up for.
func (r *sliceRun) conduct(ctx context.Context, first []offer) error {
	presence, err := r.nc.SubscribeSync(presenceSubject(r.link.run))
	if err != nil {
		return err
	}
	defer unsubscribe(presence)
	q, err := createQueue(ctx, r.link.store.js, r.link.run)
	if err != nil {
		return err
	}
	r.link.store.create(ctx, float64(len(first)+1)*(float64(len(r.frame))+tallyBytes(r.ledger.plan)))
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return answer(ctx, presence, func([]byte) status { return status{} }) })
	group.Go(func() error { return q.keep(ctx, r.ledger.ranges) })
	group.Go(func() error { return r.link.receive(ctx, r.collect) })
	group.Go(func() error { return r.keepHiring(ctx, group, first) })
	if err := group.Wait(); !errors.Is(err, errFinished) {
		return err
	}
	return nil
}

func (r *sliceRun) collect(from int, body *bufio.Reader) error {
	d := newDecoder(body, int64(2*tallyBytes(r.ledger.plan))+maxLabelBytes)
	index, tally, label := d.int(), d.tally(), d.label()
	if err := d.end(); err != nil {
		return err
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if from >= len(r.members) {
		return fmt.Errorf("%w: it is from no worker", errMalformed)
	}
	h := r.members[from]
	counted, err := r.ledger.enter(index, tally)
	if err != nil {
		return fmt.Errorf("worker %s: %w", h.Name, err)
	}
	h.slices, h.passed, h.failures = h.slices+counted, 0, 0
	h.computedOn = label
	r.showProgress()
	if r.ledger.complete() {
		return errFinished
	}
	return nil
}

// showProgress and warn need the lock, while workers are at work.
func (r *sliceRun) showProgress() {
	if r.options.Progress == nil {
		return
	}
	passed := float64(r.ledger.passed)
	for _, h := range r.joined {
		passed += h.passed
	}
	r.options.Progress(min(passed, float64(r.ledger.plan.Slices)))
}

func (r *sliceRun) warn(format string, args ...any) {
	if r.options.Warn != nil {
		r.options.Warn(fmt.Sprintf(format, args...))
	}
}

func (r *sliceRun) result() *SliceResult {
	result := &SliceResult{Tally: r.ledger.total}
	var backends, devices []string
	for _, h := range r.joined {
		w := SliceWorker{h.Worker, h.slices}
		w.Backend, w.Device = cmp.Or(h.computedOn.backend, w.Backend), cmp.Or(h.computedOn.device, w.Device)
		result.Workers = append(result.Workers, w)
		backends, devices = append(backends, w.Backend), append(devices, w.Device)
	}
	result.Backend, result.Device = distinct(backends), distinct(devices)
	return result
}
