// Package cpu is the tuned backend: it aggregates and eliminates in one pass, so
// the joint table never exists, in cache-sized tiles, on all cores, with AVX2 or
// AVX-512 kernels where the processor has them.
//
// The output's innermost variables form a tile, and the others are loops around
// it. Within a tile an input is one of three things:
//
//   - constant: such inputs add up to one number for each value of the eliminated
//     variable, and a value that this number forbids is skipped;
//   - contiguous: the kernel reads it where it lies;
//   - partial, lacking some of the tile's variables: it is spread over a buffer by
//     vector permutes and added to the others of its kind.
//
// Small inputs are first added up into a few contiguous ones. A sum of constant
// or partial inputs is computed again only when a loop that it depends on has
// moved. So a cell costs a few vector operations, however many small functions
// the bucket has.
//
// Where domains are large, the last two variables are instead the rows and
// columns of a min-plus matrix product, which needs no spreading.
package cpu

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"time"

	"bucketlab/core"
)

// A Path is an instruction set for the kernels. All give the same bits.
type Path string

// The paths.
const (
	Portable Path = "portable"
	AVX2     Path = "avx2"
	AVX512   Path = "avx512"
)

// Paths returns the paths that this machine can run, fastest first.
func Paths() []Path { return append(vectorPaths(), Portable) }

// Options configure a backend. The zero value uses the whole machine.
type Options struct {
	Threads int  // 0 for as many as Go may use
	Path    Path // empty for the fastest
}

// Backend is the tuned CPU backend. Make one with [New].
type Backend struct {
	threads int
	path    Path
}

// New returns a backend, or an error if this machine lacks the path.
func New(options Options) (*Backend, error) {
	b := &Backend{threads: options.Threads, path: options.Path}
	if b.threads <= 0 {
		b.threads = runtime.GOMAXPROCS(0)
	}
	if b.path == "" {
		b.path = Paths()[0]
	}
	if !slices.Contains(Paths(), b.path) {
		return nil, core.Errorf(core.ErrInvalid, "this processor cannot run the path %q; it has %v", b.path, Paths())
	}
	return b, nil
}

// Name returns "cpu".
func (*Backend) Name() string { return "cpu" }

// Device returns the path and the number of threads.
func (b *Backend) Device() string { return fmt.Sprintf("%s ×%d", b.path, b.threads) }

// Close does nothing.
func (*Backend) Close() error { return nil }

// Eliminate implements [core.Backend].
func (b *Backend) Eliminate(ctx context.Context, op core.Op) (core.Timing, error) {
	timing, err := op.Fetch()
	if err != nil {
		return timing, err
	}
	var spent core.Timing
	switch core.WordSize(op.Output.Top) {
	case 2:
		spent, err = eliminate[uint16](ctx, b, op)
	case 4:
		spent, err = eliminate[uint32](ctx, b, op)
	default:
		spent, err = eliminate[uint64](ctx, b, op)
	}
	timing.Add(spent)
	return timing, err
}

// eliminate computes an operation in the one of three ways that suits it.
func eliminate[W core.Word](ctx context.Context, b *Backend, op core.Op) (core.Timing, error) {
	var timing core.Timing
	start := time.Now()
	if op.Output.Len()*op.Size <= tinyRows && ctx.Err() == nil {
		timing.Allocate = touch(core.Words[W](op.Output))
		eliminateTiny[W](op)
	} else {
		memory := newScratch()
		defer memory.close()
		axes := axesOf(op, memory)
		if p := newPlaneJob[W](op, axes, b.path, memory); p != nil {
			timing.Setup = time.Since(start)
			timing.Allocate = p.schedule().run(ctx, b.threads)
		} else {
			j, terms := newJob[W](op, axes, b.path, memory)
			timing.Setup = time.Since(start)
			j.arrange(j.presum(ctx, terms))
			timing.Allocate = j.schedule().run(ctx, b.threads)
		}
	}
	timing.Kernel = time.Since(start) - timing.Setup - timing.Allocate
	return timing, ctx.Err()
}
