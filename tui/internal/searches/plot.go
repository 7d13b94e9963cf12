package searches

import (
	"math"
	"sort"
	"strings"
	"time"

	"bucketlab/core"
	"bucketlab/core/search"
	"bucketlab/tui/human"
	"bucketlab/tui/internal/theme"
	"bucketlab/tui/internal/widget"
)

// decades is how many powers of ten the time axis spans. It is logarithmic
// because each step of the bound takes longer than all before it.
const decades = 4

// A gapPlot draws the bound and the best cost over time, and shades the gap.
type gapPlot struct {
	history   []search.Progress
	top       core.Cost
	low, high core.Cost // the least and the greatest finite cost in history
	rows      int
	maximize  bool
}

func (s *screen) plot(area widget.Rect, history []search.Progress) string {
	const legend = len(" bound ")
	g := gapPlot{history: history, top: s.Problem.Top, low: history[0].Bound, rows: area.H - 2, maximize: s.Problem.Units.Maximize}
	for _, at := range history {
		for _, c := range []core.Cost{at.Bound, at.Cost} {
			if c < g.top {
				g.high = max(g.high, c)
			}
		}
	}
	if g.rows < 2 || g.high <= g.low {
		return ""
	}
	now := history[len(history)-1]
	labels, names, left := make([]string, g.rows), make([]string, g.rows), 0
	for _, c := range []core.Cost{g.low, g.high, now.Bound, now.Cost} {
		if c < g.top {
			labels[g.row(c)] = s.cost(c)
			left = max(left, widget.Width(s.cost(c))+2)
		}
	}
	if now.Bound < g.top {
		names[g.row(now.Bound)] = theme.Series(0).Render(" bound")
	}
	if now.Cost < g.top {
		names[g.row(now.Cost)] = theme.Series(1).Render(" best")
	}
	if now.Bound == now.Cost && now.Cost < g.top {
		names[g.row(now.Cost)] = theme.Good.Render(" both")
	}
	width := area.W - left - legend
	if width < 10 {
		return ""
	}
	lines := g.lines(width)
	for row, line := range lines {
		rule := "│"
		if labels[row] != "" {
			rule = "┤"
		}
		lines[row] = theme.Muted.Render(widget.FitRight(labels[row], left-1)+rule) + line + names[row]
	}
	rule, times := timeAxis(now.Elapsed, width)
	return widget.Lines(append(lines, theme.Muted.Render(widget.FitRight("└", left)+rule), theme.Muted.Render(widget.Spaces(left)+times))...)
}

// row returns where a cost is drawn, from the top. A forbidden one is off the plot.
func (g gapPlot) row(c core.Cost) int {
	height := g.rows
	if c < g.top {
		height = int(math.Round(float64(c-g.low) / float64(g.high-g.low) * float64(g.rows-1)))
	}
	if g.maximize {
		return height
	}
	return g.rows - 1 - height
}

func (g gapPlot) lines(width int) []string {
	rows, end := make([]strings.Builder, g.rows), g.history[len(g.history)-1].Elapsed
	for x := range width {
		moment := time.Duration(math.Ceil(float64(end) * math.Pow(10, decades*(float64(x)/float64(width-1)-1))))
		at := g.history[max(sort.Search(len(g.history), func(i int) bool { return g.history[i].Elapsed > moment })-1, 0)]
		bound, best := g.row(at.Bound), g.row(at.Cost)
		for row := range rows {
			switch {
			case row == best && at.Bound == at.Cost:
				rows[row].WriteString(theme.Good.Render("●"))
			case row == best:
				rows[row].WriteString(theme.Series(1).Render("━"))
			case row == bound:
				rows[row].WriteString(theme.Series(0).Render("═"))
			case min(bound, best) < row && row < max(bound, best):
				rows[row].WriteString(theme.Border.Render("░"))
			default:
				rows[row].WriteByte(' ')
			}
		}
	}
	lines := make([]string, g.rows)
	for row := range rows {
		lines[row] = rows[row].String()
	}
	return lines
}

// timeAxis returns the rule under the plot, and a label for each power of ten.
func timeAxis(end time.Duration, width int) (rule, labels string) {
	ticks := []rune(widget.Repeat("─", width))
	for t := time.Microsecond; t <= end; t *= 10 {
		x := int(math.Round((1 + math.Log10(float64(t)/float64(end))/decades) * float64(width-1)))
		label := strings.Replace(strings.Replace(human.Duration(t), ".00", "", 1), ".0", "", 1)
		if x >= widget.Width(labels) {
			ticks[x], labels = '┬', widget.Fit(labels, x)+label+" "
		}
	}
	return string(ticks), labels
}
