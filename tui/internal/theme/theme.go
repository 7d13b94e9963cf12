// Package theme holds the explorer's styles. Screens always draw in Unicode and
// in these styles, as if for a dark terminal; the shell passes each finished
// frame through a [Look], which adapts it to a light background, to fewer
// colours or none, and to ASCII. Colour may vanish, so it is never the only signal.
package theme

import (
	"io"
	"strconv"
	"strings"

	"github.com/charmbracelet/lipgloss"
	"github.com/muesli/termenv"
)

// A colour is two entries of the 256-colour palette, and a code for terminals with 16.
type colour struct{ dark, light, basic uint8 }

var (
	blue   = colour{75, 26, 36}
	orange = colour{215, 130, 33}
	green  = colour{78, 28, 32}
	purple = colour{177, 91, 35}
	teal   = colour{80, 30, 94}
	red    = colour{203, 160, 31}
	grey   = colour{247, 241, 39}
	faint  = colour{242, 246, 90}
	band   = colour{237, 254, 39}

	palette = []colour{blue, orange, green, purple, teal, red, grey, faint, band}
	series  = palette[:6]
)

// The styles, named for what they mean.
var (
	Strong   = newStyle(plain().Bold(true))
	Muted    = newStyle(ink(grey))             // labels and asides
	Border   = newStyle(ink(faint))            // rules, rails and what is gone
	Accent   = newStyle(ink(blue).Bold(true))  // titles, keys and the current thing
	Message  = newStyle(ink(purple))           // messages between buckets
	Good     = newStyle(ink(green).Bold(true)) // winners, and what fits
	Warn     = newStyle(ink(orange))           // fill edges, splits and the widest buckets
	Bad      = newStyle(ink(red).Bold(true))   // errors, and what does not fit
	Inverse  = newStyle(plain().Reverse(true)) // the text cursor
	Tab      = newStyle(ink(blue).Bold(true).Reverse(true))
	Selected = newStyle(plain().Background(band.colour())) // the row under a cursor
)

// Series returns the style of a chart's i-th series.
func Series(i int) Style { return newStyle(ink(series[i%len(series)])) }

// Reset ends every style.
const Reset = "\x1b[0m"

// A Style marks text within a line. The zero value leaves it as it is.
type Style struct{ open string }

// Render styles s, which may have styled parts of its own.
func (t Style) Render(s string) string {
	if t.open == "" || s == "" {
		return s
	}
	return t.open + strings.ReplaceAll(s, Reset, Reset+t.open) + Reset
}

// newStyle keeps a style's escape code, since a frame has thousands of cells to style.
func newStyle(style lipgloss.Style) Style {
	open, _, _ := strings.Cut(style.Render("x"), "x")
	return Style{open}
}

func plain() lipgloss.Style {
	renderer := lipgloss.NewRenderer(io.Discard)
	renderer.SetColorProfile(termenv.ANSI256)
	return renderer.NewStyle()
}

func ink(c colour) lipgloss.Style { return plain().Foreground(c.colour()) }

func (c colour) colour() lipgloss.Color { return lipgloss.Color(strconv.Itoa(int(c.dark))) }

// Unclosed returns the escape codes that are still in force at the end of a line.
func Unclosed(line string) string {
	if i := strings.LastIndex(line, Reset); i >= 0 {
		line = line[i+len(Reset):]
	}
	var open strings.Builder
	for _, part := range strings.Split(line, "\x1b")[1:] {
		open.WriteString("\x1b" + part[:strings.IndexByte(part, 'm')+1])
	}
	return open.String()
}
