package cpu

// A merger is the tiler of a later pass. It reduces each tile together with what
// the earlier passes left in the output, as if those were two values.
type merger[C cell] struct {
	tiler[C]
	fold       func([]C, *values[C])
	one        C
	old, fresh []C
	both       values[C]
}

func newMerger[C cell](t tiler[C], a algebra[C], cells int, memory *scratch) *merger[C] {
	tile := func() []C { return borrow[C](memory, cells) }
	m := &merger[C]{tiler: t, fold: a.kernels(cells).fold, old: tile(), fresh: tile()}
	zero, one := a.identities()
	m.one = one
	m.both = values[C]{zero: zero, constants: make([]C, 2), streams: []*C{&m.old[0], &m.fresh[0]}, terms: 1, spare: [2][]C{tile(), tile()}}
	return m
}

func (m *merger[C]) compute(out []C) {
	copy(m.old, out)
	m.tiler.compute(m.fresh)
	fill(m.both.constants, m.one)
	m.fold(out, &m.both)
}
