package buckets

import (
	"slices"

	"bucketlab/core/elim"
	"bucketlab/tui/internal/widget"
)

// A tab is one of the tables of a step.
type tab int

const (
	tabSum tab = iota
	tabFunctions
	tabMessage
	tabShift
	tabResult
)

func (t tab) String() string { return [...]string{"sum", "functions", "message", "shift", "result"}[t] }

// A page is what the screen keeps for the step in view.
type page struct {
	tabs    []tab
	sources []elim.Source // those that are added up
	offset  int64         // of their sum
	entries []entry       // all of the bucket's, by mini-bucket
	joint   []int         // the scope of the sum, the bucket's variable last

	sum, message, shift *widget.CostTable
	list                widget.Table // of the functions, or of the result's values

	facts *facts // nil until they are computed
}

// An entry is a function in a bucket.
type entry struct {
	elim.Source
	mini  int
	place int // in the mini-bucket's sources
}

func newPage(plan *elim.Plan, now step) *page {
	p := plan.Problem
	if now.phase == finished {
		return &page{tabs: []tab{tabResult}, sum: widget.NewCostTable(p, nil)}
	}
	bucket := plan.Bucket(now.x)
	g := &page{tabs: []tab{tabSum}, sources: bucket.Sources, joint: []int{now.x}}
	for i := bucket.First; i < bucket.End; i++ {
		if i == now.mini {
			g.list.Cursor = len(g.entries)
		}
		for place, source := range plan.MiniBuckets[i].Sources {
			g.entries = append(g.entries, entry{source, i, place})
		}
	}
	if g.list.SetRows(len(g.entries)); len(g.entries) > 0 {
		g.tabs = append(g.tabs, tabFunctions)
	}
	if now.mini != none {
		m := &plan.MiniBuckets[now.mini]
		g.sources, g.joint = m.Sources, append(widget.Reversed(m.Scope), now.x)
		g.tabs, g.message = append(g.tabs, tabMessage), widget.NewCostTable(p, widget.Reversed(m.Scope))
		if bucket.Shared != nil {
			g.tabs, g.shift = append(g.tabs, tabShift), widget.NewCostTable(p, widget.Reversed(bucket.Shared))
		}
	}
	for _, source := range g.sources {
		g.offset += plan.Offset(source)
	}
	g.sum = widget.NewCostTable(p, g.joint)
	g.sum.Grouped = true
	return g
}

// table returns a tab's table of costs, or nil if it is a list.
func (g *page) table(t tab) *widget.CostTable {
	return [...]*widget.CostTable{tabSum: g.sum, tabMessage: g.message, tabShift: g.shift, tabResult: nil}[t]
}

func (g *page) tabAfter(t tab) tab { return g.tabs[(slices.Index(g.tabs, t)+1)%len(g.tabs)] }

// shownTab returns the chosen tab, or the first if this step lacks it.
func (s *screen) shownTab() tab {
	if slices.Contains(s.page.tabs, s.tab) {
		return s.tab
	}
	return s.page.tabs[0]
}
