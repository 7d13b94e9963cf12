package cpu

import (
	"slices"
	"unsafe"

	"bucketlab/core"
)

// costs is the min-plus algebra.
type costs[W core.Word] struct {
	kernelSet[W]
	top W
}

func (a costs[W]) identities() (zero, one W)            { return a.top, 0 }
func (costs[W]) cells(t *core.Table) []W                { return core.Words[W](t) }
func (costs[W]) reduce(rows []W) W                      { return slices.Min(rows) }
func (costs[W]) measure(r core.Range, _ []W) core.Range { return r }

func (a costs[W]) gather(out, base, cells []W, at []int) {
	out, base = out[:len(at)], base[:len(at)]
	for i, cell := range at {
		out[i] = core.Add(base[i], cells[cell], a.top)
	}
}

// The fold kernels count down. A value starts with the room that its constant
// leaves below top, each stream takes from that, and the value with the most room
// left has the least cost. This makes saturation cheap, for any word and any top.
func costKernels[W core.Word](path Path) kernelSet[W] {
	set := newKernelSet(path, minPlus[W](), addCosts[W], foldCosts[W])
	for i, fromRooms := range set {
		set[i].fold = func(out []W, v *values[W]) {
			for value, cost := range v.constants {
				v.constants[value] = v.zero - cost
			}
			fromRooms.fold(out, v)
		}
	}
	return set
}

func addCosts[W core.Word](out, base, cells []W, s *spread) {
	for i, r := range s.rows[:len(s.rows)-1] {
		pattern := s.pattern[:s.rows[i+1].to-r.to]
		out, base, cells := out[r.to:][:len(pattern)], base[r.to:][:len(pattern)], cells[r.from:]
		for lane, cell := range pattern {
			out[lane] = core.Add(base[lane], cells[cell], ^W(0))
		}
	}
}

func foldCosts[W core.Word](out []W, v *values[W]) {
	clear(out)
	for value, room := range v.constants {
		switch mine := v.of(value); {
		case v.credit || v.terms > 3 || v.terms == 0:
			keepMost(out, room, mine, v.terms)
		case v.terms == 1:
			keepMost1(out, room, mine[0])
		case v.terms == 2:
			keepMost2(out, room, mine[0], mine[1])
		default:
			keepMost3(out, room, mine[0], mine[1], mine[2])
		}
	}
	for i, room := range out {
		out[i] = v.zero - room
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
