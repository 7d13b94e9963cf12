// Package noquery stops Bubble Tea from asking the terminal for its background
// colour while the program starts. That question would be put before every
// command, swallow what was typed ahead, and wait five seconds on a terminal
// that does not answer. The explorer asks for itself, without waiting.
//
// Packages whose imports are ready are initialised in the order of their paths.
// This one imports only what Bubble Tea does and sorts before it, so it runs first.
package noquery

import "github.com/charmbracelet/lipgloss"

func init() { lipgloss.SetHasDarkBackground(true) }
