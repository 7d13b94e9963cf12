package sweeps

import (
	"fmt"
	"slices"

	"bucketlab/core"
	"bucketlab/core/sweep"
	"bucketlab/tui/human"
	"bucketlab/tui/internal/chart"
	"bucketlab/tui/internal/theme"
	"bucketlab/tui/internal/widget"
)

// The sizes at which the layout changes.
const (
	chartFromWidth  = 64 // below it there is only the table
	twoChartsHeight = 26
	proseFromHeight = 14
)

// memoryRange is how far from the budget the memory chart reaches. The exact
// run of a wide problem would flatten all the rest.
const memoryRange = 1 << 10

// View implements app.Screen.
func (s *screen) View(width, height int) string {
	s.targets = s.targets[:0]
	tabs, rest := widget.Rect{W: width, H: height}.CutTop(1)
	body, prose := rest.CutBottom(s.proseLines(width, height))
	table, charts := body, widget.Rect{}
	if width >= chartFromWidth {
		table, charts = body.CutLeft(max(width*45/100, 34))
	}
	panel := widget.Panel{Title: "Planned"}
	if main := s.main(); main != nil {
		panel.Title = device(main)
	}
	figures := s.viewTable(table.Inner())
	panel.Footer = s.table.Position()
	return widget.Stack(s.viewTabs(tabs), widget.Beside(panel.View(table, figures), s.viewCharts(charts)), s.viewProse(prose))
}

// proseLines does not depend on the text, so that the charts keep still.
func (s *screen) proseLines(width, height int) int {
	lines := 4
	if height < proseFromHeight {
		return 2
	} else if width >= 130 {
		lines = 3
	}
	if s.note() != "" {
		lines++
	}
	return lines
}

// note is a line about the overlay: where it is from, or why to take care.
func (s *screen) note() string {
	switch caveat := s.caveat(); {
	case caveat != "":
		return theme.Warn.Render(caveat)
	case s.overlay == nil || s.overlay.path == "":
		return ""
	}
	return theme.Muted.Render(human.Text(fmt.Sprintf("Saved: %s on %s %s, %s", s.overlay.Problem, s.overlay.Backend, s.overlay.Device, s.overlay.Machine)))
}

func (s *screen) viewProse(area widget.Rect) string {
	note := ""
	if text := s.note(); text != "" && area.H > 2 {
		note, area.H = widget.Clip(" "+text, area.W), area.H-1
	}
	return widget.Stack(note, widget.Prose(area, widget.Stack(s.advice(), s.detail())))
}

func (s *screen) viewTabs(area widget.Rect) string {
	line, x := "", 0
	for i := range pages {
		if !s.has(i) {
			continue
		}
		label := theme.Muted.Render(" " + pages[i].tab + " ")
		if i == s.page {
			label = theme.Accent.Render("‹" + pages[i].tab + "›")
			if x+widget.Width(label) > area.W { // in a narrow window, start again from the tab in view
				line, x, s.targets = "", 0, s.targets[:0]
			}
		}
		s.targets = append(s.targets, target{
			area:   widget.Rect{X: x, Y: area.Y, W: widget.Width(label), H: 1},
			click:  func(int) { s.page = i },
			scroll: func(by int) { s.page = s.turn(s.page, by) },
		})
		line, x = line+label, x+widget.Width(label)
	}
	return widget.Fit(line, area.W)
}

// viewCharts draws the page's chart and, in a tall window, the next one's.
func (s *screen) viewCharts(area widget.Rect) string {
	switch {
	case area.W == 0:
		return ""
	case area.H < twoChartsHeight || s.live == nil && s.overlay == nil:
		return s.viewChart(area, s.page)
	}
	top, bottom := area.CutTop((area.H + 1) / 2)
	return widget.Stack(s.viewChart(top, s.page), s.viewChart(bottom, s.turn(s.page, 1)))
}

func (s *screen) viewChart(area widget.Rect, page int) string {
	inner, panel := area.Inner(), widget.Panel{Title: pages[page].title, Idle: page != s.page}
	drawing := s.chart(page).Draw(inner.W, inner.H)
	if drawing.Text == "" {
		return panel.View(area, widget.Prose(inner, "\n"+theme.Muted.Render(s.whyEmpty(page, inner))))
	}
	if drawing.Log {
		panel.Title += " (log scale)"
	}
	if page == speedupPage && s.referenceGaveUp() {
		panel.Footer = "gaps: reference over " + human.Seconds(s.main().ReferenceLimitSeconds)
	}
	s.targets = append(s.targets, target{
		area:   inner,
		click:  func(x int) { s.selectZ(drawing.ZAt(x)) },
		scroll: func(by int) { s.table.Select(s.table.Cursor + by) },
	})
	return panel.View(area, drawing.Text)
}

// referenceGaveUp reports whether a finished sweep lacks a speedup that it tried for.
func (s *screen) referenceGaveUp() bool {
	main := s.main()
	return main != nil && main.ReferenceLimitSeconds > 0 && !s.measuring.Running() && s.measuring.Err() == nil &&
		slices.ContainsFunc(main.Runs, func(r sweep.Run) bool { return r.Speedup == nil })
}

func (s *screen) whyEmpty(page int, area widget.Rect) string {
	switch main := s.main(); {
	case area.H < chart.MinHeight:
		return "Too short for a chart."
	case s.state.Problem == nil && s.loadErr != nil:
		return human.Text(s.loadErr.Error())
	case s.loading.Running() || s.surveying.Running():
		return "One moment…"
	case page == speedupPage && s.measuring.Running():
		return "The reference backend is timed last, once every z has its bounds."
	case s.measuring.Running():
		return "Waiting for the first z…"
	case s.state.Problem != nil && (main == nil || len(main.Runs) == 0):
		return "Nothing is measured yet. Press s to sweep."
	case page == speedupPage && s.state.Problem != nil:
		return "The reference backend finished no z. R sets its time limit, and s sweeps again."
	case page == boundsPage:
		return "No z has a finite bound."
	}
	return "This sweep has no such figures."
}

func (s *screen) chart(page int) chart.Chart {
	c := chart.Chart{Axis: pages[page].axis, Cursor: chart.None, Best: s.bestZ()}
	if r, ok := s.selected(); ok {
		c.Cursor = r.z
	}
	main, group := s.main(), ""
	compared := s.overlay != nil && s.overlay.Sweep != main
	if compared {
		group = "this order"
		if backend := s.state.Resources.Backend; s.overlay.path != "" {
			group = human.Text(backend.Name() + " " + backend.Device())
		}
	}
	if page == memoryPage && s.state.Problem != nil {
		c.Series = s.plannedMemory(group)
	} else {
		c.Series = series(main, page, group, false)
	}
	if compared {
		group = "earlier order"
		if s.overlay.path != "" {
			group = "saved, " + device(s.overlay.Sweep)
		}
		c.Series = append(c.Series, series(s.overlay.Sweep, page, group, true)...)
	}
	for _, r := range s.rows { // leave room for the z that are still to come
		if r.run != nil || r.reason() == "" {
			c.Include = append(c.Include, r.z)
		}
	}
	return c
}

func series(s *sweep.Sweep, page int, group string, dashed bool) []chart.Series {
	needs := pages[page].needs
	if s == nil || len(s.Runs) == 0 || needs != nil && !slices.ContainsFunc(s.Runs, needs) {
		return nil
	}
	var all []chart.Series
	for _, l := range pages[page].lines(s) {
		points := make([]chart.Point, len(s.Runs))
		for i := range s.Runs {
			points[i] = chart.Point{Z: s.Runs[i].Z, Value: l.of(&s.Runs[i])}
		}
		all = append(all, chart.Series{Name: l.name, Group: group, Points: points, Dashed: dashed})
	}
	return all
}

// plannedMemory needs no run. It has the budget too, if any z comes near that.
func (s *screen) plannedMemory(group string) []chart.Series {
	budget, near := float64(s.state.Resources.Memory), false
	var points []chart.Point
	for i, c := range s.candidates {
		if i == 0 || c.PeakBytes <= memoryRange*budget {
			points = append(points, chart.Point{Z: c.Z, Value: c.PeakBytes})
			near = near || c.PeakBytes*memoryRange >= budget
		}
	}
	all := []chart.Series{{Name: "planned", Group: group, Points: points}}
	if near {
		all = append(all, chart.Series{
			Name: "budget, " + core.FormatBytes(budget), Group: group, Dashed: true, Plain: true,
			Points: []chart.Point{{Z: points[0].Z, Value: budget}, {Z: points[len(points)-1].Z, Value: budget}},
		})
	}
	return all
}

func (s *screen) bestZ() int {
	if main := s.main(); main != nil && len(main.Runs) > 0 {
		return main.Best().Z
	}
	return chart.None
}

func device(s *sweep.Sweep) string { return human.Text(s.Backend + " " + s.Device) }
