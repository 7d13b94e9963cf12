package theme

import (
	"fmt"
	"strings"

	"github.com/charmbracelet/colorprofile"
)

// A Look is what a terminal can show. The zero value is a dark, 256-colour,
// Unicode terminal.
type Look struct {
	Light   bool
	ASCII   bool
	Profile colorprofile.Profile
}

var lighten = recolour(func(c colour) uint8 { return c.light })

// unband leaves the cursor's mark to show the selected row, since none of 16
// colours is sure to be readable under every other.
var unband = strings.NewReplacer(Selected.open, "")

func recolour(to func(colour) uint8) *strings.Replacer {
	var pairs []string
	for _, c := range palette {
		pairs = append(pairs, fmt.Sprintf("8;5;%dm", c.dark), fmt.Sprintf("8;5;%dm", to(c)))
	}
	return strings.NewReplacer(pairs...)
}

// Apply adapts one line of a frame.
func (l Look) Apply(line string) string {
	if l.ASCII {
		line = toASCII(line)
	}
	limited := l.Profile != colorprofile.Unknown && l.Profile < colorprofile.ANSI256
	if limited {
		line = unband.Replace(line)
	}
	if l.Light {
		line = lighten.Replace(line)
	}
	if !limited {
		return line
	}
	var b strings.Builder
	fmt.Fprint(&colorprofile.Writer{Forward: &b, Profile: l.Profile}, line)
	return b.String()
}
