package search

import (
	"context"
	"iter"
	"math/big"
	"math/bits"
	"slices"

	"bucketlab/core"
	"bucketlab/core/elim"
)

// Count finishes an exact run and returns the number of optimal assignments,
// which is 0 if the problem is infeasible. memory is the budget in bytes for the
// run's tables and the count together; passing it is a [core.ErrLimit]. A run
// with split buckets is a [core.ErrInvalid].
//
// It goes down the pseudo-tree to mark the cells of each message that optimal
// assignments reach, then up to count for those cells alone.
func Count(ctx context.Context, run *elim.Run, memory int64) (*big.Int, error) {
	plan := run.Plan()
	if !plan.Exact() {
		return nil, core.Errorf(core.ErrInvalid, "counting needs an exact run, but z = %d splits buckets: the width is %d", plan.Z, plan.Ordering.Width)
	}
	if err := run.Eliminate(ctx); err != nil {
		return nil, err
	}
	optimum, err := run.Bound(run.Done())
	if err != nil {
		return nil, err
	}
	if optimum >= plan.Problem.Top {
		return new(big.Int), nil
	}
	c := &counter{
		ctx: ctx, run: run, plan: plan, memory: memory, free: spare(plan, memory),
		tallies: make([]tally, len(plan.MiniBuckets)),
	}
	for i := range slices.Backward(plan.MiniBuckets) {
		if err := c.mark(i); err != nil {
			return nil, err
		}
	}
	for i := range plan.MiniBuckets {
		if err := c.count(i); err != nil {
			return nil, err
		}
	}
	return c.total(), nil
}

// A tally holds, for each cell of a message that optimal assignments reach, the
// number of optimal ways to assign the variables that the message eliminated.
type tally struct {
	reached cellSet
	counts  []big.Word // width words for each reached cell, in order
	width   int
	bits    int // in the largest count
}

func (t *tally) words(rank int) []big.Word { return t.counts[rank*t.width:][:t.width] }

const wordBytes = bits.UintSize / 8

type counter struct {
	ctx     context.Context
	run     *elim.Run
	plan    *elim.Plan
	memory  int64
	free    float64 // bytes
	tallies []tally // by message
}

// mark passes the reached cells of message i on to the messages in its bucket.
func (c *counter) mark(i int) error {
	if len(c.plan.MiniBuckets[i].Scope) == 0 {
		c.tallies[i].reached.add(0)
	}
	b, err := c.open(i)
	if err != nil || len(b.messages) == 0 {
		return err
	}
	for cell := range c.tallies[i].reached.all() {
		for value := range b.best(cell) {
			for k := range b.messages {
				f := &b.messages[k]
				c.free -= float64(c.tallies[f.message].reached.add(f.cell(value)))
			}
		}
		if err := c.check(b.reads); err != nil {
			return err
		}
	}
	return nil
}

// count fills in the tally of message i from those in its bucket, and frees them.
func (c *counter) count(i int) error {
	b, err := c.open(i)
	if err != nil {
		return err
	}
	t, most := &c.tallies[i], bits.Len(uint(len(b.sums)))
	for _, f := range b.messages {
		most += c.tallies[f.message].bits
	}
	t.width = (most + bits.UintSize - 1) / bits.UintSize
	words := t.reached.number() * t.width
	c.free -= float64(words) * wordBytes
	if err := c.check(0); err != nil {
		return err
	}
	t.counts = make([]big.Word, words)
	var sum, ways big.Int
	product, scratch, rank := new(big.Int), new(big.Int), 0
	for cell := range t.reached.all() {
		sum.SetUint64(0)
		for value := range b.best(cell) {
			product.SetUint64(1)
			for k := range b.messages {
				f := &b.messages[k]
				below := &c.tallies[f.message]
				ways.SetBits(below.words(below.reached.rank(f.cell(value))))
				product, scratch = scratch.Mul(product, &ways), product
			}
			sum.Add(&sum, product)
		}
		copy(t.words(rank), sum.Bits())
		t.bits, rank = max(t.bits, sum.BitLen()), rank+1
		if err := c.check(b.reads); err != nil {
			return err
		}
	}
	for _, f := range b.messages {
		c.free += float64(len(c.tallies[f.message].counts)) * wordBytes
		c.tallies[f.message] = tally{}
	}
	return nil
}

// check enforces the budget, and looks at the context once in many reads.
func (c *counter) check(reads int) error {
	if c.free < 0 {
		return core.Errorf(core.ErrLimit, "counting needs more than the memory budget of %s, of which the tables take %s",
			core.FormatBytes(float64(c.memory)), core.FormatBytes(c.plan.PeakBytes()))
	}
	if reads%1024 == 0 {
		return c.ctx.Err()
	}
	return nil
}

// total multiplies the counts of the pseudo-forest's trees.
func (c *counter) total() *big.Int {
	p, total := c.plan.Problem, big.NewInt(1)
	for _, x := range c.plan.Ordering.Roots {
		if bucket := c.plan.Bucket(x); len(bucket.Sources) > 0 {
			total.Mul(total, new(big.Int).SetBits(c.tallies[bucket.First].counts))
		} else if _, observed := p.Evidence[x]; !observed {
			total.Mul(total, big.NewInt(int64(p.Variables[x].Size)))
		}
	}
	return total
}

// An openBucket finds the best values for cells of its message.
type openBucket struct {
	factors  []factor
	messages []factor // the end of factors
	top      core.Cost
	sizes    []int // of the message's scope
	tuple    path  // the values of that scope in the cell last read
	last     int
	reads    int
	sums     []core.Cost
}

func (c *counter) open(i int) (*openBucket, error) {
	p, m := c.plan.Problem, &c.plan.MiniBuckets[i]
	b := &openBucket{
		top: p.Top, sizes: p.Sizes(m.Scope), tuple: make(path, len(m.Scope)),
		sums: make([]core.Cost, p.Variables[m.Variable].Size),
	}
	place, inputs := func(x int) int { return slices.Index(m.Scope, x) }, 0
	for _, s := range c.plan.Bucket(m.Variable).Sources {
		if !s.Message {
			b.factors, inputs = append(b.factors, newFactor(tabulate(c.plan, s.Index), place)), inputs+1
			continue
		}
		table, err := c.run.Message(s.Index)
		if err != nil {
			return nil, err
		}
		f := newFactor(table, place)
		f.message = s.Index
		b.factors = append(b.factors, f)
	}
	b.messages = b.factors[inputs:]
	return b, c.ctx.Err()
}

// best yields the values that reach the least cost in a cell. Cells must come in
// ascending order: adding the difference to the tuple spares most divisions.
func (b *openBucket) best(cell int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for k, carry := len(b.tuple)-1, cell-b.last; carry > 0; k-- {
			carry += int(b.tuple[k])
			b.tuple[k], carry = int32(carry%b.sizes[k]), carry/b.sizes[k]
		}
		b.last, b.reads = cell, b.reads+1
		sumRows(b.sums, 0, b.factors, b.tuple, b.top)
		least := slices.Min(b.sums)
		for value, sum := range b.sums {
			if sum == least && !yield(value) {
				return
			}
		}
	}
}
