package tui

import (
	"bucketlab/tui/internal/app"
	"bucketlab/tui/internal/shell"
	"bucketlab/tui/internal/sweeps"
)

// parts lists the screens.
func parts() shell.Parts {
	var p shell.Parts
	// app.Problem, app.Tree, app.Buckets

	p.Screens[app.Sweep] = sweeps.New

	// app.Orderings

	// app.Agents

	return p
}
