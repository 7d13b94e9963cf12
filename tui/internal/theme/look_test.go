package theme_test

import (
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"bucketlab/tui/internal/theme"
)

func TestASCIIKeepsColumnsInPlace(t *testing.T) {
	for line, want := range map[string]string{
		"╭─ café 東京 ─╮ 5 µs ×2 ◂":                  "+- cafe ???? -+ 5 us x2 <",
		"│    " + theme.Muted.Render("∞") + " │ 1": "|  inf | 1",
		"│   -∞ │ 1":                               "| -inf | 1",
		"it costs ∞, so    │":                      "it costs inf, so  |",
	} {
		if got := ansi.Strip(theme.Look{ASCII: true}.Apply(line)); got != want {
			t.Errorf("%q became %q, want %q", line, got, want)
		}
	}
}

func TestColoursFollowTheEnvironment(t *testing.T) {
	line := theme.Selected.Render(theme.Accent.Render("a"))
	for environ, want := range map[string]string{
		"TERM=xterm-256color":                "\x1b[48;5;237m\x1b[1;38;5;75ma",
		"TERM=xterm-256color COLORFGBG=0;15": "\x1b[48;5;254m\x1b[1;38;5;26ma",
		"TERM=xterm-256color NO_COLOR=yes":   "\x1b[m\x1b[1ma",
		"TERM=linux":                         "\x1b[49m\x1b[1;36ma",
	} {
		if got := theme.Detect(strings.Fields(environ), false).Apply(line); !strings.HasPrefix(got, want) {
			t.Errorf("with %s got %q, want %q", environ, got, want)
		}
	}
}
