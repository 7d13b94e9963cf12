package widget

import (
	tea "github.com/charmbracelet/bubbletea"

	"bucketlab/tui/internal/theme"
)

// A Rect is part of a screen. X and Y count from the screen's top left corner.
type Rect struct{ X, Y, W, H int }

// CutLeft splits off the first w columns, or as many as there are.
func (r Rect) CutLeft(w int) (left, rest Rect) {
	w = max(min(w, r.W), 0)
	return Rect{r.X, r.Y, w, r.H}, Rect{r.X + w, r.Y, r.W - w, r.H}
}

// CutRight splits off the last w columns.
func (r Rect) CutRight(w int) (rest, right Rect) { return r.CutLeft(r.W - w) }

// CutTop splits off the first h lines, or as many as there are.
func (r Rect) CutTop(h int) (top, rest Rect) {
	h = max(min(h, r.H), 0)
	return Rect{r.X, r.Y, r.W, h}, Rect{r.X, r.Y + h, r.W, r.H - h}
}

// CutBottom splits off the last h lines.
func (r Rect) CutBottom(h int) (rest, bottom Rect) { return r.CutTop(r.H - h) }

// Inner returns the room inside a [Panel] that fills r.
func (r Rect) Inner() Rect { return Rect{r.X + 1, r.Y + 1, max(r.W-2, 0), max(r.H-2, 0)} }

// Has reports whether the mouse is in r.
func (r Rect) Has(m tea.MouseMsg) bool {
	return m.X >= r.X && m.X < r.X+r.W && m.Y >= r.Y && m.Y < r.Y+r.H
}

// Clicked reports whether msg is a press of the left button in r.
func (r Rect) Clicked(msg tea.Msg) bool {
	m, ok := msg.(tea.MouseMsg)
	return ok && m.Action == tea.MouseActionPress && m.Button == tea.MouseButtonLeft && r.Has(m)
}

// A Panel is a border with a title. It has no padding: lists keep their first
// column for the cursor, and [Prose] has a margin.
type Panel struct {
	Title  string
	Footer string // at the bottom right
	// Idle dims the title, for a panel that is not the one that takes the keys.
	Idle bool
}

// View draws the panel over an area, with body cropped to [Rect.Inner].
func (p Panel) View(area Rect, body string) string {
	if area.W <= 0 {
		return ""
	}
	if area.W < 2 || area.H < 2 {
		return Block(area, "")
	}
	inner, rule := area.Inner(), theme.Border.Render
	style := theme.Accent
	if p.Idle {
		style = theme.Muted
	}
	title, footer := label(style, p.Title, inner.W), label(theme.Muted, p.Footer, inner.W-1)
	lines := []string{rule("╭") + title + rule(Repeat("─", inner.W-Width(title))+"╮")}
	side := rule("│")
	for _, line := range fill(body, inner.W, inner.H) {
		lines = append(lines, side+line+side)
	}
	tail := Repeat("─", min(inner.W, 1))
	return Lines(append(lines, rule("╰"+Repeat("─", inner.W-Width(footer)-1))+footer+rule(tail+"╯"))...)
}

func label(style theme.Style, text string, width int) string {
	if text == "" || width < 4 {
		return ""
	}
	return " " + style.Render(Clip(text, width-2)) + " "
}
