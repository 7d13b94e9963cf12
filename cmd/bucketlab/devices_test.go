package main

import (
	"context"
	"strings"
	"testing"

	"bucketlab/core"
	"bucketlab/core/reference"
)

// offByOne spoils the last cell of large tables.
type offByOne struct{ reference.Backend }

func (b offByOne) Eliminate(ctx context.Context, op core.Op) (core.Timing, error) {
	timing, err := b.Backend.Eliminate(ctx, op)
	if last := op.Output.Len() - 1; last > 100 {
		op.Output.Set(last, op.Output.At(last)^1)
	}
	return timing, err
}

func TestCheckFindsAWrongCell(t *testing.T) {
	if _, err := checkBackend(t.Context(), offByOne{}, 1); err == nil || !strings.Contains(err.Error(), "but should be") {
		t.Errorf("got %v", err)
	}
}
