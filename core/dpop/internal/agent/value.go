package agent

import "bucketlab/core"

// adopt acts on the parent's VALUE message.
func (a *Agent) adopt(m *Message) error {
	if a.done {
		return nil
	}
	if !a.computed || m.From != a.place.Parent || len(m.Values) != len(a.separator) {
		return errUnexpected(m)
	}
	for i, y := range a.separator {
		if m.Values[i] < 0 || m.Values[i] >= a.host.problem.Variables[y.Variable].Size {
			return errUnexpected(m)
		}
	}
	a.decide(m.Values)
	return nil
}

// decide chooses a value given those of the separator, and tells each child the
// values of its own separator.
func (a *Agent) decide(values []int) {
	known := a.host.assignment
	for i, y := range a.separator {
		known[y.Variable] = values[i]
	}
	a.outcome.Value = a.cheapest(known)
	known[a.x], a.done = a.outcome.Value, true
	for _, child := range a.place.Children {
		m := Message{Kind: Value, Separator: a.reports[child], Values: make([]int, len(a.reports[child]))}
		for i, y := range m.Separator {
			m.Values[i] = known[y.Variable]
		}
		a.send(child, m)
	}
}

// cheapest returns the value for which the bucket costs least, the lowest of
// equals. It overwrites known[a.x].
func (a *Agent) cheapest(known []int) int {
	p := a.host.problem
	if len(a.bucket) == 0 {
		return p.Evidence[a.x] // 0 if it is merely unconstrained
	}
	best, least := 0, p.Top
	for value := range p.Variables[a.x].Size {
		known[a.x] = value
		var sum core.Cost
		for _, s := range a.bucket {
			if s.table == nil {
				sum = core.Add(sum, p.Cost(s.function, known), p.Top)
			} else {
				sum = core.Add(sum, s.table.At(s.table.Index(known)), p.Top)
			}
		}
		if sum < least {
			best, least = value, sum
		}
	}
	return best
}
