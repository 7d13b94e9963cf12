package coretest_test

import (
	"context"
	"testing"

	"bucketlab/core"
	"bucketlab/core/coretest"
	"bucketlab/core/reference"
)

// faulty is the reference with one thing wrong.
type faulty struct {
	reference.Backend
	spoil func(*core.Op)
}

func (f faulty) Eliminate(ctx context.Context, op core.Op) (core.Timing, error) {
	f.spoil(&op)
	return f.Backend.Eliminate(ctx, op)
}

func TestChecksCatchAFaultyBackend(t *testing.T) {
	for fault, spoil := range map[string]func(*core.Op){
		"ignores the credit":   func(op *core.Op) { op.Credit = nil },
		"drops a fourth input": func(op *core.Op) { op.Inputs, op.Credit = op.Inputs[:min(len(op.Inputs), 3)], nil },
	} {
		backend := faulty{spoil: spoil}
		if _, err := coretest.CheckBackend(t.Context(), backend, 1, 50); err == nil {
			t.Errorf("CheckBackend passes a backend that %s", fault)
		}
		if err := coretest.CheckOps(t.Context(), backend, 1, 50, 1000); err == nil {
			t.Errorf("CheckOps passes a backend that %s", fault)
		}
	}
}
