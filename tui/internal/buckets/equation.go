package buckets

import (
	"fmt"
	"strconv"

	"bucketlab/core/reference"
	"bucketlab/tui/human"
	"bucketlab/tui/internal/theme"
	"bucketlab/tui/internal/widget"
)

// equationPanel shows the selected row's index into each input: the work of one
// of the paper's GPU threads.
func (s *screen) equationPanel(area widget.Rect) string {
	page, inner := s.page, area.Inner()
	panel := widget.Panel{Title: "Equation 2 · thread r = " + human.Digits(page.sum.Cursor), Footer: "Σ mul×(r/div % mod)", Idle: true}
	if s.Problem.Cells(page.joint) > float64(page.sum.Rows())*1.001 {
		return panel.View(area, widget.Prose(inner, "This table has too many rows to number in 64 bits."))
	}
	sources, sizes := page.sources[:min(len(page.sources), inner.H)], s.Problem.Sizes(page.joint)
	if more := len(page.sources) - len(sources); more > 0 {
		panel.Footer += fmt.Sprintf(" · %d more", more)
	}
	indexes, reads, width := make([]reference.Index, len(sources)), make([]string, len(sources)), 0
	for i, source := range sources {
		indexes[i] = reference.NewIndex(s.script.scope(source), page.joint, sizes)
		row := theme.Accent.Render(strconv.Itoa(indexes[i].Row(page.sum.Cursor)))
		reads[i] = widget.Clip(s.script.name(source), 14) + "[" + row + "] = " + s.costCell(source, page.sum.Assignment(page.sum.Cursor))
		width = max(width, widget.Width(reads[i]))
	}
	lines := make([]string, len(sources))
	for i, index := range indexes {
		lines[i] = " " + widget.Fit(reads[i], width) + theme.Muted.Render("  at ") + widget.Some(len(index), " + ", inner.W-width-7, func(k int) string {
			return fmt.Sprintf("%d×(r/%d %% %d)", index[k].Mul, index[k].Div, index[k].Mod)
		})
	}
	return panel.View(area, widget.Lines(lines...))
}
