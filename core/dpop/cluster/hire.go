package cluster

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"bucketlab/core"
	"bucketlab/core/dpop/internal/agent"
)

// maxFailures is how often in a row a worker may fail before a run of slices does without it.
const maxFailures = 3

// A hand is a worker that a run of slices has heard from.
type hand struct {
	offer
	working    bool
	passedOver bool // and a warning has said why
	failures   int  // since it last sent a tally
	slices     int64
	computedOn label   // as of its last tally
	passed     float64 // slices of the range in progress
}

// keepHiring invites the first workers, and then those that answer a roll call each second.
func (r *sliceRun) keepHiring(ctx context.Context, group *errgroup.Group, offers []offer) error {
	sub, err := r.nc.SubscribeSync(r.nc.NewInbox())
	if err != nil {
		return err
	}
	defer unsubscribe(sub)
	for staffed := time.Now(); ; {
		if r.hire(ctx, group, offers) > 0 {
			staffed = time.Now()
		} else if time.Since(staffed) >= r.options.Wait {
			return r.unstaffed()
		}
		if err := sleep(ctx, retryAfter-pollEvery); err != nil {
			return err
		}
		heard := map[string]offer{}
		if err := callRoll(ctx, r.nc, sub, heard, pollEvery); err != nil {
			return err
		}
		offers = slices.SortedFunc(maps.Values(heard), roomiestFirst)
	}
}

func (r *sliceRun) unstaffed() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.lastLoss != nil {
		return fmt.Errorf("no worker is left; the last was %w", r.lastLoss)
	}
	return core.Errorf(core.ErrLimit, "no worker has the %s free that a slice needs", core.FormatBytes(float64(r.need)))
}

// hire employs those that can help, and returns how many are at work.
func (r *sliceRun) hire(ctx context.Context, group *errgroup.Group, offers []offer) (working int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, h := range r.joined {
		if h.working {
			working++
		}
	}
	for _, o := range offers {
		h := cmp.Or(r.hands[o.ID], &hand{offer: o})
		r.hands[o.ID] = h
		again := slices.Contains(r.joined, h)
		switch {
		case h.working || h.failures >= maxFailures || len(r.members) == MaxWorkers || working == cmp.Or(r.options.Workers, MaxWorkers):
		case o.Version != version:
			r.passOver(h, fmt.Sprintf("it speaks version %d of the protocol, not %d", o.Version, version))
		case o.Memory < r.need && !again: // one that has failed still holds what it reserved for this run
			r.passOver(h, fmt.Sprintf("it has %s free, and a slice needs %s", core.FormatBytes(float64(o.Memory)), core.FormatBytes(float64(r.need))))
		default:
			member := len(r.members)
			if !again {
				h.offer, r.joined = o, append(r.joined, h)
			}
			h.working, r.members, working = true, append(r.members, h), working+1
			group.Go(func() error { return r.employ(ctx, h, member, again) })
		}
	}
	return working
}

func (r *sliceRun) passOver(h *hand, why string) {
	if !h.passedOver {
		r.warn("worker %s is not used: %s", h.Name, why)
	}
	h.passedOver = true
}

// employ lasts until the worker is lost, which is no error of the run's.
func (r *sliceRun) employ(ctx context.Context, h *hand, member int, again bool) error {
	if again {
		_, _ = r.ask(ctx, h.offer, command{Verb: verbLeave}) // joining will show what is wrong
	}
	_, loss := r.ask(ctx, h.offer, command{
		Verb: verbJoin, Member: member, Workers: MaxWorkers, Slices: true, Best: r.best(),
		Memory: agent.Memory{Tables: r.need}, NoBucket: r.link.store.whyMissing(),
	})
	if loss == nil {
		group, employed := errgroup.WithContext(ctx)
		group.Go(func() error { return r.link.send(employed, member, func(e *encoder) { e.bytes(r.frame) }) })
		group.Go(func() error { return r.watch(employed, h) })
		loss = group.Wait()
	}
	if !blamesWorker(loss) {
		return loss
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	h.working, h.passed, h.failures, r.lastLoss = false, 0, h.failures+1, loss
	if h.failures == 1 {
		r.warn("%v; its slices go to the others", loss)
	}
	return nil
}

func (r *sliceRun) best() *core.Cost {
	r.mu.Lock()
	defer r.mu.Unlock()
	return new(r.ledger.total.Cost)
}

// watch polls a worker, telling it the best cost, until it fails or ctx ends.
func (r *sliceRun) watch(ctx context.Context, h *hand) error {
	for {
		s, err := r.ask(ctx, h.offer, command{Verb: verbPoll, Best: r.best()})
		if err != nil {
			return err
		}
		r.mu.Lock()
		h.passed = s.Passed
		r.showProgress()
		r.mu.Unlock()
		if err := sleep(ctx, pollEvery); err != nil {
			return err
		}
	}
}
