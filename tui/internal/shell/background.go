package shell

import (
	"fmt"
	"strings"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"bucketlab/tui/internal/theme"
)

// askBackground does not wait for the answer, which not every terminal gives.
func (m *Model) askBackground() tea.Msg {
	if m.Terminal != nil {
		fmt.Fprint(m.Terminal, ansi.RequestBackgroundColor)
	}
	return nil
}

// A background picks the terminal's answer out of the keys. Bubble Tea takes it
// for alt+], then text such as 11;rgb:ffff/ffff/ffff, then ctrl+g or alt+\.
type background struct {
	reading bool
	text    string
}

// take reports whether a key was part of the answer.
func (b *background) take(msg tea.KeyMsg, look *theme.Look) bool {
	const prefix = "11;"
	switch key := msg.String(); {
	case key == "alt+]":
		*b = background{reading: true}
		return true
	case !b.reading:
		return false
	case key == "ctrl+g" || key == `alt+\`:
		if colour := ansi.XParseColor(strings.TrimPrefix(b.text, prefix)); colour != nil {
			red, green, blue, _ := colour.RGBA()
			look.Light = 3*red+6*green+blue > 5*0xffff
		}
		b.reading = false
		return true
	}
	b.text += string(msg.Runes)
	b.reading = msg.Type == tea.KeyRunes && (strings.HasPrefix(b.text, prefix) || strings.HasPrefix(prefix, b.text))
	return b.reading
}
