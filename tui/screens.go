package tui

import (
	"bucketlab/tui/internal/agents"
	"bucketlab/tui/internal/app"
	"bucketlab/tui/internal/buckets"
	"bucketlab/tui/internal/orderings"
	"bucketlab/tui/internal/picker"
	"bucketlab/tui/internal/problem"
	"bucketlab/tui/internal/searches"
	"bucketlab/tui/internal/shell"
	"bucketlab/tui/internal/sweeps"
	"bucketlab/tui/internal/tree"
)

// parts lists the screens.
func parts() shell.Parts {
	var p shell.Parts
	p.Picker = picker.New
	p.Screens[app.Problem] = problem.New
	p.Screens[app.Tree] = tree.New
	p.Screens[app.Buckets] = buckets.New
	p.Screens[app.Search] = searches.New

	p.Screens[app.Sweep] = sweeps.New

	p.Screens[app.Orderings] = orderings.New

	p.Screens[app.Agents] = agents.New

	return p
}
