package search

import "bucketlab/core"

// A path holds the values of the variables on which a bucket depends. A search
// places a variable's ancestors in it by their depth in the pseudo-tree.
type path []int32

// A term is one variable's part in an index: its place in a path, and its stride.
type term struct{ place, stride int }

func index(terms []term, values path) int {
	i := 0
	for _, t := range terms {
		i += int(values[t.place]) * t.stride
	}
	return i
}

// cells are a table's costs. Only the slice of its word size is set.
type cells struct {
	narrow []uint16
	middle []uint32
	wide   []uint64
}

func cellsOf(t *core.Table) cells {
	switch core.WordSize(t.Top) {
	case 2:
		return cells{narrow: core.Words[uint16](t)}
	case 4:
		return cells{middle: core.Words[uint32](t)}
	default:
		return cells{wide: core.Words[uint64](t)}
	}
}

func (c *cells) at(i int) core.Cost {
	switch {
	case c.narrow != nil:
		return core.Cost(c.narrow[i])
	case c.middle != nil:
		return core.Cost(c.middle[i])
	default:
		return core.Cost(c.wide[i])
	}
}

// addRow adds to sums the cells from base on, stride apart.
func (c *cells) addRow(sums []core.Cost, base, stride int, top core.Cost) {
	switch {
	case c.narrow != nil:
		addRow(sums, c.narrow, base, stride, top)
	case c.middle != nil:
		addRow(sums, c.middle, base, stride, top)
	default:
		addRow(sums, c.wide, base, stride, top)
	}
}

func addRow[W core.Word](sums []core.Cost, cells []W, i, stride int, top core.Cost) {
	for v, sum := range sums {
		sums[v] = core.Add(sum, core.Cost(cells[i]), top)
		i += stride
	}
}

// A factor is a table in a bucket, read a row at a time: one cell for each value
// of the bucket's variable.
type factor struct {
	cells
	terms   []term // all but the bucket's variable
	term           // the bucket's variable
	message int    // its mini-bucket, if it is a message
	base    int    // where the row last read starts
}

// newFactor reads t, whose scope is in elimination order and not empty.
func newFactor(t *core.Table, place func(x int) int) factor {
	terms := termsOf(t.Scope, t.Sizes, place)
	return factor{cells: cellsOf(t), terms: terms[1:], term: terms[0]}
}

// termsOf lays out a scope as a table does, the last variable changing fastest.
func termsOf(scope, sizes []int, place func(x int) int) []term {
	terms, stride := make([]term, len(scope)), 1
	for k := len(scope) - 1; k >= 0; k-- {
		terms[k] = term{place(scope[k]), stride}
		stride *= sizes[k]
	}
	return terms
}

// cell returns the cell for a value in the row last read.
func (f *factor) cell(value int) int { return f.base + value*f.stride }

// sumRows sets sums[v] to start plus the factors' costs for value v under values.
func sumRows(sums []core.Cost, start core.Cost, factors []factor, values path, top core.Cost) {
	for v := range sums {
		sums[v] = start
	}
	for i := range factors {
		f := &factors[i]
		f.base = index(f.terms, values)
		f.addRow(sums, f.base, f.stride, top)
	}
}
