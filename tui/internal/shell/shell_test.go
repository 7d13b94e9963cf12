package shell_test

import (
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"bucketlab/tui/internal/app"
	"bucketlab/tui/internal/tuitest"
	"bucketlab/tui/internal/widget"
)

type probe struct{ s *app.State }

func (p *probe) Update(tea.Msg) {}
func (p *probe) Help() app.Help { return app.Help{About: "A probe."} }
func (p *probe) View(w, h int) string {
	a, b := widget.Rect{W: w, H: h}.CutLeft(30)
	t := widget.NewCostTable(p.s.Problem, []int{0, 1, 2})
	t.Grouped = true
	return widget.Beside(widget.Panel{Title: "Tree", Footer: "x"}.View(a, widget.NewTree(p.s.Problem, p.s.Ordering).View(a.Inner(), nil)),
		widget.Panel{}.View(b, t.View(b.Inner(), []widget.Column{{Title: "f"}}, func([]int) []string { return []string{"1"} })))
}

func TestZ(t *testing.T) {
	d := tuitest.New(t, app.Tree, func(s *app.State) app.Screen { return &probe{s} }, tuitest.Sample("grid"))
	d.Press("-")
	d.Want("z 11 (bound)")
	t.Log(d.Frame())
	d.Press("?")
	t.Log(d.Frame())
}
