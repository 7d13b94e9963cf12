package cpu_test

import (
	"context"
	"errors"
	"testing"

	"bucketlab/core"
	"bucketlab/core/coretest"
	"bucketlab/core/cpu"
)

func eachPath(t *testing.T, threads int, test func(*testing.T, core.Backend)) {
	t.Helper()
	for _, path := range cpu.Paths() {
		backend, err := cpu.New(cpu.Options{Path: path, Threads: threads})
		if err != nil {
			t.Fatal(err)
		}
		t.Run(backend.Device(), func(t *testing.T) { test(t, backend) })
	}
}

func TestRunsMatchTheReference(t *testing.T) {
	eachPath(t, 2, func(t *testing.T, backend core.Backend) {
		if tables, err := coretest.CheckBackend(t.Context(), backend, 1, 100); err != nil || tables < 1000 {
			t.Errorf("after %d tables: %v", tables, err)
		}
	})
}

func TestOpsMatchTheReference(t *testing.T) {
	eachPath(t, 1, func(t *testing.T, backend core.Backend) {
		if err := coretest.CheckOps(t.Context(), backend, 1, 500, 1<<16); err != nil {
			t.Error(err)
		}
	})
}

func TestThreadsChangeNothing(t *testing.T) {
	defer cpu.ShareSmallJobs()()
	for _, threads := range []int{2, 3, 16} {
		eachPath(t, threads, func(t *testing.T, backend core.Backend) {
			if err := coretest.CheckOps(t.Context(), backend, uint64(threads), 60, 1<<17); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestCancellationLeavesTheOutputAlone(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	eachPath(t, 2, func(t *testing.T, backend core.Backend) {
		out := core.NewTable([]int{1}, []int{1000}, 9)
		out.Set(0, 7)
		_, err := backend.Eliminate(ctx, core.Op{Size: 2, Output: out})
		if !errors.Is(err, context.Canceled) || out.At(0) != 7 {
			t.Errorf("error %v, first cell %d", err, out.At(0))
		}
	})
}

func TestAnUnknownPathIsRefused(t *testing.T) {
	if _, err := cpu.New(cpu.Options{Path: "mmx"}); !errors.Is(err, core.ErrInvalid) {
		t.Errorf("got %v", err)
	}
}
