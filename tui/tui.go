// Package tui is the explorer: a terminal program in which to step through
// bucket elimination and to see what z and the order cost. docs/keys.md lists
// its keys.
package tui

import (
	"context"
	"errors"
	"os"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/x/term"

	"bucketlab/core"
	"bucketlab/core/elim"
	"bucketlab/core/order"
	"bucketlab/tui/internal/app"
	"bucketlab/tui/internal/shell"
	"bucketlab/tui/internal/theme"
)

// ErrNoTerminal is returned when standard output is not a terminal.
var ErrNoTerminal = errors.New("the explorer needs a terminal")

// Options say what to explore, and with what.
type Options struct {
	// Load reads the first problem, in the background, and again on each reload.
	// If it is nil the explorer starts with SweepFile or else its picker.
	Load func(ctx context.Context, warn func(string)) (*core.Problem, error)
	// Name is what to call that problem while it loads.
	Name string
	// Order orders that problem and names the order. If it is nil, the order is
	// the problem's own or else that of order.Auto.
	Order func(context.Context, *core.Problem) (*order.Ordering, string, error)
	// Z is the first z, or elim.Exact. If it is nil, elim.Auto chooses.
	Z     *int
	Match bool
	// SweepFile is the path of a saved sweep to show.
	SweepFile string

	Backend core.Backend
	Memory  int64 // the budget for tables, in bytes
	Seed    uint64
	ASCII   bool // print nothing but ASCII
}

// Run shows the explorer until the user quits, and restores the terminal. It
// returns context.Canceled if the user pressed ctrl+c or ctx ended.
func Run(ctx context.Context, options Options) error {
	if !term.IsTerminal(os.Stdout.Fd()) {
		return ErrNoTerminal
	}
	var pool elim.Pool
	defer pool.Close()
	model := shell.New(options.state(&pool), parts(), theme.Look{
		Light: !lipgloss.HasDarkBackground(), ASCII: options.ASCII,
		Profile: colorprofile.Detect(os.Stdout, os.Environ()),
	})
	defer model.Close()
	_, err := tea.NewProgram(model, tea.WithContext(ctx), tea.WithAltScreen(), tea.WithMouseCellMotion()).Run()
	if model.Interrupted || ctx.Err() != nil || errors.Is(err, tea.ErrInterrupted) {
		return context.Canceled
	}
	return err
}

func (o Options) state(pool *elim.Pool) *app.State {
	z := app.AutoZ
	if o.Z != nil {
		z = *o.Z
	}
	state := app.New(app.Config{
		Resources: elim.Resources{Backend: o.Backend, Memory: o.Memory, Pool: pool},
		Seed:      o.Seed, SweepFile: o.SweepFile,
	}, z, o.Match)
	if o.SweepFile != "" {
		state.Show(app.Sweep)
	}
	if o.Load != nil {
		state.Open(app.Source{Name: o.Name, Load: o.Load, Order: o.Order})
	}
	return state
}
