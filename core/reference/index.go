package reference

import "slices"

// A Term is one variable's part in Equation 2: Mul × (⌊row / Div⌋ mod Mod).
type Term struct{ Mul, Div, Mod int }

// An Index is Equation 2: it maps a row of the joint table to the row of an
// input that agrees with it. It has a term for each variable of the input.
type Index []Term

// NewIndex returns the index into a table over scope, from a joint table over
// the variables joint, whose domains have the given sizes.
func NewIndex(scope, joint, sizes []int) Index {
	index := make(Index, len(scope))
	mul := 1
	for k := len(scope) - 1; k >= 0; k-- {
		phi := slices.Index(joint, scope[k])
		div := 1
		for _, size := range sizes[phi+1:] {
			div *= size
		}
		index[k] = Term{Mul: mul, Div: div, Mod: sizes[phi]}
		mul *= sizes[phi]
	}
	return index
}

// Row returns the input's row for a row of the joint table.
func (index Index) Row(joint int) int {
	row := 0
	for _, t := range index {
		row += t.Mul * (joint / t.Div % t.Mod)
	}
	return row
}
