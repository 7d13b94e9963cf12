package search

import (
	"math/bits"
	"slices"

	"bucketlab/core"
)

// A candidate extends one of a beam's partial assignments by a value.
type candidate struct {
	estimate core.Cost // a lower bound on its completions
	hash     uint64    // of the values that later buckets read
	link
}

// A link says which partial assignment of the level above got which value.
type link struct{ parent, value int32 }

// before breaks ties by hash, which keeps a beam of equals varied.
func (a *candidate) before(b *candidate) bool {
	return a.estimate < b.estimate || a.estimate == b.estimate && a.hash < b.hash
}

// A beam assigns the open variables in preorder, keeping the most promising
// partial assignments. It never backtracks, so its time is linear in the
// variables however deep the tree is.
type beam struct {
	*searcher
	width, height int
	cutoff        core.Cost // estimates from here on are dropped
	states        []candidate
	paths, spare  path // height values for each state
	candidates    []candidate
	seen          []int32 // by hash: a place in candidates, which may be stale
}

// beamBytes is the memory for each unit of a beam's width.
func (s *searcher) beamBytes(c *component) int64 {
	return int64(8*c.root().open + 8*s.plan.Ordering.Height + 128)
}

// widen runs a beam twice as wide as the component's last, as memory allows.
func (s *searcher) widen(c *component) {
	c.beamWidth = int(max(min(2*int64(c.beamWidth), s.room.beam/s.beamBytes(c), 1<<24), 2))
	height := s.plan.Ordering.Height
	b := &beam{
		searcher: s, width: c.beamWidth, height: height,
		states: []candidate{{estimate: s.sum(c.root().exits)}},
		paths:  make(path, c.beamWidth*height), spare: make(path, c.beamWidth*height),
		seen: make([]int32, 2<<bits.Len(uint(c.beamWidth))),
	}
	s.allow(unlimited)
	b.run(c)
}

func (b *beam) run(c *component) {
	open := slices.DeleteFunc(slices.Clone(c.nodes), func(n *node) bool { return n.open == 0 })
	for _, n := range open {
		n.lastReader = n
		for _, x := range b.plan.Ordering.Separator[n.variable] {
			b.nodes[x].lastReader = n
		}
	}
	var live []*node // assigned, and read by a later bucket
	links, salt := make([]link, len(open)*b.width), b.rng.Uint64()
	for level, n := range open {
		live = slices.DeleteFunc(live, func(a *node) bool { return a.lastReader == n })
		b.cutoff = c.cost
		if b.expand(n, live, salt); b.halted || len(b.candidates) == 0 {
			return
		}
		b.advance(n, live, links[level*b.width:])
		if n.lastReader != n {
			live = append(live, n)
		}
	}
	state := int32(0) // nothing is live, so all states have merged
	for level, n := range slices.Backward(open) {
		l := links[level*b.width+int(state)]
		b.draft[n.variable], state = int(l.value), l.parent
	}
	b.offer(c, b.draft)
}

// expand finds the best extensions of the states by a value of n.
func (b *beam) expand(n *node, live []*node, salt uint64) {
	b.candidates = b.candidates[:0]
	for i := 0; i < len(b.states) && !b.halted; i++ {
		values, estimate := b.paths[i*b.height:][:b.height], b.states[i].estimate
		for m := n.first; m < n.end; m++ {
			estimate -= b.sent(m, values)
		}
		sumRows(n.sums, estimate, n.factors, values, b.top)
		hash := salt
		for _, a := range live {
			hash = (hash + uint64(values[a.depth])) * 0x2545f4914f6cdd1d
		}
		for value, sum := range n.sums {
			if sum < b.cutoff {
				b.add(candidate{sum, scramble(hash), link{int32(i), int32(value)}})
			}
			if n.lastReader != n { // otherwise all values have the same future
				hash++
			}
		}
		b.spend(2*n.effort + 3*int64(len(live)))
	}
	b.trim()
}

// add keeps only the better of two candidates that have the same future.
func (b *beam) add(c candidate) {
	slot := b.slot(c.hash)
	if i := int(*slot); i < len(b.candidates) && b.candidates[i].hash == c.hash {
		if c.estimate < b.candidates[i].estimate {
			b.candidates[i] = c
		}
		return
	}
	*slot = int32(len(b.candidates))
	if b.candidates = append(b.candidates, c); len(b.candidates) == 2*b.width {
		b.trim()
		for i := range b.candidates {
			*b.slot(b.candidates[i].hash) = int32(i)
		}
	}
}

func (b *beam) slot(hash uint64) *int32 { return &b.seen[hash>>16&uint64(len(b.seen)-1)] }

// trim drops all but the best candidates.
func (b *beam) trim() {
	if len(b.candidates) > b.width {
		selectBest(b.candidates, b.width)
		b.cutoff = min(b.cutoff, b.candidates[b.width].estimate+1)
		b.candidates = b.candidates[:b.width]
	}
}

// advance makes the candidates the states.
func (b *beam) advance(n *node, live []*node, links []link) {
	for i, c := range b.candidates {
		from, to := b.paths[int(c.parent)*b.height:], b.spare[i*b.height:]
		for _, a := range live {
			to[a.depth] = from[a.depth]
		}
		to[n.depth], links[i] = c.value, c.link
	}
	b.paths, b.spare = b.spare, b.paths
	b.states, b.candidates = b.candidates, b.states
}

// selectBest is quickselect: it puts the k best candidates first, and the next at k.
func selectBest(c []candidate, k int) {
	for low, high := 0, len(c)-1; low < high; {
		pivot, i, j := c[k], low, high
		for i <= j {
			for c[i].before(&pivot) {
				i++
			}
			for pivot.before(&c[j]) {
				j--
			}
			if i <= j {
				c[i], c[j] = c[j], c[i]
				i, j = i+1, j-1
			}
		}
		if j < k {
			low = i
		}
		if k < i {
			high = j
		}
	}
}
