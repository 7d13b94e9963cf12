package buckets

import (
	"context"
	"errors"
	"fmt"

	"bucketlab/core"
	"bucketlab/core/order"
	"bucketlab/tui/human"
	"bucketlab/tui/internal/theme"
	"bucketlab/tui/internal/widget"
)

// explain says in plain words what is in view, for a window of the given width.
func (s *screen) explain(width int) string {
	now := s.step()
	switch {
	case s.Refusal != nil:
		return s.explainRefusal()
	case s.stalled() && s.job.Err() != nil:
		return theme.Warn.Render("This step was not computed: "+human.Text(s.stallReason())+".") + " Press enter to go on with it, or g for the start."
	case now.phase == finished:
		return s.explainResult()
	case len(s.page.sources) == 0:
		return s.explainEmpty()
	case s.shownTab() == tabFunctions:
		return s.explainEntry(s.page.entries[s.page.list.Cursor])
	case now.phase == assigning:
		return s.explainChoice(width)
	case s.shownTab() == tabShift:
		return s.explainShift(width)
	case s.shownTab() == tabSum && s.page.facts != nil && (s.page.sum.Cursor > 0 || s.stride == byRow):
		return s.explainRow(width)
	}
	return s.explainStep(width)
}

func (s *screen) stallReason() string {
	if errors.Is(s.job.Err(), context.Canceled) {
		return "it was stopped"
	}
	return s.job.Err().Error()
}

func (s *screen) explainRefusal() string {
	r := s.Refusal
	text := theme.Bad.Render(fmt.Sprintf("z = %d needs %s, over the budget of %s,", r.Z, core.FormatBytes(r.Need), core.FormatBytes(float64(r.Budget)))) +
		" so no message is computed, though the steps can be browsed. "
	if r.LargestZ < 0 {
		return text + "No z fits: start again with a larger --memory."
	}
	return text + fmt.Sprintf("Press enter for z = %d, the largest that fits, or 5 to look for a better order.", r.LargestZ)
}

func (s *screen) explainEmpty() string {
	x := s.step().x
	name := widget.Name(s.Problem, x)
	value, observed := s.Problem.Evidence[x]
	switch {
	case observed:
		return fmt.Sprintf("%s is observed to be %s. That value is already in every function that mentions it, so its bucket is empty.", name, widget.Value(s.Problem, x, value))
	case s.step().phase == assigning:
		return fmt.Sprintf("%s is in no function, so any value will do. It takes its first, %s.", name, widget.Value(s.Problem, x, 0))
	}
	return name + " is in no function, so its bucket is empty and it sends no message."
}

func (s *screen) explainStep(width int) string {
	now, p := s.step(), s.Problem
	m, bucket, x := &s.Plan.MiniBuckets[now.mini], s.Plan.Bucket(now.x), widget.Name(s.Problem, now.x)
	keep := "keep the best " + x
	if len(m.Scope) > 0 {
		keep += " for each " + widget.Names(p, widget.Reversed(m.Scope), " ", width/3)
	}
	send := fmt.Sprintf("send %s to bucket %s.", s.script.name(message(now.mini)), s.destination())
	if m.To == order.None {
		send = "add the result, a single number, to the " + map[bool]string{true: "optimum.", false: "bound."}[s.Plan.Exact()]
	}
	switch n := len(bucket.Sources); {
	case bucket.Split():
		why := "Each part picks its own " + x + ", which gives only a bound."
		if bucket.Shared != nil {
			why = "Matching first shifts cost between the parts (see t)."
		}
		return fmt.Sprintf("One message would have %s, more than z = %d, so the bucket is split in %d. In part %d, %s, and %s %s",
			human.Plural(s.arity(bucket.Sources), "variable"), s.Plan.Z, bucket.End-bucket.First, s.part(now.mini), keep, send, why)
	case n == 1:
		return fmt.Sprintf("%s's bucket holds only %s. From it, %s, and %s", x, s.script.name(m.Sources[0]), keep, send)
	default:
		return fmt.Sprintf("%s's bucket holds %d functions. Add them, %s, and %s", x, n, keep, send)
	}
}

func (s *screen) destination() string {
	if to := s.Plan.MiniBuckets[s.step().mini].To; to != order.None {
		return widget.Name(s.Problem, to)
	}
	return ""
}

func (s *screen) explainRow(width int) string {
	now, p, page := s.step(), s.Problem, s.page
	assignment := page.sum.Assignment(page.sum.Cursor)
	value, size := assignment[now.x], p.Variables[now.x].Size
	sum, _ := s.sum(assignment)
	text := s.setting(now.x, value) + " gives "
	if len(page.joint) > 1 {
		text = "With " + widget.Settings(p, page.joint[:len(page.joint)-1], assignment, width) + ", " + text
	}
	if len(page.sources) > 1 || page.shift != nil {
		text += widget.Some(len(page.sources), " + ", width/2, func(i int) string { return s.costCell(page.sources[i], assignment) })
		if page.shift != nil {
			text += ", shifted by " + s.shiftCell(now.mini, assignment) + ","
		}
		text += " = "
	}
	text += theme.Strong.Render(widget.Cost(p, sum, page.offset))
	if sum >= p.Top {
		text += " (forbidden)"
	}
	if s.stride == byRow && value < size-1 {
		return text + ". The other values of " + widget.Name(p, now.x) + " are still to be tried."
	}
	best, winner := s.winner(assignment, size-1)
	entry := fmt.Sprintf("%s gets %s", s.script.name(message(now.mini)), theme.Good.Render(widget.Cost(p, best, page.offset)))
	switch winner {
	case none:
		return fmt.Sprintf("%s. No value of %s is allowed here, so %s.", text, widget.Name(p, now.x), entry)
	case value:
		return fmt.Sprintf("%s. No value of %s does better, so %s.", text, widget.Name(p, now.x), entry)
	}
	if sum == best {
		return fmt.Sprintf("%s. That ties with %s, which comes first, and %s.", text, s.setting(now.x, winner), entry)
	}
	return fmt.Sprintf("%s. %s does better, so %s.", text, s.setting(now.x, winner), entry)
}

func (s *screen) explainShift(width int) string {
	bucket, assignment := s.Plan.Bucket(s.step().x), s.page.shift.Assignment(s.page.shift.Cursor)
	text := "Matching moves cost between the parts to even out their best costs per function, so that they choose more alike. With " +
		widget.Settings(s.Problem, widget.Reversed(bucket.Shared), assignment, width/3) + " "
	even := true
	for i := bucket.First; i < bucket.End; i++ {
		switch t, known := s.shiftOf(i, assignment); {
		case !known:
			return text + "the shifts are still to come."
		case t.debit >= s.Problem.Top:
			return text + "the best total is forbidden, so every part forbids it."
		case t != shift{}:
			even = false
		}
	}
	if even {
		return text + "they are as even as they can be, so nothing moves."
	}
	shifts := widget.Some(bucket.End-bucket.First, ", ", width/3, func(k int) string { return s.shiftCell(bucket.First+k, assignment) })
	return text + "the shifts are " + shifts + ". They add up to 0, so no assignment's total changes."
}

func (s *screen) explainChoice(width int) string {
	p, f, x := s.Problem, s.page.facts, s.step().x
	if f == nil {
		return "The values are chosen once every bucket has been eliminated."
	}
	text := widget.Name(p, x) + " depends on no variable that has a value yet. "
	if context := s.context(); len(context) > 0 {
		text = "Given " + widget.Settings(p, context, f.assignment, width*2/3) + ", add up the bucket for each value of " + widget.Name(p, x) + ". "
	}
	chosen, setting := f.assignment[x], theme.Good.Render(s.setting(x, f.assignment[x]))
	best, rival := f.choices[chosen], none
	for value, cost := range f.choices {
		if value != chosen && (rival == none || cost < f.choices[rival]) {
			rival = value
		}
	}
	cost := widget.Cost(p, best, s.page.offset)
	switch {
	case best >= p.Top && f.bound >= p.Top:
		return text + "Every value is forbidden: the problem has no solution."
	case best >= p.Top:
		return text + "Every value is forbidden: split buckets let earlier choices lead to a dead end. A larger z, or matching, may avoid it."
	case rival == none || f.choices[rival] >= p.Top:
		return fmt.Sprintf("%s%s, at %s, is the only value allowed.", text, setting, cost)
	case f.choices[rival] == best:
		return fmt.Sprintf("%s%s ties with %s at %s, and wins by coming first.", text, setting, s.setting(x, rival), cost)
	}
	return fmt.Sprintf("%s%s wins with %s; the next best, %s, has %s.", text, setting, cost, s.setting(x, rival), widget.Cost(p, f.choices[rival], s.page.offset))
}

func (s *screen) setting(x, value int) string {
	return widget.Name(s.Problem, x) + "=" + widget.Value(s.Problem, x, value)
}
