// Package reference is the paper's sequential algorithm, written to be held
// against it: aggregate each input into a joint table through Equation 2, then
// eliminate the joint table's last variable. It is the oracle for the other
// backends and the baseline for their speedup.
package reference

import (
	"context"
	"slices"
	"time"

	"bucketlab/core"
)

// chunkRows bounds how much of the joint table exists at once (the paper's
// Figure 7), so that this backend fits the memory that the Plan promised.
const chunkRows = 1 << 14

// Backend is the reference backend. The zero value is ready to use.
type Backend struct{}

// Name returns "reference".
func (Backend) Name() string { return "reference" }

// Device implements [core.Backend].
func (Backend) Device() string { return "sequential" }

// Close does nothing.
func (Backend) Close() error { return nil }

// Eliminate implements [core.Backend].
func (Backend) Eliminate(ctx context.Context, op core.Op) (core.Timing, error) {
	timing, err := op.Fetch()
	if err != nil {
		return timing, err
	}
	start := time.Now()
	switch core.WordSize(op.Output.Top) {
	case 2:
		err = compute[uint16](ctx, op)
	case 4:
		err = compute[uint32](ctx, op)
	default:
		err = compute[uint64](ctx, op)
	}
	timing.Kernel = time.Since(start)
	return timing, err
}

func compute[W core.Word](ctx context.Context, op core.Op) error {
	// As in the paper, the joint table has the eliminated variable last.
	scope := append(slices.Clone(op.Output.Scope), op.Variable)
	sizes := append(slices.Clone(op.Output.Sizes), op.Size)
	var indexes []Index
	for _, t := range op.Operands() {
		indexes = append(indexes, NewIndex(t.Scope, scope, sizes))
	}

	out, top := core.Words[W](op.Output), W(op.Output.Top)
	step := min(max(chunkRows/op.Size, 1), len(out))
	buffer := make([]W, step*op.Size)
	for first := 0; first < len(out); first += step {
		chunk := out[first:min(first+step, len(out))]
		joint := buffer[:len(chunk)*op.Size]
		clear(joint)
		for j, in := range op.Inputs {
			if err := ctx.Err(); err != nil {
				return err
			}
			aggregate(joint, first*op.Size, core.Words[W](in), indexes[j], top)
		}
		if op.Credit != nil {
			refund(joint, first*op.Size, core.Words[W](op.Credit), indexes[len(op.Inputs)], top)
		}
		eliminate(chunk, joint, op.Size)
	}
	return ctx.Err()
}

// aggregate is the paper's procedure Aggregate, on the joint rows from first on.
func aggregate[W core.Word](joint []W, first int, in []W, index Index, top W) {
	for r := range joint {
		joint[r] = core.Add(joint[r], in[index.Row(first+r)], top)
	}
}

func refund[W core.Word](joint []W, first int, credit []W, index Index, top W) {
	for r := range joint {
		joint[r] = core.Refund(joint[r], credit[index.Row(first+r)], top)
	}
}

// eliminate is the paper's procedure Eliminate, writing to a table of its own.
func eliminate[W core.Word](out, joint []W, d int) {
	for r := range out {
		out[r] = slices.Min(joint[r*d : (r+1)*d])
	}
}
