package tui

import (
	"bucketlab/tui/internal/shell"
)

// parts lists the screens.
func parts() shell.Parts {
	var p shell.Parts
	// app.Problem, app.Tree, app.Buckets

	// app.Sweep

	// app.Orderings

	// app.Agents

	return p
}
