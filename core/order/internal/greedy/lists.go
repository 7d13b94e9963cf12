package greedy

import "slices"

// lists is the elimination graph while it is large and sparse. No step looks
// through the neighbours of a hub on behalf of a small neighbour.
type lists struct {
	scores
	neighbours [][]int // may still name vertices that are gone
	gone       []bool
	edges      map[uint64]struct{}
	queue      *queue
}

func newLists(g [][]int, s scores, gone []bool) *lists {
	l := &lists{s, make([][]int, len(g)), gone, make(map[uint64]struct{}, 2*len(g)), newQueue(len(g))}
	for x := range g {
		l.neighbours[x] = make([]int, 0, len(g[x]))
	}
	for x := range g {
		for _, y := range g[x] {
			if y < x {
				l.join(x, y)
			}
		}
	}
	for x := range g {
		l.queue.set(x, l.key(x))
	}
	return l
}

func edge(x, y int) uint64 { return uint64(min(x, y))<<32 | uint64(max(x, y)) }

func (l *lists) adjacent(x, y int) bool {
	_, found := l.edges[edge(x, y)]
	return found
}

// remaining returns the neighbours of x that are not gone.
func (l *lists) remaining(x int) []int {
	l.neighbours[x] = slices.DeleteFunc(l.neighbours[x], func(y int) bool { return l.gone[y] })
	return l.neighbours[x]
}

// join adds an edge. It leaves the queue's keys for its two ends out of date.
func (l *lists) join(x, y int) {
	if len(l.neighbours[x]) > len(l.neighbours[y]) {
		x, y = y, x
	}
	if l.countsFill {
		var common int64
		for _, z := range l.remaining(x) {
			if l.adjacent(y, z) {
				common += l.weight[z]
				l.fill[z] -= l.weight[x] * l.weight[y]
				l.queue.set(z, l.key(z))
			}
		}
		l.fill[x] += l.weight[y] * (l.degree[x] - common)
		l.fill[y] += l.weight[x] * (l.degree[y] - common)
	}
	l.edges[edge(x, y)] = struct{}{}
	l.neighbours[x], l.neighbours[y] = append(l.neighbours[x], y), append(l.neighbours[y], x)
	l.degree[x] += l.weight[y]
	l.degree[y] += l.weight[x]
}

// joinAll makes x a neighbour of each of the others.
func (l *lists) joinAll(x int, others []int) {
	for _, y := range others {
		if x != y && !l.adjacent(x, y) {
			l.join(x, y)
		}
	}
}

func (l *lists) eliminateBest() int {
	x := l.queue.pop()
	clique := l.remaining(x)
	for i, a := range clique {
		if l.countsFill && l.fill[x] == 0 {
			break
		}
		l.joinAll(a, clique[:i])
	}
	l.remove(x)
	return x
}

// remove takes out x, whose neighbours must form a clique if fill is counted.
func (l *lists) remove(x int) {
	l.gone[x] = true
	for _, a := range l.remaining(x) {
		if l.countsFill { // x missed an edge to each neighbour of a outside the clique
			l.fill[a] -= l.weight[x] * (l.degree[a] + l.weight[a] - l.degree[x] - l.weight[x])
		}
		l.degree[a] -= l.weight[x]
		delete(l.edges, edge(x, a))
		l.queue.set(a, l.key(a))
	}
}
