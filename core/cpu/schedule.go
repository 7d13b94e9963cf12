package cpu

import (
	"context"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"

	"bucketlab/core"
)

// threadWork is the number of additions that repays waking a thread. Tests lower it.
var threadWork = 1 << 20

const (
	// batchWork is the number of additions between looks at the context.
	batchWork = 1 << 20
	pageSize  = 4 << 10
)

// eliminate shares a job's tiles among threads.
func eliminate[W core.Word](ctx context.Context, b *Backend, op core.Op) (core.Timing, error) {
	start := time.Now()
	if op.Output.Len()*op.Size <= tinyRows && ctx.Err() == nil {
		allocate := touch(core.Words[W](op.Output))
		eliminateTiny[W](op)
		return core.Timing{Allocate: allocate, Kernel: time.Since(start) - allocate}, nil
	}
	memory := newScratch()
	defer memory.close()
	j, terms := newJob[W](op, b.path, memory)
	timing := core.Timing{Setup: time.Since(start)}

	j.arrange(j.presum(ctx, terms))
	threads := max(min(b.threads, j.tiles, j.tiles*j.tileWork()/threadWork), 1)
	q := &queue{tiles: j.tiles, threads: threads}
	var helpers sync.WaitGroup
	for range threads - 1 {
		helpers.Go(func() { work(ctx, j, q) })
	}
	work(ctx, j, q)
	helpers.Wait()

	timing.Allocate = time.Duration(q.touching.Load()) / time.Duration(threads)
	timing.Kernel = time.Since(start) - timing.Setup - timing.Allocate
	return timing, ctx.Err()
}

// A queue hands out ever shorter runs of tiles. Long runs keep threads off each
// other's pages, and short ones let them finish together.
type queue struct {
	tiles, threads int
	claimed        atomic.Int64
	touching       atomic.Int64 // the threads' time in first touches
}

func (q *queue) claim() (first, end int) {
	for {
		first = int(q.claimed.Load())
		left := q.tiles - first
		end = first + min(max(left/(2*q.threads-1), q.tiles/(32*q.threads), 1), left)
		if q.claimed.CompareAndSwap(int64(first), int64(end)) {
			return first, end
		}
	}
}

func work[W core.Word](ctx context.Context, j *job[W], q *queue) {
	memory := newScratch()
	defer memory.close()
	w := newWorker(j, memory)
	batch := max(batchWork/j.tileWork(), 1)
	for first, end := q.claim(); first < end; first, end = q.claim() {
		w.seek(first)
		for ; first < end; first += batch {
			if ctx.Err() != nil {
				return
			}
			out := j.out[first*j.cells : min(first+batch, end)*j.cells]
			q.touching.Add(int64(touch(out)))
			for ; len(out) > 0; out = out[j.cells:] {
				w.compute(out[:j.cells])
				w.next()
			}
		}
	}
}

// touch makes the system supply the pages of out just before they are filled,
// so that this is timed as allocation and not as kernel.
func touch[W core.Word](out []W) time.Duration {
	start := time.Now()
	for i := 0; i < len(out); i += pageSize / int(unsafe.Sizeof(out[0])) {
		out[i] = 0
	}
	out[len(out)-1] = 0
	return time.Since(start)
}
