package cpu

import (
	"slices"
	"unsafe"

	"bucketlab/core"
)

// A worker computes consecutive tiles of a job, and keeps the sums that stay
// valid from one tile to the next.
type worker[W core.Word] struct {
	*job[W]
	at      []int // the value of each loop
	offsets []int // the tile's first cell in each operand, at value 0

	sums      []W   // for each constant term and value, the sum of the terms before it
	freshSums int   // how many constant terms' sums hold for this tile
	fresh     []int // for each value, how many partial terms' sums hold
	credited  []int // the same for the credit

	slabs []W // zeros, the relay, and each buffer's slab for each value
	pitch int // from one slab to the next

	rooms   []W  // for each value that is not forbidden: top less the constants
	streams []*W // and the slabs to take from that
}

func newWorker[W core.Word](j *job[W], memory *scratch) *worker[W] {
	w := &worker[W]{
		job: j, at: zeros[int](memory, len(j.loops)), offsets: zeros[int](memory, j.operands),
		fresh: zeros[int](memory, j.values), credited: zeros[int](memory, j.values),
		sums:    zeros[W](memory, (len(j.constants)+1)*j.values),
		rooms:   borrow[W](memory, j.values)[:0],
		streams: make([]*W, 0, j.values*(len(j.contiguous)+2)),
	}
	// Each slab starts a cache line, and has room for the lanes that a tile's last
	// row writes beyond its end.
	line := cacheLine / int(unsafe.Sizeof(j.top))
	w.pitch = (j.cells + 2*line - 1) / line * line
	w.slabs = borrow[W](memory, w.pitch*(2+j.buffers*j.values))
	clear(w.slabs[:w.pitch])
	return w
}

func (w *worker[W]) slab(buffer, value int) []W {
	if buffer == relay {
		return w.slabs[w.pitch:][:w.pitch]
	}
	return w.slabs[(2+buffer*w.values+value)*w.pitch:][:w.pitch]
}

// seek moves to a tile.
func (w *worker[W]) seek(tile int) {
	outermost := len(w.loops)
	for i, a := range slices.Backward(w.loops) {
		if value := tile % a.size; value != w.at[i] {
			w.move(i, value)
			outermost = i
		}
		tile /= a.size
	}
	w.expire(outermost)
}

// next moves to the following tile.
func (w *worker[W]) next() {
	for i := len(w.loops) - 1; i >= 0; i-- {
		if w.at[i]+1 < w.loops[i].size {
			w.move(i, w.at[i]+1)
			w.expire(i)
			return
		}
		w.move(i, 0)
	}
	w.expire(0)
}

func (w *worker[W]) move(loop, value int) {
	distance := value - w.at[loop]
	w.at[loop] = value
	offsets := w.offsets
	for k, stride := range w.loops[loop].strides[:len(offsets)] {
		offsets[k] += distance * stride
	}
}

// expire forgets the sums that depend on a loop, or on those within it.
func (w *worker[W]) expire(loop int) {
	w.freshSums = min(w.freshSums, shallow(w.constants, loop))
	partials, credits := shallow(w.partials, loop), shallow(w.credit, loop)
	for value := range w.fresh {
		w.fresh[value] = min(w.fresh[value], partials)
		w.credited[value] = min(w.credited[value], credits)
	}
}

// shallow returns how many of the terms depend only on loops outside the given one.
func shallow[W core.Word](terms []term[W], loop int) int {
	n := len(terms)
	for n > 0 && terms[n-1].loops.depth() > loop {
		n--
	}
	return n
}

// compute fills out with the current tile.
func (w *worker[W]) compute(out []W) {
	rooms, streams := w.rooms, w.streams
	for value, sum := range w.sumConstants() {
		if sum == w.top {
			continue
		}
		rooms = append(rooms, w.top-sum)
		for i := range w.contiguous {
			t := &w.contiguous[i]
			streams = append(streams, &t.cells[w.offsets[t.operand]+value*t.stride])
		}
		if len(w.partials) > 0 {
			streams = append(streams, w.sumPartials(w.partials, value, &w.fresh[value]))
		}
		if len(w.credit) > 0 {
			streams = append(streams, w.sumPartials(w.credit, value, &w.credited[value]))
		}
	}
	w.kernels.fold(out, rooms, streams, len(w.contiguous)+min(len(w.partials), 1), len(w.credit) > 0, w.top)
}

// sumConstants returns the sum of the constant terms for each value.
func (w *worker[W]) sumConstants() []W {
	d, top := w.values, w.top
	for i := w.freshSums; i < len(w.constants); i++ {
		t := &w.constants[i]
		before, after := w.sums[i*d:][:d], w.sums[(i+1)*d:][:d]
		cells, cell := t.cells, w.offsets[t.operand]
		for value, sum := range before {
			after[value] = core.Add(sum, cells[cell], top)
			cell += t.stride
		}
	}
	w.freshSums = len(w.constants)
	return w.sums[len(w.constants)*d:]
}

// sumPartials returns the slab that holds the sum of a chain of terms for one
// value, after adding those that are not fresh.
func (w *worker[W]) sumPartials(terms []term[W], value int, fresh *int) *W {
	sum := w.slabs[:w.pitch]
	if *fresh > 0 {
		sum = w.slab(terms[*fresh-1].buffer, value)
	}
	for i := *fresh; i < len(terms); i++ {
		t := &terms[i]
		next := w.slab(t.buffer, value)
		w.kernels.add(next, sum, t.cells[w.offsets[t.operand]+value*t.stride:], t.spread)
		sum = next
	}
	*fresh = len(terms)
	return &sum[0]
}
