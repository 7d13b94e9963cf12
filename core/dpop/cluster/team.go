package cluster

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/nats-io/nats.go"

	"bucketlab/core"
	"bucketlab/core/elim"
)

// A Team is the workers that a coordinator has chosen. They owe it nothing until
// a run starts, so it needs no closing.
type Team struct {
	nc     *nats.Conn
	offers []offer
}

// Recruit finds so many workers, preferring those with the most free memory, or
// with 0 takes all that answer. It waits at most so long for them to appear.
func Recruit(ctx context.Context, nc *nats.Conn, workers int, wait time.Duration) (*Team, error) {
	return recruit(ctx, nc, workers, wait, pollEvery)
}

// RecruitAll is [Recruit] for a caller that knows how many workers there are, having
// started them. It returns as soon as they have answered, since no better one will.
func RecruitAll(ctx context.Context, nc *nats.Conn, workers int, wait time.Duration) (*Team, error) {
	return recruit(ctx, nc, workers, wait, pollEvery/20)
}

func recruit(ctx context.Context, nc *nats.Conn, workers int, wait, round time.Duration) (*Team, error) {
	if workers < 0 || workers > MaxWorkers {
		return nil, core.Errorf(core.ErrInvalid, "a team has at most %d workers", MaxWorkers)
	}
	sub, err := nc.SubscribeSync(nc.NewInbox())
	if err != nil {
		return nil, err
	}
	defer unsubscribe(sub)
	heard := map[string]offer{}
	for deadline := time.Now().Add(wait); ; {
		if err := callRoll(ctx, nc, sub, heard, round); err != nil {
			return nil, err
		}
		offers := slices.DeleteFunc(slices.Collect(maps.Values(heard)), func(o offer) bool { return o.Version != version })
		if len(offers) >= max(workers, 1) {
			slices.SortFunc(offers, roomiestFirst)
			return &Team{nc, offers[:cmp.Or(workers, min(len(offers), MaxWorkers))]}, nil
		}
		if time.Now().After(deadline) {
			return nil, shortage(len(offers), len(heard)-len(offers), max(workers, 1), wait)
		}
	}
}

func roomiestFirst(a, b offer) int {
	return cmp.Or(cmp.Compare(b.Memory, a.Memory), cmp.Compare(a.Name, b.Name))
}

// callRoll adds the offers that come within some time.
func callRoll(ctx context.Context, nc *nats.Conn, sub *nats.Subscription, heard map[string]offer, within time.Duration) error {
	if nc.PublishRequest(rollCallSubject, sub.Subject, nil) != nil || !nc.IsConnected() {
		return errServerLost
	}
	round, cancel := context.WithTimeout(ctx, within)
	defer cancel()
	for {
		m, err := next(round, sub)
		switch {
		case round.Err() != nil:
			return ctx.Err()
		case errors.Is(err, nats.ErrNoResponders):
			continue
		case err != nil:
			return err
		}
		var o offer
		if json.Unmarshal(m.Data, &o) == nil && o.ID != "" {
			o.Memory = min(max(o.Memory, 1), maxMemory)
			o.Reserved = min(max(o.Reserved, 0), maxMemory-o.Memory)
			heard[o.ID] = o
		}
	}
}

func shortage(found, incompatible, wanted int, wait time.Duration) error {
	err := fmt.Errorf("%d of %d workers answered within %v", found, wanted, wait)
	if incompatible > 0 {
		err = fmt.Errorf("%w; %d more did not speak version %d of the protocol", err, incompatible, version)
	}
	return err
}

// Workers returns the team's workers, those with the most free memory first.
func (t *Team) Workers() []Worker {
	workers := make([]Worker, len(t.offers))
	for w, o := range t.offers {
		workers[w] = o.Worker
	}
	return workers
}

// IdleLoad is what [Team.Load] would be if no other run had reserved any memory.
func (t *Team) IdleLoad(plan *elim.Plan) float64 {
	budgets := t.budgets()
	for w, o := range t.offers {
		budgets[w] += o.Reserved
	}
	return place(plan, budgets).load()
}

func (t *Team) budgets() []int64 {
	budgets := make([]int64, len(t.offers))
	for w, o := range t.offers {
		budgets[w] = o.Memory
	}
	return budgets
}

// Load returns the fraction of its memory that the fullest worker would need for a
// plan. It is an [elim.Load], with which [elim.AutoWithin] chooses z for the team.
func (t *Team) Load(plan *elim.Plan) float64 { return place(plan, t.budgets()).load() }

// place refuses a plan that does not fit.
func (t *Team) place(plan *elim.Plan) (*placement, error) {
	placed := place(plan, t.budgets())
	w, load := placed.fullest()
	if load <= 1 {
		return placed, nil
	}
	refusal := &elim.BudgetError{Z: plan.Z, Need: placed.needs[w].total(), Budget: t.offers[w].Memory, LargestZ: plan.LargestZ(t.Load)}
	return nil, fmt.Errorf("on the fullest of %d workers, %w", len(t.offers), refusal)
}
