package handout

import (
	"fmt"
	"slices"

	"bucketlab/core"
	"bucketlab/core/elim"
)

// A grid builds a table from the first tuples of a scope, the last variable
// changing fastest.
type grid struct {
	*solution
	table
	scope     []int
	fixed     []int // the start of scope, which has no columns as it keeps its first values
	saturated bool  // some sum is forbidden though none of its terms is
}

func (s *solution) newGrid(scope []int, columns ...string) *grid {
	g := &grid{solution: s, scope: scope}
	first := max(len(scope)-maxColumns, 0)
	for first > 0 && s.Cells(scope[first:]) < float64(s.limits.Rows) {
		first--
	}
	for _, x := range scope[first:] {
		g.head = append(g.head, s.variable(x))
	}
	g.fixed, g.keys, g.head = scope[:first], len(g.head), append(g.head, columns...)
	return g
}

// each sets the tuple to the first values of some variables, and then the next,
// at most so many times.
func (g *grid) each(variables []int, limit int, visit func()) {
	values, sizes := make([]int, len(variables)), g.Sizes(variables)
	for more := true; more && limit > 0; more, limit = core.NextTuple(values, sizes), limit-1 {
		for k, x := range variables {
			g.tuple[x] = values[k]
		}
		visit()
	}
}

// add makes a row of the present tuple.
func (g *grid) add(r row) {
	var keys []string
	for _, x := range g.scope[len(g.fixed):] {
		keys = append(keys, g.value(x, g.tuple[x]))
	}
	r.cells = append(keys, r.cells...)
	g.rows = append(g.rows, r)
}

func (g *grid) write() {
	g.page.table(g.table)
	g.abridged(len(g.rows), g.Cells(g.scope), "rows")
	if len(g.fixed) > 0 {
		g.say("In every row, %s.", g.settings(g.fixed, g.tuple, 2*maxColumns))
	}
	if g.saturated {
		g.say("A sum of allowed entries is forbidden where it reaches the problem's own limit on the total.")
	}
}

// costTable writes a function or a message.
func (s *solution) costTable(source elim.Source) {
	g := s.newGrid(s.scope(source), s.source(source))
	g.each(g.scope, s.limits.Rows, func() {
		g.add(row{cells: []string{s.cost(s.sum(source), s.plan.Offset(source))}})
	})
	g.write()
}

// shiftAt returns what matching added to mini-bucket i, and took from it, at the
// present tuple.
func (s *solution) shiftAt(i int) (debit, credit core.Cost) {
	debits, credits := s.run.Shift(i)
	cell := debits.Index(s.tuple)
	return debits.At(cell), credits.At(cell)
}

// shiftTable writes the shifts of a bucket's first so many mini-buckets.
func (s *solution) shiftTable(bucket *elim.Bucket, shown int) {
	g := s.newGrid(backwards(bucket.Shared))
	for k := range shown {
		g.head = append(g.head, fmt.Sprint("shift ", k+1))
	}
	g.each(g.scope, s.limits.Rows, func() {
		var r row
		for k := range shown {
			r.cells = append(r.cells, s.shift(s.shiftAt(bucket.First+k)))
		}
		g.add(r)
	})
	g.write()
}

// An addition is a sum of sources for each value of a variable.
type addition struct {
	variable int
	columns  [][]elim.Source // one source each, but the last may have all the rest
	shifted  int             // the mini-bucket whose shift is added, or unshifted
	named    bool            // a last column gives the winner's sum to the message
}

const unshifted = -1

func columnsOf(sources []elim.Source) [][]elim.Source {
	if len(sources) <= maxColumns {
		return slices.Collect(slices.Chunk(sources, 1))
	}
	return append(columnsOf(sources[:maxColumns-1]), sources[maxColumns-1:])
}

// sumTable writes the sum of mini-bucket i, in whole groups as far as they fit.
func (s *solution) sumTable(i int) {
	m := &s.plan.MiniBuckets[i]
	a := addition{variable: m.Variable, columns: columnsOf(m.Sources), shifted: unshifted, named: true}
	if s.plan.Bucket(m.Variable).Shared != nil {
		a.shifted = i
	}
	others := backwards(m.Scope)
	g := s.newGrid(append(slices.Clip(others), m.Variable), append(s.headings(a), s.source(message(i)))...)
	g.each(others, max(s.limits.Rows/s.Variables[m.Variable].Size, 1), func() { g.addGroup(a) })
	g.write()
}

// choiceTable writes the sum of a whole bucket under the present tuple.
func (s *solution) choiceTable(bucket *elim.Bucket) {
	a := addition{variable: bucket.Variable, columns: columnsOf(bucket.Sources), shifted: unshifted}
	g := s.newGrid([]int{a.variable}, s.headings(a)...)
	g.addGroup(a)
	g.write()
}

func (s *solution) headings(a addition) (head []string) {
	for _, column := range a.columns {
		if len(column) > 1 {
			head = append(head, fmt.Sprint(len(column), " others"))
		} else {
			head = append(head, s.source(column[0]))
		}
	}
	if a.shifted != unshifted {
		head = append(head, "shift")
	}
	return append(head, "sum")
}

// total returns an addition's sum at the present tuple, and whether it is
// forbidden though none of its terms is.
func (s *solution) total(a addition) (sum core.Cost, saturated bool) {
	var debit, credit core.Cost
	if a.shifted != unshifted {
		debit, credit = s.shiftAt(a.shifted)
	}
	sum, largest := debit, debit
	for _, column := range a.columns {
		cost := s.sum(column...)
		sum, largest = core.Add(sum, cost, s.Top), max(largest, cost)
	}
	return core.Refund(sum, credit, s.Top), sum >= s.Top && largest < s.Top
}

// addGroup adds a row for each value of the variable, or the first rows and the
// winner's if there are too many. It leaves the winner in the tuple.
func (g *grid) addGroup(a addition) {
	x, winner, best := a.variable, 0, g.Top
	for value := range g.Variables[x].Size {
		g.tuple[x] = value
		if sum, _ := g.total(a); sum < best {
			winner, best = value, sum
		}
	}
	for value := range min(g.Variables[x].Size, g.limits.Rows) {
		if g.tuple[x] = value; value == g.limits.Rows-1 {
			g.tuple[x] = max(value, winner)
		}
		r := row{first: value == 0, winner: g.tuple[x] == winner && best < g.Top, cells: g.terms(a)}
		if a.named && g.tuple[x] == winner {
			r.cells = append(r.cells, r.cells[len(r.cells)-1])
		} else if a.named {
			r.cells = append(r.cells, "")
		}
		g.add(r)
	}
	g.tuple[x] = winner
}

// terms writes an addition's terms and their sum at the present tuple.
func (g *grid) terms(a addition) (cells []string) {
	var whole int64
	for _, column := range a.columns {
		var offset int64
		for _, source := range column {
			offset += g.plan.Offset(source)
		}
		cells, whole = append(cells, g.cost(g.sum(column...), offset)), whole+offset
	}
	if a.shifted != unshifted {
		cells = append(cells, g.shift(g.shiftAt(a.shifted)))
	}
	sum, saturated := g.total(a)
	g.saturated = g.saturated || saturated
	return append(cells, g.cost(sum, whole))
}
