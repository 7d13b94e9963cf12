package buckets

import (
	"fmt"
	"slices"
	"strings"

	"bucketlab/core"
	"bucketlab/tui/internal/theme"
	"bucketlab/tui/internal/widget"
)

// maxScan is how many costs may be read for one row of a table.
const maxScan = 1 << 11

// A shift is what matching adds to and takes from one row of a mini-bucket.
type shift struct{ debit, credit core.Cost }

func (t shift) apply(sum, top core.Cost) core.Cost {
	return core.Refund(core.Add(sum, t.debit, top), t.credit, top)
}

func (s *screen) shiftOf(mini int, assignment []int) (shift, bool) {
	if s.page.facts == nil {
		return shift{}, false
	}
	debit, credit := s.page.facts.run.Shift(mini)
	i := debit.Index(assignment)
	return shift{debit.At(i), credit.At(i)}, true
}

// shiftCell writes a shift with its sign, in the user's units.
func (s *screen) shiftCell(mini int, assignment []int) string {
	t, known := s.shiftOf(mini, assignment)
	switch {
	case !known:
		return unknown
	case t == shift{}:
		return theme.Muted.Render("0")
	case t.debit >= s.Problem.Top:
		return theme.Warn.Render(widget.Cost(s.Problem, t.debit, 0))
	}
	sign := "+"
	if (t.credit > 0) != s.Problem.Units.Maximize {
		sign = "-"
	}
	return theme.Warn.Render(sign + strings.TrimPrefix(widget.Cost(s.Problem, t.debit+t.credit, 0), "-"))
}

// A marginal finds a mini-bucket's best cost for values of the shared variables.
// The run does not keep these, so they are shown only where they are quick to find.
type marginal struct {
	mini    int
	private []int // its variables that are not shared
	quick   bool
}

func (s *screen) marginals() []marginal {
	bucket := s.Plan.Bucket(s.step().x)
	var all []marginal
	for i := bucket.First; i < min(bucket.End, bucket.First+maxColumns); i++ {
		m := &s.Plan.MiniBuckets[i]
		private := slices.DeleteFunc(slices.Clone(m.Scope), func(x int) bool { return slices.Contains(bucket.Shared, x) })
		reads := s.Problem.Cells(private) * float64(len(m.Sources)*(bucket.End-bucket.First))
		all = append(all, marginal{i, private, reads <= maxScan})
	}
	return all
}

func (s *screen) best(m marginal, assignment []int) core.Cost {
	best, sizes, tuple := s.Problem.Top, s.Problem.Sizes(m.private), make([]int, len(m.private))
	for more := true; more; more = core.NextTuple(tuple, sizes) {
		for k, x := range m.private {
			assignment[x] = tuple[k]
		}
		sum, _ := s.plainSum(m.mini, assignment)
		best = min(best, sum)
	}
	return best
}

// shiftTable has a column for each mini-bucket: its best cost, the shift, and the result.
func (s *screen) shiftTable(area widget.Rect) string {
	bucket, marginals := s.Plan.Bucket(s.step().x), s.marginals()
	columns := make([]widget.Column, len(marginals))
	for k, m := range marginals {
		columns[k] = widget.Column{Title: fmt.Sprintf("part %d", k+1), Rule: true, Spare: 1}
		if m.mini == s.step().mini {
			columns[k].Title, columns[k].Spare = theme.Accent.Render(columns[k].Title), 0
		}
	}
	block := s.page.shift.View(area, columns, func(assignment []int) []string {
		cells := make([]string, len(marginals))
		for k, m := range marginals {
			cells[k] = s.shiftCell(m.mini, assignment)
			if t, known := s.shiftOf(m.mini, assignment); known && m.quick {
				before, offset := s.best(m, assignment), s.Plan.MiniBuckets[m.mini].Offset
				after := widget.Cost(s.Problem, t.apply(before, s.Problem.Top), offset)
				if t == (shift{}) {
					cells[k] = theme.Warn.Render("+0")
				}
				cells[k] = widget.Cost(s.Problem, before, offset) + " " + cells[k] + " → " + theme.Strong.Render(after)
			}
		}
		return cells
	})
	s.page.shift.Hidden += bucket.End - bucket.First - len(marginals)
	return block
}
