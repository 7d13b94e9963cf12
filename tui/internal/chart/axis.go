package chart

import (
	"math"
	"regexp"
	"slices"
	"strconv"
)

// logRatio is the range of values from which a log scale reads better.
const logRatio = 30

// An Axis says how to scale and label a chart's values.
type Axis struct {
	// Format writes a tick, with its unit. If it is nil the ticks are plain numbers.
	Format func(float64) string
	// Amount says that values are sizes or times: a linear scale starts at 0, and
	// on a log scale 0 is a gap.
	Amount bool
	Binary bool // ticks are powers of two, for bytes
	Share  bool // the scale is always linear, from 0 to 1
}

// A scale maps values to rows, counted from the bottom.
type scale struct {
	rows      int
	log       bool
	low, high float64 // logarithms, on a log scale
	ticks     []float64
}

// row returns the place of a value, or NaN if it has none.
func (s scale) row(value float64) float64 {
	if s.log {
		value = math.Log(value)
	}
	if math.IsInf(value, 0) {
		return math.NaN()
	}
	return min(max((value-s.low)/(s.high-s.low), 0), 1) * float64(s.rows-1)
}

// fit returns a scale that holds the values, with a tick at most every other row.
func (a Axis) fit(values []float64, rows int) scale {
	low, high := slices.Min(values), slices.Max(values)
	intervals := float64((rows - 1) / 2)
	positive := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return v <= 0 })
	switch {
	case a.Share:
		return linear(0, 1, 1/math.Pow(2, min(math.Floor(math.Log2(intervals)), 2)), rows)
	case (low > 0 || a.Amount && high > 0) && high >= logRatio*slices.Min(positive):
		return a.logarithmic(slices.Min(positive), high, intervals, rows)
	case a.Amount:
		low = 0
	}
	if high-low <= 1e-12*math.Abs(high) { // level, as far as floats can tell
		margin := max(1, 1e-3*math.Abs(high))
		if high += margin; !a.Amount {
			low -= margin
		}
	}
	step := roundStep((high - low) / intervals)
	if a.Binary {
		step = math.Exp2(math.Ceil(math.Log2(max((high-low)/intervals, 1))))
	}
	return linear(low, high, step, rows)
}

func linear(low, high, step float64, rows int) scale {
	first, last := math.Floor(low/step), math.Ceil(high/step)
	s := scale{rows: rows, low: first * step, high: last * step}
	for i := range int(last-first) + 1 {
		s.ticks = append(s.ticks, (first+float64(i))*step)
	}
	return s
}

func (a Axis) logarithmic(low, high, intervals float64, rows int) scale {
	base := 10.0
	if a.Binary {
		base = 4
	}
	const slack = 1e-9 // an exact power stays at the end of the scale
	first, last := math.Floor(math.Log(low)/math.Log(base)+slack), math.Ceil(math.Log(high)/math.Log(base)-slack)
	s := scale{rows: rows, log: true, low: first * math.Log(base), high: last * math.Log(base)}
	for power, step := last, math.Ceil((last-first)/(intervals+1)); power >= first; power -= step {
		s.ticks = append(s.ticks, math.Pow(base, power))
	}
	return s
}

// roundStep returns the least of 1, 2 and 5 times a power of ten that reaches least.
func roundStep(least float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= least {
			return factor * power
		}
	}
	return 10 * power
}

var idleZeros = regexp.MustCompile(`\.0+\b|(\.\d*[1-9])0+\b`)

// labels returns the text beside each row, which is empty between ticks.
func (a Axis) labels(s scale) []string {
	format := a.Format
	if format == nil {
		format = func(v float64) string { return strconv.FormatFloat(v, 'g', 12, 64) }
	}
	labels := make([]string, s.rows)
	for _, tick := range s.ticks {
		if row := s.row(tick); !math.IsNaN(row) {
			labels[int(math.Round(row))] = idleZeros.ReplaceAllString(format(tick+0), "$1") // adding 0 turns −0 into 0
		}
	}
	return labels
}
