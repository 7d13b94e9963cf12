package core

import (
	"math/big"
	"strings"
)

// Units relate costs to the numbers in the user's file. A cost c of a function
// with a given offset stands for
//
//	(c + offset) / 10^Decimals
//
// negated if Maximize is set. A sum of functions has the sum of their offsets.
type Units struct {
	Maximize bool
	Decimals int
	// Probability says that the numbers are −ln of probabilities or potentials.
	Probability bool
}

// Objective returns "min" or "max".
func (u Units) Objective() string {
	if u.Maximize {
		return "max"
	}
	return "min"
}

// Format writes a finite cost as an exact decimal, without trailing zeros.
func (u Units) Format(c Cost, offset int64) string {
	n := new(big.Int).SetUint64(uint64(c))
	n.Add(n, big.NewInt(offset))
	if u.Maximize {
		n.Neg(n)
	}
	if u.Decimals == 0 {
		return n.String()
	}
	scale := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(u.Decimals)), nil)
	fixed := new(big.Rat).SetFrac(n, scale).FloatString(u.Decimals)
	return strings.TrimSuffix(strings.TrimRight(fixed, "0"), ".")
}

// Difference writes the gap between two costs, which has no offset and no sign.
func (u Units) Difference(a, b Cost) string {
	return Units{Decimals: u.Decimals}.Format(max(a, b)-min(a, b), 0)
}
