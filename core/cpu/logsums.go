package cpu

import "math"

// logSums is the algebra of [core.Logs] under a sum, weighted by w:
//
//	w ln Σ e^(row/w) = largest + w ln Σ e^((row − largest)/w)
//
// The second form cannot overflow, and the embedded algebra finds its largest row.
type logSums struct {
	*weights
	w float64
}

// expEffort is about what an exponential costs, counted in additions.
const expEffort = 8

func (a logSums) reduce(rows []float64) float64 {
	largest, sum := a.weights.reduce(rows), 0.0
	if len(rows) == 1 || math.IsInf(largest, -1) {
		return largest
	}
	for _, row := range rows {
		sum += math.Exp((row - largest) / a.w)
	}
	return largest + a.w*math.Log(sum)
}

func (a logSums) kernels(cells int) *kernels[float64] {
	k := *a.weights.kernels(cells)
	largest := k.fold
	k.product, k.fuses, k.effort = nil, false, expEffort
	k.fold = func(out []float64, v *values[float64]) {
		largest(out, v)
		if len(v.constants) <= 1 {
			return
		}
		all, rows, sums := *v, v.spare[0][:len(out)], v.spare[1][:len(out)]
		clear(sums)
		for value := range all.constants {
			v.constants, v.streams = all.constants[value:value+1], all.of(value)
			largest(rows, v)
			a.floats.AddExp(sums, rows, out, 1/a.w)
		}
		*v = all
		a.floats.AddLog(out, sums, a.w)
	}
	return &k
}
