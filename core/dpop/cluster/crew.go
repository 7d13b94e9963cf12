package cluster

import (
	"bufio"
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"bucketlab/core"
	"bucketlab/core/dpop/internal/agent"
)

// A crew is the agents of one run on one worker. They act one at a time, while
// other goroutines send and receive.
type crew struct {
	command // the one that started the crew
	link    *link
	backend core.Backend
	budget  int64
	inbox   chan []envelope

	share *share // set before anything is put in the inbox

	group    *errgroup.Group
	outboxes map[int]*outbox       // by worker
	clocks   map[int]time.Duration // the simulated time of each owner
	report   report

	reported, decided atomic.Int64 // how many agents have sent UTIL, and have chosen a value
}

func newCrew(c command, link *link, backend core.Backend, budget int64) *crew {
	return &crew{
		command: c, link: link, backend: backend, budget: budget, inbox: make(chan []envelope, 4),
		outboxes: map[int]*outbox{}, clocks: map[int]time.Duration{},
	}
}

func (c *crew) poll(command) status {
	return status{Decided: int(c.decided.Load()), Reported: int(c.reported.Load())}
}

func (c *crew) work(ctx context.Context) error {
	c.group, ctx = errgroup.WithContext(ctx)
	c.group.Go(func() error {
		return c.link.receive(ctx, func(from int, body *bufio.Reader) error { return c.read(ctx, from, body) })
	})
	c.group.Go(func() error { return c.act(ctx) })
	err := c.group.Wait()
	if c.share != nil && c.share.host != nil {
		c.share.host.Close()
	}
	return err
}

// read takes a frame in.
func (c *crew) read(ctx context.Context, from int, body *bufio.Reader) error {
	d := newDecoder(body, c.budget)
	var batch []envelope
	switch coordinator := from == c.Workers; {
	case coordinator && c.share == nil:
		c.share = d.share(c.command, c.backend)
		return d.end()
	case coordinator:
		for _, x := range c.share.variables {
			batch = append(batch, envelope{Message: agent.Message{Kind: agent.Start, From: x, To: x}})
		}
	case c.share == nil:
		return fmt.Errorf("%w: it came before the run began", errMalformed)
	default:
		batch = readList(d, envelopeBytes, func() envelope { return d.envelope(c.share.host, len(c.share.addresses)) })
	}
	if err := d.end(); err != nil {
		return err
	}
	select {
	case c.inbox <- batch:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// act delivers messages to the agents until ctx ends, and reports once all have decided.
func (c *crew) act(ctx context.Context) error {
	for finished := false; ; {
		select {
		case batch := <-c.inbox:
			if err := c.deliverAll(ctx, batch); err != nil {
				return err
			}
		case <-ctx.Done():
			return ctx.Err()
		}
		if !finished && len(c.report.outcomes) == len(c.share.variables) {
			finished = true
			c.report.timing, c.report.stored, c.report.label = c.share.host.Timing(), c.link.stored.Load(), labelOf(c.backend)
			if err := c.link.send(ctx, c.Workers, func(e *encoder) { e.report(&c.report) }); err != nil {
				return err
			}
		}
	}
}

// deliverAll delivers messages, and all that they lead to on this worker.
func (c *crew) deliverAll(ctx context.Context, queue []envelope) error {
	for ; len(queue) > 0; queue = queue[1:] {
		local, err := c.deliver(ctx, &queue[0])
		if err != nil {
			return err
		}
		queue = append(queue, local...)
	}
	return nil
}

// deliver lets an agent act, and returns what it sent to the others here.
func (c *crew) deliver(ctx context.Context, m *envelope) (local []envelope, err error) {
	a := c.share.agents[m.To]
	if a == nil {
		return nil, fmt.Errorf("%w: it is for variable %d, which lives elsewhere", errMalformed, m.To)
	}
	_, decided := a.Outcome()
	start := time.Now()
	sent, err := a.Handle(ctx, &m.Message)
	if err != nil {
		return nil, err
	}
	owner := c.share.addresses[m.To].owner
	now := c.advance(owner, m, time.Since(start))
	for _, message := range sent {
		agent.Count(&c.report.traffic, &message)
		out, to := envelope{message, now}, c.share.addresses[message.To]
		if to.owner != owner {
			out.arrival += c.share.latency
		}
		if to.worker == c.Member {
			local = append(local, out)
		} else {
			c.outbox(ctx, to.worker).add(out)
		}
	}
	c.reported.Store(int64(c.report.traffic.UtilMessages))
	if outcome, done := a.Outcome(); done && !decided {
		c.report.outcomes = append(c.report.outcomes, outcome)
		c.decided.Add(1)
	}
	return local, ctx.Err()
}

// advance moves an owner's simulated clock past the handling of a message.
func (c *crew) advance(owner int, m *envelope, spent time.Duration) time.Duration {
	now := max(c.clocks[owner], m.arrival) + spent
	c.clocks[owner], c.report.simulated = now, max(c.report.simulated, now)
	if m.Kind == agent.Value {
		c.report.assign += spent
	}
	return now
}

func (c *crew) outbox(ctx context.Context, worker int) *outbox {
	box := c.outboxes[worker]
	if box == nil {
		box = &outbox{wake: make(chan struct{}, 1)}
		c.outboxes[worker] = box
		c.group.Go(func() error { return box.drain(ctx, c.link, worker) })
	}
	return box
}
