package picture

import (
	"slices"
	"strings"

	"bucketlab/tui/internal/theme"
	"bucketlab/tui/internal/widget"
)

// A canvas is a grid of cells.
type canvas struct {
	width, height int
	cells         []cell
}

type cell struct {
	text    string
	style   theme.Style
	covered bool // by a label that starts to its left
}

func newCanvas(width, height int) *canvas { return &canvas{width, height, make([]cell, width*height)} }

func (c *canvas) at(x, y int) *cell { return &c.cells[y*c.width+x] }

// line joins two cells with strokes that meet: ╲ and ╱ change the row, and
// underscores or bars fill in between.
func (c *canvas) line(a, b point, style theme.Style) {
	if a.y > b.y {
		a, b = b, a
	}
	dx, dy, slant, way := b.x-a.x, b.y-a.y, "╲", 1
	if dx < 0 {
		dx, slant, way = -dx, "╱", -1
	}
	put := func(along, y int, text string) {
		if target := c.at(a.x+way*along, y); text != "_" || target.text == "" || target.text == "_" {
			*target = cell{text: text, style: style}
		}
	}
	// column is where the line is, half-way down a row.
	column := func(row int) int { return (2*row*dx + dy) / (2 * dy) }
	for along := 0; dy == 0 && along < dx; along++ {
		put(along, a.y, "─")
	}
	for row := 1; row < dy; row++ {
		if column(row) == column(row-1) {
			put(column(row), a.y+row, "│")
		} else {
			put(column(row), a.y+row, slant)
		}
	}
	for row := range dy {
		for along := column(row) + 1; along < column(row+1); along++ {
			put(along, a.y+row, "_")
		}
	}
}

// pluses draws a fill edge, which must stand out with no colour.
func (c *canvas) pluses(a, b point, style theme.Style) {
	dx, dy := b.x-a.x, b.y-a.y
	steps := max(dx/2, -dx/2, dy, -dy, 1)
	for i := 1; i < steps; i++ {
		*c.at((2*(a.x*steps+dx*i)+steps)/(2*steps), (2*(a.y*steps+dy*i)+steps)/(2*steps)) = cell{text: "+", style: style}
	}
}

// label writes text around a point, in the cells that other labels have left.
func (c *canvas) label(p point, text string, style theme.Style) {
	free := func(x int) bool { return x >= 0 && x < c.width && !c.at(x, p.y).covered }
	left, right := p.x, p.x
	for want := widget.Width(text); right-left < want && (free(left-1) || free(right)); {
		if free(right) && (right-p.x <= p.x-left || !free(left-1)) {
			right++
		} else {
			left--
		}
	}
	for x := left; x < right; x++ {
		*c.at(x, p.y) = cell{covered: true}
	}
	if right > left {
		*c.at(left, p.y) = cell{text: widget.Fit(text, right-left), style: style, covered: true}
	}
}

func (c *canvas) String() string {
	var out, run strings.Builder
	for y := range c.height {
		var style theme.Style
		for x := range c.width {
			here := c.at(x, y)
			if here.style != style {
				out.WriteString(style.Render(run.String()))
				run.Reset()
				style = here.style
			}
			if run.WriteString(here.text); here.text == "" && !here.covered {
				run.WriteByte(' ')
			}
		}
		out.WriteString(style.Render(run.String()) + "\n")
		run.Reset()
	}
	return out.String()
}

// places scales the lattice to an area, with room for labels at the sides.
func (l *layout) places(area widget.Rect) []point {
	low, high := l.at[0], l.at[0]
	for _, p := range l.at {
		low, high = point{min(low.x, p.x), min(low.y, p.y)}, point{max(high.x, p.x), max(high.y, p.y)}
	}
	span, label := point{max(high.x-low.x, 1), max(high.y-low.y, 1)}, slices.Max(l.labels)
	down := max(min(area.H-1-area.H/8, area.W/2, 5*span.y+5)/span.y, 1)
	across := min((area.W-1-min(label+3, area.W/3))/span.x, 4*down+label/2)
	if even := across - across%down; 5*even >= 4*across { // diagonals then have equal steps
		across = even
	}
	corner := point{(area.W - across*(high.x-low.x)) / 2, (area.H - 1 - down*(high.y-low.y)) / 2}
	places := make([]point, len(l.at))
	for x, p := range l.at {
		places[x] = point{corner.x + across*(p.x-low.x), corner.y + down*(p.y-low.y)}
	}
	return places
}

func (p *Picture) drawNodes(area widget.Rect, m Moment) (body, legend string) {
	c, places := newCanvas(area.W, area.H), p.layout.places(area)
	gone := func(x int) bool { return p.ordering.Position[x] < m.Gone }
	lit := func(x int) bool { return x == m.Current || slices.Contains(m.Lit, x) }
	fills := p.fillEdges(m)
	for _, bright := range []bool{false, true} { // lit edges go on top
		for x := range places {
			for y := range x {
				if gone(x) || gone(y) || bright != (lit(x) && lit(y) && (m.Current < 0 || x == m.Current || y == m.Current)) {
					continue
				}
				own, fill := theme.Muted, theme.Warn
				if bright {
					own, fill = theme.Accent, theme.Accent
				}
				if p.graph.Adjacent(x, y) {
					c.line(places[x], places[y], own)
				} else if fills[[2]int{y, x}] {
					c.pluses(places[x], places[y], fill)
					legend = "+ + fill edge"
				}
			}
		}
	}
	for x, place := range places {
		switch name := widget.Clip(widget.Name(p.problem, x), maxLabel); {
		case gone(x) && c.at(place.x, place.y).style == theme.Style{}:
			c.label(place, "("+name+")", theme.Border)
		case gone(x): // it would seem to be on the edge that passes there
		case x == m.Current:
			c.label(place, "["+name+"]", theme.Tab)
		case lit(x):
			c.label(place, " "+name+" ", theme.Accent)
		default:
			c.label(place, " "+name+" ", theme.Strong)
		}
	}
	return c.String(), legend
}

// fillEdges returns the pairs that share a message, the lower variable first.
func (p *Picture) fillEdges(m Moment) map[[2]int]bool {
	pairs := map[[2]int]bool{}
	if m.Messages == nil {
		return pairs
	}
	for sender := range p.graph {
		for _, scope := range m.Messages(sender) {
			for i, x := range scope {
				for _, y := range scope[:i] {
					pairs[[2]int{min(x, y), max(x, y)}] = true
				}
			}
		}
	}
	return pairs
}
