package buckets

import (
	"fmt"
	"slices"

	"bucketlab/core/elim"
	"bucketlab/core/order"
	"bucketlab/tui/human"
	"bucketlab/tui/internal/picture"
	"bucketlab/tui/internal/theme"
	"bucketlab/tui/internal/widget"
)

// origin says where a function in a bucket came from.
func (s *screen) origin(source elim.Source) string {
	if !source.Message {
		return "input"
	}
	return "from " + widget.Name(s.Problem, s.Plan.MiniBuckets[source.Index].Variable)
}

// part numbers a mini-bucket within its bucket, from 1.
func (s *screen) part(mini int) int {
	return mini - s.Plan.Bucket(s.Plan.MiniBuckets[mini].Variable).First + 1
}

// contents lists the bucket's functions by mini-bucket, from the present one if they do not all fit.
func (s *screen) contents(area widget.Rect) string {
	now, entries, inner := s.step(), s.page.entries, area.Inner()
	panel := widget.Panel{Title: "In the bucket", Idle: true}
	if len(entries) > inner.H {
		first := max(slices.IndexFunc(entries, func(e entry) bool { return e.mini == now.mini }), 0)
		panel.Footer = fmt.Sprintf("%d more: t", len(entries)-inner.H)
		entries = entries[min(first, len(entries)-inner.H):][:inner.H]
	}
	split := s.Plan.Bucket(now.x).Split() && now.phase == eliminating
	lines := make([]string, len(entries))
	column, origins := 0, 0
	for i, e := range entries {
		lead := " "
		switch {
		case split && i > 0 && e.place > 0:
			lead = widget.Spaces(len(fmt.Sprint(s.part(e.mini))) + 2)
		case split && e.mini == now.mini:
			lead = theme.Accent.Render(fmt.Sprintf("▸%d ", s.part(e.mini)))
		case split:
			lead = theme.Muted.Render(fmt.Sprintf(" %d ", s.part(e.mini)))
		}
		lines[i] = lead + s.script.signature(e.Source, max(inner.W-20, min(inner.W, 30))-widget.Width(lead))
		column, origins = max(column, widget.Width(lines[i])+1), max(origins, widget.Width(s.origin(e.Source)))
	}
	if column+origins <= inner.W { // otherwise a message's name has to tell its origin
		for i, e := range entries {
			lines[i] = widget.Fit(lines[i], min(column+1, inner.W-origins)) + theme.Muted.Render(s.origin(e.Source))
		}
	}
	if split {
		panel.Title += fmt.Sprintf(" · %d parts", s.part(s.Plan.Bucket(now.x).End-1))
	}
	return panel.View(area, widget.Lines(lines...))
}

func (s *screen) functionTable(area widget.Rect) string {
	columns := []widget.Column{{Title: "function", Left: true}, {Title: "origin", Left: true}, {Title: "rows", Spare: 1}}
	split := s.Plan.Bucket(s.step().x).Split()
	if split {
		columns = append(columns, widget.Column{Title: "part"})
	}
	return s.page.list.View(area, columns, len(s.page.entries), func(i int) []string {
		e := s.page.entries[i]
		return []string{
			s.script.signature(e.Source, area.W-28), s.origin(e.Source),
			human.Count(s.Problem.Cells(s.Plan.Scope(e.Source))), fmt.Sprint(s.part(e.mini)),
		}[:len(columns)]
	})
}

// explainEntry says why a function is in this bucket, and in its mini-bucket.
func (s *screen) explainEntry(e entry) string {
	name, x := s.script.name(e.Source), widget.Name(s.Problem, s.step().x)
	text := fmt.Sprintf("%s is here because %s is the first of its variables to be eliminated.", name, x)
	if e.Message {
		text = fmt.Sprintf("%s is the message %s (enter goes there); %s is the first of its variables to go.", name, s.origin(e.Source), x)
	}
	switch before := s.Plan.MiniBuckets[e.mini].Sources[:e.place]; {
	case !s.Plan.Bucket(s.step().x).Split():
		return text
	case s.part(e.mini) > 1:
		first := s.Plan.MiniBuckets[e.mini-s.part(e.mini)+1]
		verb := map[bool]string{true: "starts", false: "joins"}[e.place == 0]
		return fmt.Sprintf("%s In part 1 it would make a message over %s, more than z = %d, so it %s part %d.",
			text, human.Plural(s.arity(append(slices.Clone(first.Sources), e.Source)), "variable"), s.Plan.Z, verb, s.part(e.mini))
	case e.place == 0:
		return text + " No function here has more variables, so it starts part 1."
	case s.arity(before) == s.arity(append(slices.Clone(before), e.Source)):
		return text + " It adds no variable to part 1, so it joins it."
	}
	return fmt.Sprintf("%s It keeps part 1's message within z = %d, so it joins it.", text, s.Plan.Z)
}

// arity counts the variables of the message that some sources would make together.
func (s *screen) arity(sources []elim.Source) int {
	seen := map[int]bool{}
	for _, source := range sources {
		for _, x := range s.Plan.Scope(source)[1:] {
			seen[x] = true
		}
	}
	return len(seen)
}

// treeLabel writes what a bucket holds at this step or, later, its variable's value.
func (s *screen) treeLabel(x, room int) string {
	now, name := s.step(), widget.Name(s.Problem, x)
	passed := now.phase != eliminating || s.Ordering.Position[x] < s.Ordering.Position[now.x]
	assigned := now.phase == finished || now.phase == assigning && s.Ordering.Position[x] >= s.Ordering.Position[now.x]
	switch {
	case x == now.x:
		name = theme.Accent.Render(name)
	case now.phase == eliminating && passed:
		return theme.Muted.Render(name + " ✓")
	}
	if assigned && s.page.facts != nil {
		return name + " = " + theme.Good.Render(widget.Value(s.Problem, x, s.page.facts.assignment[x]))
	}
	if passed {
		return name
	}
	sources := s.Plan.Bucket(x).Sources
	if i := slices.IndexFunc(sources, func(source elim.Source) bool { return source.Message && s.script.stepOf[source.Index] > s.at }); i >= 0 {
		sources = sources[:i]
	}
	arrival := ""
	if now.mini != none && s.Plan.MiniBuckets[now.mini].To == x {
		sources, arrival = sources[:len(sources)-1], " ← "+s.script.name(message(now.mini))
	}
	if room -= widget.Width(name+arrival) + 2; room < -2 && arrival != "" {
		return name + theme.Message.Render(" ←")
	}
	held := widget.Some(len(sources), " ", room, func(i int) string { return s.script.name(sources[i]) })
	if held == "" || widget.Width(held) > room {
		return name + arrival
	}
	return name + "  " + theme.Muted.Render(held) + arrival
}

// moment describes the graph as the steps so far have left it. In the assignment
// phase the variables come back.
func (s *screen) moment() picture.Moment {
	now := s.step()
	m := picture.Moment{Current: now.x, Split: !s.Plan.Exact(), Messages: func(x int) (scopes [][]int) {
		for i := s.Plan.Bucket(x).First; i < s.Plan.Bucket(x).End && s.script.stepOf[i] <= s.at; i++ {
			scopes = append(scopes, s.Plan.MiniBuckets[i].Scope)
		}
		return scopes
	}}
	if now.x != order.None {
		m.Gone, m.Lit = s.Ordering.Position[now.x], s.context()
	}
	return m
}

// context returns the other variables of the functions that the step adds up,
// last eliminated first.
func (s *screen) context() []int {
	var variables []int
	for _, source := range s.page.sources {
		variables = append(variables, s.Plan.Scope(source)[1:]...)
	}
	return widget.Reversed(slices.Compact(s.Ordering.Sort(variables)))
}
