package elim

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"bucketlab/core"
	"bucketlab/core/internal/arena"
)

// Resources are what a run may use.
type Resources struct {
	Backend core.Backend
	Memory  int64 // the budget for tables, in bytes
	Pool    *Pool // optional
}

// A Run carries out a [Plan]. One goroutine may step it while others read the
// steps that are done, but nothing may read it, or its tables, once
// [Run.Close] has been called.
type Run struct {
	plan      *Plan
	resources Resources
	steps     []step
	done      atomic.Int64

	mu      sync.Mutex // held while stepping
	closed  bool
	block   arena.Block
	scratch []byte
	inputs  map[Source]*core.Table // the current bucket's functions, in scratch
	elapsed atomic.Int64           // a time.Duration
}

// A step is the outcome of one mini-bucket.
type step struct {
	message       *core.Table
	debit, credit *core.Table // nil without matching
	timing        core.Timing
}

// NewRun reserves memory for a plan, or refuses it with a [*BudgetError] before
// allocating anything. The caller must close the run.
func NewRun(plan *Plan, resources Resources) (*Run, error) {
	if err := plan.Check(resources.Memory); err != nil {
		return nil, err
	}
	start := time.Now()
	widest := 0
	for i := range plan.Buckets {
		widest = max(widest, len(plan.Buckets[i].Sources))
	}
	scratch := int(plan.ScratchBytes) + arena.Slack(widest+2)
	block, err := resources.Pool.get(scratch + int(plan.TableBytes) + arena.Slack(3*len(plan.MiniBuckets)+1) + core.TablePadding)
	if err != nil {
		return nil, core.Errorf(core.ErrLimit, "the system has no room for %s of tables: %w", core.FormatBytes(plan.PeakBytes()), err)
	}
	r := &Run{
		plan: plan, resources: resources, steps: make([]step, len(plan.MiniBuckets)),
		block: block, inputs: map[Source]*core.Table{},
	}
	memory := &arena.Arena{Free: block.Bytes}
	r.scratch = memory.Take(scratch)
	for i := range plan.MiniBuckets {
		m, s := &plan.MiniBuckets[i], &r.steps[i]
		s.message = r.newTable(memory, m.Scope)
		if shared := plan.Bucket(m.Variable).Shared; shared != nil {
			s.debit, s.credit = r.newTable(memory, shared), r.newTable(memory, shared)
		}
	}
	r.elapsed.Store(int64(plan.elapsed + time.Since(start)))
	return r, nil
}

func (r *Run) newTable(memory *arena.Arena, scope []int) *core.Table {
	p := r.plan.Problem
	return core.NewTableIn(memory.Take(int(p.Cells(scope))*core.WordSize(p.Top)), scope, p.Sizes(scope), p.Top)
}

// Plan returns the plan that the run follows.
func (r *Run) Plan() *Plan { return r.plan }

// Done returns how many of the plan's mini-buckets have been computed.
func (r *Run) Done() int { return int(r.done.Load()) }

// Finished reports whether the elimination phase is over.
func (r *Run) Finished() bool { return r.Done() == len(r.steps) }

// Progress returns the share of the planned work that is done, from 0 to 1.
func (r *Run) Progress() float64 {
	if r.Finished() {
		return 1
	}
	var work float64
	for i := range r.Done() {
		work += r.plan.MiniBuckets[i].Work
	}
	return work / r.plan.Work
}

// Step computes the next mini-bucket, if there is one. After an error,
// cancellation included, the step may be tried again.
func (r *Run) Step(ctx context.Context) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.closed {
		return errors.New("the run is closed")
	}
	if r.Finished() {
		return nil
	}
	start, i := time.Now(), r.Done()
	m, s := &r.plan.MiniBuckets[i], &r.steps[i]
	var timing core.Timing
	if bucket := r.plan.Bucket(m.Variable); i == bucket.First {
		var err error
		if timing, err = r.openBucket(ctx, bucket); err != nil {
			return err
		}
	}
	op := r.op(m.Variable, r.tables(m), s.message)
	if s.debit != nil {
		op.Inputs, op.Credit = append(op.Inputs, s.debit), s.credit
	}
	spent, err := r.resources.Backend.Eliminate(ctx, op)
	if err != nil {
		return err
	}
	timing.Add(spent)
	s.timing = timing
	r.elapsed.Add(int64(time.Since(start)))
	r.done.Add(1)
	return nil
}

// Eliminate computes all the remaining mini-buckets.
func (r *Run) Eliminate(ctx context.Context) error {
	for !r.Finished() {
		if err := r.Step(ctx); err != nil {
			return err
		}
	}
	return nil
}

// openBucket tabulates a bucket's input functions and matches its mini-buckets.
func (r *Run) openBucket(ctx context.Context, bucket *Bucket) (core.Timing, error) {
	start := time.Now()
	clear(r.inputs)
	scratch := &arena.Arena{Free: r.scratch}
	for _, s := range bucket.Sources {
		if err := ctx.Err(); err != nil {
			return core.Timing{}, err
		}
		if !s.Message {
			r.inputs[s] = r.newTable(scratch, r.plan.Scope(s))
			r.plan.Problem.Tabulate(s.Index, r.inputs[s])
		}
	}
	timing := core.Timing{Setup: time.Since(start)}
	if bucket.Shared == nil {
		return timing, nil
	}
	spent, err := r.match(ctx, bucket, scratch.Free)
	timing.Add(spent)
	return timing, err
}

// tables returns the tables of a mini-bucket of the open bucket.
func (r *Run) tables(m *MiniBucket) []*core.Table {
	tables := make([]*core.Table, len(m.Sources), len(m.Sources)+1)
	for i, s := range m.Sources {
		if s.Message {
			tables[i] = r.steps[s.Index].message
		} else {
			tables[i] = r.inputs[s]
		}
	}
	return tables
}

func (r *Run) op(x int, inputs []*core.Table, output *core.Table) core.Op {
	return core.Op{Variable: x, Size: r.plan.Problem.Variables[x].Size, Inputs: inputs, Output: output}
}

// Close frees the run's tables, after waiting for any step in progress.
func (r *Run) Close() {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.closed {
		return
	}
	r.closed = true
	for _, s := range r.steps {
		s.message.Release()
		if s.debit != nil {
			s.debit.Release()
			s.credit.Release()
		}
	}
	r.resources.Pool.put(r.block)
	r.block, r.scratch, r.inputs = arena.Block{}, nil, nil
}
