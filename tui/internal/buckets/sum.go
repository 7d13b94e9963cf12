package buckets

import (
	"slices"

	"bucketlab/core"
	"bucketlab/core/elim"
	"bucketlab/tui/internal/theme"
	"bucketlab/tui/internal/widget"
)

// maxColumns is more functions than a window has room for.
const maxColumns = 32

// unknown stands for a number that has not been computed.
var unknown = theme.Border.Render("·")

// cost returns a source's cost, if it is known. In the elimination phase the
// page's tables are on the host, where reading cannot fail.
func (s *screen) cost(source elim.Source, assignment []int) (core.Cost, bool) {
	if !source.Message {
		return s.Problem.Cost(source.Index, assignment), true
	}
	if s.page.facts == nil {
		return 0, false
	}
	cost, err := s.page.facts.run.Cost(source, assignment)
	return cost, err == nil
}

func (s *screen) costCell(source elim.Source, assignment []int) string {
	if cost, ok := s.cost(source, assignment); ok {
		return widget.CostCell(s.Problem, cost, s.Plan.Offset(source))
	}
	return unknown
}

// plainSum adds up a mini-bucket's sources, without any shift.
func (s *screen) plainSum(mini int, assignment []int) (sum core.Cost, known bool) {
	for _, source := range s.Plan.MiniBuckets[mini].Sources {
		cost, ok := s.cost(source, assignment)
		if !ok {
			return 0, false
		}
		sum = core.Add(sum, cost, s.Problem.Top)
	}
	return sum, true
}

// sum returns a row of the table that the present mini-bucket minimises.
func (s *screen) sum(assignment []int) (core.Cost, bool) {
	mini := s.step().mini
	sum, known := s.plainSum(mini, assignment)
	if s.page.shift == nil {
		return sum, known
	}
	shift, ok := s.shiftOf(mini, assignment)
	return shift.apply(sum, s.Problem.Top), known && ok
}

// winner returns the best cost in a row's group, and the first value up to limit
// that has it, or none.
func (s *screen) winner(assignment []int, limit int) (best core.Cost, value int) {
	now := s.step()
	best, _ = s.cost(message(now.mini), assignment)
	defer func(was int) { assignment[now.x] = was }(assignment[now.x])
	for value := 0; value <= limit && best < s.Problem.Top; value++ {
		assignment[now.x] = value
		if sum, _ := s.sum(assignment); sum == best {
			return best, value
		}
	}
	return best, none
}

func (s *screen) sourceColumns() []widget.Column {
	var columns []widget.Column
	for i, source := range s.page.sources[:min(len(s.page.sources), maxColumns)] {
		spare := 1
		if i > 0 { // the variables that tell the rows apart matter more
			spare = widget.SpareVariable + i
		}
		columns = append(columns, widget.Column{Title: s.script.name(source), Max: 14, Spare: spare})
	}
	return columns
}

func (s *screen) sumTable(area widget.Rect) string {
	now, page := s.step(), s.page
	columns := s.sourceColumns()
	shown := page.sources[:len(columns)]
	if page.shift != nil {
		columns = append(columns, widget.Column{Title: theme.Warn.Render("shift")})
	}
	columns = append(columns, widget.Column{Title: "sum", Rule: true},
		widget.Column{Title: s.script.name(message(now.mini)), Rule: true, Min: 4, Max: 24})
	block := page.sum.View(area, columns, func(assignment []int) []string {
		cells := make([]string, 0, len(columns))
		for _, source := range shown {
			cells = append(cells, s.costCell(source, assignment))
		}
		if page.shift != nil {
			cells = append(cells, s.shiftCell(now.mini, assignment))
		}
		sum, known := s.sum(assignment)
		switch {
		case !known:
			return append(cells, unknown, unknown+"  ")
		case s.stride == byRow && page.sum.Row > page.sum.Cursor:
			return append(cells, "", "")
		}
		return append(cells, widget.CostCell(s.Problem, sum, page.offset), s.verdict(assignment, sum))
	})
	page.sum.Hidden += len(page.sources) - len(shown)
	return block
}

// verdict marks the row that gives the message its entry. Stepping by row, a
// group is judged once all of it has been added up.
func (s *screen) verdict(assignment []int, sum core.Cost) string {
	table, x := s.page.sum, s.step().x
	if s.page.facts == nil {
		return unknown + "  "
	}
	if s.stride == byRow && table.Row-assignment[x]+s.Problem.Variables[x].Size-1 > table.Cursor {
		return ""
	}
	best, _ := s.cost(message(s.step().mini), assignment)
	if sum != best || best >= s.Problem.Top {
		return s.mark(sum, best, assignment[x], none)
	}
	_, winner := s.winner(assignment, assignment[x])
	return s.mark(sum, best, assignment[x], winner)
}

func (s *screen) mark(sum, best core.Cost, value, winner int) string {
	switch {
	case value == winner:
		return theme.Good.Render(widget.Cost(s.Problem, best, s.page.offset) + " ◂")
	case best >= s.Problem.Top && value == 0:
		return widget.CostCell(s.Problem, best, 0) + "  "
	case best < s.Problem.Top && sum == best:
		return theme.Muted.Render("=")
	}
	return ""
}

func (s *screen) messageTable(area widget.Rect) string {
	now := s.step()
	columns := []widget.Column{
		{Title: s.script.name(message(now.mini))},
		{Title: "at " + widget.Name(s.Problem, now.x), Rule: true, Spare: 1},
	}
	size := s.Problem.Variables[now.x].Size
	return s.page.message.View(area, columns, func(assignment []int) []string {
		at := ""
		if s.page.facts != nil && size*len(s.page.sources) <= maxScan {
			if _, value := s.winner(assignment, size-1); value != none {
				at = theme.Muted.Render(widget.Value(s.Problem, now.x, value))
			}
		}
		return []string{s.costCell(message(now.mini), assignment), at}
	})
}

// choiceTable shows what each value costs in the assignment phase.
func (s *screen) choiceTable(area widget.Rect) string {
	x, page := s.step().x, s.page
	columns := s.sourceColumns()
	shown := len(columns)
	columns = append(columns, widget.Column{Title: "sum", Rule: true}, widget.Column{Title: "best", Rule: true})
	block := page.sum.View(area, columns, func(assignment []int) []string {
		f, value := page.facts, assignment[x]
		if f == nil {
			return slices.Repeat([]string{unknown}, len(columns))
		}
		var cells []string
		for i, costs := range f.parts {
			cells = append(cells, widget.CostCell(s.Problem, costs[value], s.Plan.Offset(page.sources[i])))
		}
		sum, chosen := f.choices[value], f.assignment[x]
		return append(cells, widget.CostCell(s.Problem, sum, page.offset), s.mark(sum, f.choices[chosen], value, chosen))
	})
	page.sum.Hidden += len(page.sources) - shown
	return block
}
