package cpu

// Spreading a partial term over a buffer pays if the buffer is read many times. If
// the term changes with nearly every tile and value, the kernel that reduces the
// values does better to permute it as it reads it. Such a term is fused.

// maxFused is the most terms that the kernel takes.
const maxFused = 3

// What one vector costs, roughly, in each kind of kernel.
const (
	foldCost    = 2  // to read a stream, or to keep a value
	fusedCost   = 3  // the same for a row
	combineCost = 12 // to spread a row over a buffer
)

func (j *job[C]) canFuse() bool { return j.kernels.fuses && len(j.credit) == 0 }

// fuse takes from the partial terms as many of the deepest as is cheapest.
func (j *job[C]) fuse() {
	if !j.canFuse() || len(j.partials) == 0 {
		return
	}
	var room [8]axis
	classes, vectors := j.countClasses(), (j.cells+j.kernels.lanes-1)/j.kernels.lanes
	streams := func(partials int) int { return 1 + len(j.contiguous) + min(partials, 1) }
	first, least := len(j.partials), foldCost*j.values*vectors*streams(len(j.partials))
	saved := 0 // for each tile, by not spreading the terms from i on
	for i := len(j.partials) - 1; i >= max(len(j.partials)-maxFused, 0); i-- {
		alone := newCut(j.tile, j.partials[i:i+1], j.kernels.lanes, room[:0])
		saved += combineCost * classes * alone.rows() / tuples(j.loops[j.partials[i].loops.depth():])
		together := newCut(j.tile, j.partials[i:], j.kernels.lanes, room[:0])
		if cost := fusedCost*j.values*together.rows()*(streams(i)+len(j.partials)-i) - saved; cost < least {
			first, least = i, cost
		}
	}
	j.partials, j.fused = j.partials[:first], j.partials[first:]
	if len(j.fused) > 0 {
		j.layOut(j.fused)
	}
}
