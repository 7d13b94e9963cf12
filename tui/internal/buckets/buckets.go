// Package buckets is the screen that steps through elimination and assignment.
package buckets

import (
	tea "github.com/charmbracelet/bubbletea"

	"bucketlab/core/order"
	"bucketlab/tui/internal/app"
	"bucketlab/tui/internal/keys"
	"bucketlab/tui/internal/picture"
	"bucketlab/tui/internal/widget"
)

// A stride is how far a step goes.
type stride int

const (
	byMiniBucket stride = iota
	byRow
	byBucket
	strides
)

func (s stride) String() string { return [...]string{"mini-bucket", "row", "bucket"}[s] }

// A side is what stands beside the table.
type side int

const (
	sideTree side = iota
	sideNone
	sideGraph
	sides
)

type screen struct {
	*app.State
	script *script
	offset int64 // of a total cost
	at     int   // the step in view
	page   *page // of that step
	job    app.Job
	memo   *memo

	stride   stride
	side     side
	chosen   bool // the user has picked the side
	tab      tab
	equation bool // toggled from what the window's size suggests
	player   widget.Player

	tree       *widget.Tree
	picture    picture.Picture
	tabs       map[tab]widget.Rect // as last drawn
	shownSide  side
	treeShown  bool
	tableWidth int // the most that a table has needed
}

// New returns the Buckets screen.
func New(state *app.State) app.Screen {
	s := &screen{State: state, offset: state.Problem.Offset(), script: newScript(state.Plan), tree: widget.NewTree(state.Problem, state.Ordering)}
	if state.Reloaded && state.Variable != order.None {
		s.at = s.script.find(state.Variable, eliminating)
	}
	s.turn(s.at)
	return s
}

func (s *screen) step() step { return s.script.steps[s.at] }

func (s *screen) Update(msg tea.Msg) {
	if s.player.Update(s.State, msg, s.play) {
		return
	}
	switch msg := msg.(type) {
	case app.Shown:
		s.picture.Follow(s.State)
		if s.page.facts == nil {
			s.compute()
		}
	case app.RunClosed:
		s.page.facts, s.memo = nil, nil
	case app.Replanned:
		s.replan(msg.Reordered)
	case app.Found:
		s.goTo(s.script.find(msg.Variable, eliminating))
		s.player.Playing = false
	case tea.MouseMsg:
		s.mouse(msg)
	case tea.KeyMsg:
		if !s.travel(msg) && !s.look(msg) {
			s.cursor().Update(msg)
		}
	}
}

// replan stays at the same bucket, so that a change of z shows what it does there.
func (s *screen) replan(reordered bool) {
	was := s.step()
	s.script = newScript(s.Plan)
	at := s.script.find(was.x, was.phase)
	if reordered {
		s.tree, at = widget.NewTree(s.Problem, s.Ordering), 0
	}
	if s.turn(at); s.Desk.Showing == app.Buckets {
		s.picture.Follow(s.State)
		s.compute()
	}
}

// turn puts a step in view, without its numbers.
func (s *screen) turn(at int) {
	s.job.Stop()
	s.at = at
	s.page = newPage(s.Plan, s.step())
	s.tree.Reveal(s.step().x)
}

func (s *screen) goTo(at int) {
	if at = max(min(at, len(s.script.steps)-1), 0); at != s.at {
		s.turn(at)
		s.compute()
	}
	if x := s.step().x; x != order.None {
		s.Variable = x
	}
}

func (s *screen) travel(msg tea.KeyMsg) bool {
	switch {
	case keys.Is(msg, keys.Step):
		s.advance(s.stride, 1)
	case keys.Is(msg, keys.Back):
		s.advance(s.stride, -1)
	case keys.Is(msg, keys.NextBucket):
		s.advance(byBucket, 1)
	case keys.Is(msg, keys.PrevBucket):
		s.advance(byBucket, -1)
	case keys.Is(msg, keys.Start):
		s.goTo(0)
		s.cursor().Select(0)
	case keys.Is(msg, keys.End):
		s.goTo(len(s.script.steps))
	case keys.Is(msg, keys.NextSplit) && s.Plan.Exact():
		s.Notify("No bucket is split at this z. Press - to lower it.")
	case keys.Is(msg, keys.NextSplit):
		s.goTo(s.script.nextSplit(s.at))
	case keys.Is(msg, keys.Enter):
		s.enter()
	default:
		return false
	}
	s.player.Playing = false
	return true
}

func (s *screen) advance(by stride, direction int) {
	rows := &s.page.sum.List
	if row := rows.Cursor + direction; by == byRow && s.step().mini != none && row >= 0 && row < rows.Rows() {
		s.tab = tabSum
		rows.Select(row)
		return
	}
	from := s.at
	if by == byBucket {
		s.goTo(s.script.otherBucket(s.at, direction))
	} else {
		s.goTo(s.at + direction)
	}
	if by == byRow && s.at < from && s.step().mini != none {
		s.page.sum.Select(s.page.sum.Rows())
	}
}

// play takes a step once the present one is computed, and stops where one fails.
func (s *screen) play() bool {
	if starting := !s.player.Playing; starting && s.step().phase == finished {
		s.goTo(0)
		return true
	} else if starting && s.job.Err() != nil {
		s.compute()
	}
	if s.page.facts != nil || s.Refusal != nil {
		s.advance(s.stride, 1)
	}
	return s.job.Err() == nil && s.step().phase != finished
}

// enter does what the screen offers: a z that fits, another try, or the selected row's origin.
func (s *screen) enter() {
	switch now := s.step(); {
	case s.Refusal != nil && s.Refusal.LargestZ >= 0:
		s.SetZ(s.Refusal.LargestZ)
	case s.stalled():
		s.compute()
	case now.phase == finished && len(s.Problem.Variables) > 0:
		s.goTo(s.script.find(s.page.list.Cursor, assigning))
	case s.shownTab() == tabFunctions && s.page.entries[s.page.list.Cursor].Message:
		s.goTo(s.script.stepOf[s.page.entries[s.page.list.Cursor].Index])
	case now.mini != none && s.Plan.MiniBuckets[now.mini].To != order.None:
		s.goTo(s.script.stepOf[s.script.reader[now.mini]])
	}
}

// stalled reports whether the step's numbers were cancelled or failed.
func (s *screen) stalled() bool { return s.page.facts == nil && s.Refusal == nil && !s.job.Running() }

func (s *screen) look(msg tea.KeyMsg) bool {
	switch {
	case keys.Is(msg, keys.Stride):
		s.stride = (s.stride + 1) % strides
		s.Notify("Each step is now one " + s.stride.String() + ".")
	case keys.Is(msg, keys.SideView):
		s.side, s.chosen = (s.shownSide+1)%sides, true
	case keys.Is(msg, keys.NextTable):
		s.tab = s.page.tabAfter(s.shownTab())
	case keys.Is(msg, keys.Equation) && s.step().mini == none:
		s.Notify("Equation 2 belongs to the elimination steps. Press g for the first.")
	case keys.Is(msg, keys.Equation):
		s.equation, s.tab = !s.equation, tabSum
	case keys.Is(msg, keys.GoToRow):
		if s.shownTab() == tabFunctions {
			s.tab = tabSum
		}
		if table := s.page.table(s.shownTab()); table != nil {
			s.Ask(table.AskRow())
		}
	default:
		return false
	}
	return true
}

func (s *screen) mouse(msg tea.MouseMsg) {
	for t, area := range s.tabs {
		if area.Clicked(msg) {
			s.tab = t
			return
		}
	}
	if s.cursor().Update(msg) || !s.treeShown || !s.tree.Update(msg) {
		return
	}
	if x := s.tree.Variable(); x != order.None && msg.Button == tea.MouseButtonLeft {
		s.goTo(s.script.find(x, min(s.step().phase, assigning)))
	}
}

// cursor returns the list that the arrow keys move in.
func (s *screen) cursor() *widget.List {
	if table := s.page.table(s.shownTab()); table != nil {
		return &table.List
	}
	return &s.page.list.List
}

func (s *screen) Help() app.Help {
	help := app.Help{
		About: "Bucket elimination takes the variables one at a time. It adds up the functions in a variable's bucket, " +
			"keeps the best value for each combination of the other variables (◂ marks it, = a tie), and sends the result on " +
			"as a message. Then it goes back the other way and gives each variable its best value.\n" +
			"z is the most variables that a message may have. A bucket that needs more is split into mini-buckets, " +
			"which is cheaper but gives only a bound. The order is the paper's read backwards: the root of the tree goes last.",
		Hints: []keys.Binding{keys.Step, keys.Back, s.player.Hint(), keys.ChangeZ},
		More: []keys.Binding{
			keys.Buckets, keys.NextSplit, keys.Speed, keys.GoToRow,
			keys.As(keys.Enter, "follow the message to its bucket, or a listed message back to its step"),
		},
	}
	if s.Refusal != nil && s.Refusal.LargestZ >= 0 {
		help.Hints = append([]keys.Binding{keys.As(keys.Enter, "use a z that fits")}, help.Hints...)
	}
	if !s.Plan.Exact() {
		help.Hints = append(help.Hints, keys.Match, keys.StartSearch)
	}
	help.Hints = append(help.Hints, keys.As(keys.Move, "row"), keys.NextTable, keys.Ends, keys.Equation, keys.SideView,
		keys.As(keys.Stride, "by "+s.stride.String()+": step by mini-bucket, row or bucket"), keys.Find)
	return help
}
