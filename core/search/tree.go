package search

import (
	"cmp"
	"context"
	"slices"

	"bucketlab/core"
	"bucketlab/core/elim"
	"bucketlab/core/order"
)

// A tree is the pseudo-tree with a run's tables hung on it.
type tree struct {
	plan   *elim.Plan
	top    core.Cost
	nodes  []node        // by variable
	inputs []*core.Table // the problem's functions
	// messages holds each message's cost under the current path. Constants are
	// there from the start, and the rest once their bucket's variable has a value.
	messages []core.Cost
	readers  []*factor // by message; nil unless it is a guess in some bucket
}

// A node is a variable, and the subproblem of the buckets at and below it. The
// subproblem's heuristic is the sum of the messages that leave it.
type node struct {
	variable, depth int
	// open counts the variables here and below that have a split bucket at or
	// below them. Where it is 0 the heuristic is exact, and nothing is searched.
	open     int
	children []*node  // the open ones, smallest first
	factors  []factor // the bucket
	guesses  []factor // the end of factors: the messages from open subproblems
	first    int      // the bucket sends messages first to end−1
	end      int
	// exits lists the messages that leave the subproblem. The largest of siblings
	// gets what the others leave over and needs no list, which keeps all short.
	exits []int
	// context indexes the subproblem in the cache, from firstKey on. A firstKey
	// of 0 means that it is not cached.
	context  []term
	firstKey uint64
	effort   int64 // of reading the bucket once

	constraints []*constraint // the problem's functions in the bucket
	arcs        []arc         // all those on the variable
	unary       []core.Cost   // what diffusion has moved from them to each value

	// A variable is on a path only once, and one method runs at a time, so a node
	// holds the state of its visit.
	sums       []core.Cost
	heuristic  core.Cost
	known      bound
	key        uint64
	lastReader *node     // for the beam: the last in preorder whose subproblem depends on this
	domain               // for forward checking
	energies   []float64 // for annealing: the cost of the variable's constraints for each value
}

func newTree(ctx context.Context, run *elim.Run) (*tree, error) {
	plan := run.Plan()
	p, o := plan.Problem, plan.Ordering
	t := &tree{
		plan: plan, top: p.Top, nodes: make([]node, len(p.Variables)),
		inputs: make([]*core.Table, len(p.Functions)), messages: make([]core.Cost, len(plan.MiniBuckets)),
		readers: make([]*factor, len(plan.MiniBuckets)),
	}
	for f := range t.inputs {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		t.inputs[f] = tabulate(plan, f)
	}
	for _, x := range o.Order {
		t.shape(x)
		if err := t.fill(run, &t.nodes[x]); err != nil {
			return nil, err
		}
	}
	for _, s := range plan.Constants {
		if s.Message {
			var err error
			if t.messages[s.Index], err = run.Cost(s, nil); err != nil {
				return nil, err
			}
		}
	}
	t.listExits()
	t.assignKeys()
	t.connect()
	return t, nil
}

func tabulate(plan *elim.Plan, f int) *core.Table {
	p, scope := plan.Problem, plan.Scope(elim.Source{Index: f})
	table := core.NewTable(scope, p.Sizes(scope), p.Top)
	p.Tabulate(f, table)
	return table
}

// shape makes the node of x, after those of its children.
func (t *tree) shape(x int) {
	o, bucket, n := t.plan.Ordering, t.plan.Bucket(x), &t.nodes[x]
	size := t.plan.Problem.Variables[x].Size
	*n = node{
		variable: x, depth: o.Depth[x], first: bucket.First, end: bucket.End,
		sums: make([]core.Cost, size), unary: make([]core.Cost, size),
	}
	for _, y := range o.Children[x] {
		if child := &t.nodes[y]; child.open > 0 {
			n.children = append(n.children, child)
			n.open += child.open
		}
	}
	if n.open > 0 || bucket.Split() {
		n.open++
	}
	slices.SortStableFunc(n.children, func(a, b *node) int { return a.open - b.open })
}

// fill gives a node its bucket.
func (t *tree) fill(run *elim.Run, n *node) error {
	var guesses []factor
	n.effort = visitEffort
	for _, s := range t.plan.Bucket(n.variable).Sources {
		n.effort += int64(len(t.plan.Scope(s)) + len(n.sums))
		if !s.Message {
			n.factors = append(n.factors, newFactor(t.inputs[s.Index], t.depth))
			continue
		}
		table, err := run.Message(s.Index)
		if err != nil {
			return err
		}
		f := newFactor(table, t.depth)
		if f.message = s.Index; t.sender(s.Index).open > 0 {
			guesses = append(guesses, f)
		} else {
			n.factors = append(n.factors, f)
		}
	}
	n.factors = append(n.factors, guesses...)
	n.guesses = n.factors[len(n.factors)-len(guesses):]
	for i := range n.guesses {
		t.readers[n.guesses[i].message] = &n.guesses[i]
	}
	return nil
}

// sent returns the cost of an open node's message under the given path.
func (t *tree) sent(message int, values path) core.Cost {
	f := t.readers[message]
	if f == nil {
		return t.messages[message]
	}
	return f.at(index(f.terms, values) + int(values[f.place])*f.stride)
}

func (t *tree) depth(x int) int { return t.plan.Ordering.Depth[x] }

func (t *tree) sender(message int) *node { return &t.nodes[t.plan.MiniBuckets[message].Variable] }

// listExits walks each message up to its bucket, past the nodes that list it.
func (t *tree) listExits() {
	o := t.plan.Ordering
	lister := make([]int, len(t.nodes)) // the nearest node at or above that keeps a list
	for _, x := range slices.Backward(o.Order) {
		lister[x] = x
		if parent := o.Parent[x]; parent != order.None && t.nodes[x].open > 0 {
			if siblings := t.nodes[parent].children; siblings[len(siblings)-1].variable == x {
				lister[x] = lister[parent]
			}
		}
	}
	for i, m := range t.plan.MiniBuckets {
		for x := lister[m.Variable]; m.To == order.None || o.Depth[x] > o.Depth[m.To]; x = lister[o.Parent[x]] {
			t.nodes[x].exits = append(t.nodes[x].exits, i)
			if o.Parent[x] == order.None {
				break
			}
		}
	}
}

// assignKeys numbers the contexts of the subproblems worth caching, the smallest
// first while keys last. A context that holds its parent's is met only through it.
func (t *tree) assignKeys() {
	p, o := t.plan.Problem, t.plan.Ordering
	var worthy []int
	contexts := make([]float64, len(t.nodes))
	for x, parent := range o.Parent {
		if t.nodes[x].open > 1 && parent != order.None && len(o.Separator[x]) <= len(o.Separator[parent]) {
			worthy, contexts[x] = append(worthy, x), p.Cells(o.Separator[x])
		}
	}
	slices.SortStableFunc(worthy, func(x, y int) int { return cmp.Compare(contexts[x], contexts[y]) })
	next := uint64(1)
	for _, x := range worthy {
		if float64(next)+contexts[x] >= keys/2 { // half, to be safe from rounding
			return
		}
		n, sizes := &t.nodes[x], p.Sizes(o.Separator[x])
		n.context, n.firstKey = termsOf(o.Separator[x], sizes, t.depth), next
		next += uint64(n.context[0].stride) * uint64(sizes[0])
	}
}

// sum adds up the current costs of some messages.
func (t *tree) sum(messages []int) core.Cost {
	var sum core.Cost
	for _, m := range messages {
		sum = core.Add(sum, t.messages[m], t.top)
	}
	return sum
}

// preorder lists n and its descendants, each subproblem in one piece and the
// smaller of siblings first.
func (t *tree) preorder(n *node, list []*node) []*node {
	list = append(list, n)
	for _, y := range t.plan.Ordering.Children[n.variable] {
		if t.nodes[y].open == 0 {
			list = t.preorder(&t.nodes[y], list)
		}
	}
	for _, child := range n.children {
		list = t.preorder(child, list)
	}
	return list
}
