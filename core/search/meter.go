package search

import "math"

// Effort stands in for time, so that a search repeats exactly on any machine.
// Its unit is about one table cell read.
const (
	visitEffort = 24      // of a node, besides its bucket
	pollEffort  = 1 << 16 // between looks at the clock
	unlimited   = math.MaxInt64
)

// A meter counts the work of a search, and halts a turn that has had its share.
type meter struct {
	visits   int64 // nodes expanded
	effort   int64
	turnEnd  int64 // the effort at which to halt
	nextPoll int64
	halted   bool        // the turn is over
	poll     func() bool // reports whether the search may go on
}

// allow starts a turn of so much effort.
func (m *meter) allow(effort int64) {
	m.turnEnd = m.effort + min(effort, unlimited-m.effort)
	m.check()
}

func (m *meter) visit(effort int64) {
	m.visits++
	m.spend(effort)
}

func (m *meter) spend(effort int64) {
	if m.effort += effort; m.effort >= m.nextPoll {
		m.check()
	}
}

func (m *meter) check() {
	m.nextPoll = min(m.effort+pollEffort, m.turnEnd)
	m.halted = !m.poll() || m.effort >= m.turnEnd
}
