package cluster

import (
	"context"
	"sync"
)

// batchItems is about how many list items go in one frame.
const batchItems = 1 << 14

// An outbox queues the messages for one worker. Adding never waits, so workers
// that send to each other cannot deadlock.
type outbox struct {
	wake chan struct{}

	mu    sync.Mutex
	queue []envelope
}

func (b *outbox) add(m envelope) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.queue = append(b.queue, m)
	select {
	case b.wake <- struct{}{}:
	default:
	}
}

// take returns the next messages, or none.
func (b *outbox) take() []envelope {
	b.mu.Lock()
	defer b.mu.Unlock()
	n := 0
	for items := 0; n < len(b.queue) && items < batchItems; n++ {
		items += 1 + len(b.queue[n].Separator) + len(b.queue[n].Tables)
	}
	batch := b.queue[:n:n]
	b.queue = b.queue[n:]
	return batch
}

// drain sends messages as they come, until ctx ends.
func (b *outbox) drain(ctx context.Context, l *link, to int) error {
	for {
		select {
		case <-b.wake:
		case <-ctx.Done():
			return ctx.Err()
		}
		for batch := b.take(); len(batch) > 0; batch = b.take() {
			if err := l.send(ctx, to, func(e *encoder) { writeList(e, batch, e.envelope) }); err != nil {
				return err
			}
		}
	}
}
