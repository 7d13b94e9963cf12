package uai

import (
	"math"

	"bucketlab/loader/internal/draft"
	"bucketlab/loader/internal/input"
)

// Costs are −ln p in billionths. A power of ten in that unit is split in two,
// so that entries far outside a float's range keep all nine decimals.
const (
	billion        = 1e9
	decadeWhole    = 2302585092
	decadeFraction = math.Ln10*billion - decadeWhole
)

func costOfProbability(p input.Number) input.Number {
	if p.Digits == 0 {
		return input.Infinity
	}
	rest := math.Log(float64(p.Digits))*billion + float64(p.Exponent)*decadeFraction
	return input.Decimal(-int64(p.Exponent)*decadeWhole-int64(math.Round(rest)), -draft.RoundedDecimals)
}

func costOfLogarithm(ln input.Number) input.Number {
	// Programs that cannot write −inf write the likes of −1e38, the end of a float's range.
	if ln.Float() <= -1e30 {
		return input.Infinity
	}
	return ln.Round(draft.RoundedDecimals).Neg()
}
