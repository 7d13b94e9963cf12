package search

import (
	"slices"

	"bucketlab/core"
)

// A decision is one variable's part in a solution of a subproblem. Where the
// cache stood in for a subproblem there is no value, only its least cost.
type decision struct {
	variable, value int32
	cost            core.Cost
}

const undecided = -1

// A brancher is depth-first AND/OR branch and bound.
type brancher struct {
	*tree
	*meter
	cache *cache
	path  path
	// trail is a stack of solutions: for each variable on the path, the best
	// that its subproblem has so far.
	trail     []decision
	decisions []decision // by variable, while a solution is read off
}

// or solves the subproblem of n, whose heuristic and known bound are set. If its
// least cost is under limit, or returns it and pushes a solution on the trail.
// Otherwise it returns a lower bound of at least limit. Once the meter has
// halted, the result means nothing.
func (b *brancher) or(n *node, limit core.Cost) core.Cost {
	if b.visit(n.effort); b.halted {
		return b.top
	}
	passing := b.read(n)
	least, start := b.top, len(b.trail)
	for {
		value, estimate := cheapest(n.sums)
		if estimate >= limit {
			return min(least, estimate)
		}
		n.sums[value] = b.top
		below := b.assign(n, value, passing)
		here, mark := estimate-below, len(b.trail)
		cost := core.Add(here, b.and(n, below, limit-here), b.top)
		if least = min(least, cost); cost >= limit {
			if b.trail = b.trail[:mark]; b.halted {
				return b.top
			}
			continue
		}
		if mark > start {
			b.trail = slices.Delete(b.trail, start, mark)
		}
		b.trail = append(b.trail, decision{variable: int32(n.variable), value: int32(value)})
		if limit = cost; cost <= n.known.cost {
			return cost
		}
	}
}

// and solves the independent subproblems below n, whose heuristics add up to
// below. It returns what [brancher.or] would for their sum.
func (b *brancher) and(n *node, below, limit core.Cost) core.Cost {
	b.share(n, below)
	total := below
	for _, child := range n.children {
		if child.known = (bound{cost: child.heuristic}); child.firstKey == 0 {
			continue
		}
		child.key = child.firstKey + uint64(index(child.context, b.path))
		if cached := b.cache.get(child.key); cached.cost >= child.heuristic {
			child.known = cached
			if total = core.Add(total, cached.cost-child.heuristic, b.top); total >= limit {
				return total
			}
		}
	}
	for _, child := range n.children {
		if child.known.exact {
			b.trail = append(b.trail, decision{int32(child.variable), undecided, child.known.cost})
			continue
		}
		others, before := total-child.known.cost, b.visits
		cost := b.or(child, limit-others)
		if child.firstKey != 0 && !b.halted {
			b.cache.put(child.key, bound{cost, cost < limit-others}, b.visits-before)
		}
		if total = core.Add(others, cost, b.top); total >= limit {
			break
		}
	}
	return total
}

// read sets n.sums to a lower bound on the subproblem for each value. It returns
// the part of the heuristic that passes n by, from descendants to ancestors.
func (b *brancher) read(n *node) (passing core.Cost) {
	passing = n.heuristic
	for _, sent := range b.messages[n.first:n.end] {
		passing -= sent
	}
	sumRows(n.sums, passing, n.factors, b.path, b.top)
	return passing
}

// assign extends the path, and returns the sum of the open children's heuristics.
// The value's bound must be under top, so that no sum saturates.
func (b *brancher) assign(n *node, value int, passing core.Cost) (below core.Cost) {
	b.path[n.depth] = int32(value)
	below = passing
	for i := range n.guesses {
		f := &n.guesses[i]
		cost := f.at(f.cell(value))
		b.messages[f.message] = cost
		below += cost
	}
	return below
}

// share sets the heuristics of n's children from their sum.
func (b *brancher) share(n *node, below core.Cost) {
	for i, child := range n.children {
		if child.heuristic = below; i < len(n.children)-1 {
			child.heuristic = b.sum(child.exits)
			below -= child.heuristic
		}
	}
}

func cheapest(sums []core.Cost) (value int, least core.Cost) {
	least = sums[0]
	for v, sum := range sums {
		if sum < least {
			value, least = v, sum
		}
	}
	return value, least
}

// solve returns what [brancher.or] does for a root, whose cost is at least floor.
func (b *brancher) solve(root *node, floor, limit core.Cost) core.Cost {
	b.trail = b.trail[:0]
	root.heuristic, root.known = b.sum(root.exits), bound{cost: floor}
	return b.or(root, limit)
}

// readOff writes the solution on the trail into an assignment, for the open
// variables at and below n. Subproblems that came from the cache are solved again,
// which is quick now that their costs are known.
func (b *brancher) readOff(n *node, assignment []int) {
	b.unload()
	if d := b.decisions[n.variable]; d.value == undecided {
		n.known = bound{cost: d.cost}
		if b.or(n, d.cost+1); b.halted {
			return
		}
		b.unload()
	}
	value := int(b.decisions[n.variable].value)
	assignment[n.variable] = value
	b.share(n, b.assign(n, value, b.read(n)))
	for _, child := range n.children {
		if b.readOff(child, assignment); b.halted {
			return
		}
	}
}

func (b *brancher) unload() {
	for _, d := range b.trail {
		b.decisions[d.variable] = d
	}
	b.trail = b.trail[:0]
}
