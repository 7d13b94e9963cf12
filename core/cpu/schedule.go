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

// A tiler computes tiles of the output, on one thread.
type tiler[W core.Word] interface {
	seek(tile int)
	next()
	compute(out []W)
}

// A schedule shares the tiles of an output among threads.
type schedule[W core.Word] struct {
	out      []W
	cells    int // in a tile
	tileWork int // at most so many additions in a tile
	newTiler func(*scratch) tiler[W]

	threads  int
	claimed  atomic.Int64 // tiles
	touching atomic.Int64 // the threads' time in first touches
}

// run fills the output, and returns the part of its wall time that first touches took.
func (s *schedule[W]) run(ctx context.Context, threads int) (allocating time.Duration) {
	s.threads = max(min(threads, s.tiles(), s.tiles()*s.tileWork/threadWork), 1)
	var helpers sync.WaitGroup
	for range s.threads - 1 {
		helpers.Go(func() { s.work(ctx) })
	}
	s.work(ctx)
	helpers.Wait()
	return time.Duration(s.touching.Load()) / time.Duration(s.threads)
}

func (s *schedule[W]) tiles() int { return len(s.out) / s.cells }

// claim hands out ever shorter runs of tiles. Long runs keep threads off each
// other's pages, and short ones let them finish together.
func (s *schedule[W]) claim() (first, end int) {
	for {
		first = int(s.claimed.Load())
		left := s.tiles() - first
		end = first + min(max(left/(2*s.threads-1), s.tiles()/(32*s.threads), 1), left)
		if s.claimed.CompareAndSwap(int64(first), int64(end)) {
			return first, end
		}
	}
}

func (s *schedule[W]) work(ctx context.Context) {
	first, end := s.claim()
	if first == end {
		return
	}
	memory := newScratch()
	defer memory.close()
	t := s.newTiler(memory)
	batch := max(batchWork/s.tileWork, 1)
	for ; first < end; first, end = s.claim() {
		t.seek(first)
		for ; first < end; first += batch {
			if ctx.Err() != nil {
				return
			}
			out := s.out[first*s.cells : min(first+batch, end)*s.cells]
			s.touching.Add(int64(touch(out)))
			for ; len(out) > 0; out = out[s.cells:] {
				t.compute(out[:s.cells])
				t.next()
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
