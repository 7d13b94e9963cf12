package cluster

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"regexp"
	"sync"

	"github.com/nats-io/nats.go"
	"golang.org/x/sync/errgroup"

	"bucketlab/core"
)

// A Worker describes a process that hosts agents.
type Worker struct {
	Name    string `json:"name"`
	Backend string `json:"backend"`
	Device  string `json:"device"`
	Memory  int64  `json:"memory_bytes"` // bytes for tables that other runs had not reserved
}

// ServeOptions say what a worker offers.
type ServeOptions struct {
	Name    string
	Backend core.Backend
	Memory  int64        // for the tables of all its runs together
	Log     *slog.Logger // optional
}

// Serve hosts the agents of any coordinator on the connection, several runs at a
// time if they fit. It returns ctx's error when that ends, or an error when the
// connection closes; by then its runs have ended and their memory is free.
func Serve(ctx context.Context, nc *nats.Conn, options ServeOptions) error {
	if options.Log == nil {
		options.Log = slog.New(slog.DiscardHandler)
	}
	w := &worker{ServeOptions: options, nc: nc, id: rand.Text(), sessions: map[string]*session{}}
	w.Memory = min(w.Memory, maxMemory)
	commands, err := nc.SubscribeSync(workerSubject(w.id))
	if err != nil {
		return err
	}
	defer unsubscribe(commands)
	calls, err := nc.SubscribeSync(rollCallSubject)
	if err != nil {
		return err
	}
	defer unsubscribe(calls)
	w.Log.Info("ready", "name", w.Name, "backend", w.Backend.Name(), "device", w.Backend.Device(), "memory", core.FormatBytes(float64(w.Memory)))

	defer w.running.Wait()
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return answer(ctx, calls, w.offer) })
	group.Go(func() error { return answer(ctx, commands, func(data []byte) status { return w.obey(ctx, data) }) })
	return group.Wait()
}

// answer replies to requests in JSON.
func answer[T any](ctx context.Context, sub *nats.Subscription, reply func(request []byte) T) error {
	for {
		m, err := next(ctx, sub)
		if err != nil {
			return err
		}
		data, err := json.Marshal(reply(m.Data))
		if err != nil {
			return err
		}
		_ = m.Respond(data) // if this fails the request comes again
	}
}

type worker struct {
	ServeOptions
	nc      *nats.Conn
	id      string
	running sync.WaitGroup

	mu       sync.Mutex
	sessions map[string]*session // by run
	reserved int64
}

// maxSessions bounds what runs that reserve no memory can cost.
const maxSessions = 256

var runPattern = regexp.MustCompile(`^[A-Z2-7]{1,64}$`)

func (w *worker) offer([]byte) offer {
	w.mu.Lock()
	defer w.mu.Unlock()
	return offer{version, w.id, Worker{w.Name, w.Backend.Name(), w.Backend.Device(), w.Memory - w.reserved}}
}

func (w *worker) obey(ctx context.Context, data []byte) status {
	var c command
	if json.Unmarshal(data, &c) != nil {
		return failure(errMalformed)
	}
	w.mu.Lock()
	s := w.sessions[c.Run]
	w.mu.Unlock()
	switch {
	case c.Verb == verbLeave:
		if s != nil {
			s.leave()
		}
		return status{}
	case s != nil:
		return s.poll()
	case c.Verb != verbJoin:
		return failure(errors.New("it has left the run"))
	}
	if err := w.join(ctx, c); err != nil {
		w.Log.Warn("refused a run", "error", err)
		return failure(err)
	}
	return status{}
}

// join reserves a run's memory and starts its session.
func (w *worker) join(ctx context.Context, c command) error {
	if !runPattern.MatchString(c.Run) || c.Workers > MaxWorkers || c.Member < 0 || c.Member >= c.Workers ||
		c.Memory.Tables < 0 || c.Memory.Scratch < 0 {
		return errMalformed
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	need := float64(c.Memory.Tables) + float64(c.Memory.Scratch)
	if free := float64(w.Memory - w.reserved); need > free {
		return core.Errorf(core.ErrLimit, "the run needs %s for tables, and only %s of the memory budget is free",
			core.FormatBytes(need), core.FormatBytes(free))
	}
	if len(w.sessions) == maxSessions {
		return fmt.Errorf("it is in %d runs already", maxSessions)
	}
	s, err := newSession(ctx, w, c)
	if err != nil {
		return err
	}
	w.sessions[c.Run], w.reserved = s, w.reserved+int64(need)
	w.Log.Info("joined a run", "run", c.Run, "memory", core.FormatBytes(need))
	w.running.Go(func() {
		s.run()
		w.mu.Lock()
		defer w.mu.Unlock()
		delete(w.sessions, c.Run)
		w.reserved -= int64(need)
		close(s.ended)
	})
	return nil
}
