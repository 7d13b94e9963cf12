package cpu

import (
	"unsafe"

	"bucketlab/core"
)

// kernels are the inner loops, for one path and one word.
type kernels[W core.Word] struct {
	lanes int // the most cells in a row of a spread

	// encode fills in a spread's control from its pattern.
	encode func(s *spread)

	// add sets a tile of sum to base plus the spread cells, saturating at the
	// word's maximum. It may read and write a vector past the end of each.
	add func(sum, base, cells []W, s *spread)

	// fold eliminates. For each value it has the room that is left below top, then
	// so many streams to take from that room, then perhaps a credit to give back.
	// The value with the most room left has the least cost. Counting down makes
	// saturation cheap, for any word and any top.
	fold func(out, rooms []W, streams []*W, terms int, credit bool, top W)

	// product computes some columns of a plane; see planeJob. It is nil on the
	// portable path, where broadcasting gains nothing.
	product func(b *block)
	vector  int // its bytes
}

func portableKernels[W core.Word]() kernels[W] {
	return kernels[W]{lanes: maxLanes, encode: func(*spread) {}, add: addPortable[W], fold: foldPortable[W]}
}

func addPortable[W core.Word](sum, base, cells []W, s *spread) {
	for i, r := range s.rows[:len(s.rows)-1] {
		pattern := s.pattern[:s.rows[i+1].to-r.to]
		sum, base, cells := sum[r.to:][:len(pattern)], base[r.to:][:len(pattern)], cells[r.from:]
		for lane, cell := range pattern {
			sum[lane] = core.Add(base[lane], cells[cell], ^W(0))
		}
	}
}

func foldPortable[W core.Word](out, rooms []W, streams []*W, terms int, credit bool, top W) {
	clear(out)
	perValue := terms
	if credit {
		perValue++
	}
	for value, room := range rooms {
		mine := streams[value*perValue:][:perValue]
		switch {
		case credit || terms > 3 || terms == 0:
			keepMost(out, room, mine, terms)
		case terms == 1:
			keepMost1(out, room, mine[0])
		case terms == 2:
			keepMost2(out, room, mine[0], mine[1])
		default:
			keepMost3(out, room, mine[0], mine[1], mine[2])
		}
	}
	for i, room := range out {
		out[i] = top - room
	}
}

func take[W core.Word](room, cost W) W { return max(room, cost) - cost }

func keepMost1[W core.Word](most []W, room W, a *W) {
	for i, cost := range unsafe.Slice(a, len(most)) {
		most[i] = max(most[i], take(room, cost))
	}
}

func keepMost2[W core.Word](most []W, room W, a, b *W) {
	as, bs := unsafe.Slice(a, len(most)), unsafe.Slice(b, len(most))
	for i := range most {
		most[i] = max(most[i], take(take(room, as[i]), bs[i]))
	}
}

func keepMost3[W core.Word](most []W, room W, a, b, c *W) {
	as, bs, cs := unsafe.Slice(a, len(most)), unsafe.Slice(b, len(most)), unsafe.Slice(c, len(most))
	for i := range most {
		most[i] = max(most[i], take(take(take(room, as[i]), bs[i]), cs[i]))
	}
}

// keepMost takes any number of terms, and a credit if one more stream follows.
func keepMost[W core.Word](most []W, room W, streams []*W, terms int) {
	at := func(stream *W, i int) W { return unsafe.Slice(stream, len(most))[i] }
	for i := range most {
		left := room
		for _, stream := range streams[:terms] {
			left = take(left, at(stream, i))
		}
		if len(streams) > terms && left > 0 {
			left += at(streams[terms], i)
		}
		most[i] = max(most[i], left)
	}
}
