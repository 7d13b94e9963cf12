package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// avxWeights is the [arithmetic] of a ring of floats.
type avxWeights struct {
	*instructions
	ring ring
	zero reg.VecVirtual
}

func (s *avxWeights) combiner() func(operand.Op, reg.VecVirtual) {
	return func(cells operand.Op, v reg.VecVirtual) { s.extend(cells, v, v) }
}

func (s *avxWeights) prepare(zero operand.Op)                  { s.zero = s.broadcast(zero) }
func (s *avxWeights) constant(at operand.Op) reg.VecVirtual    { return s.broadcast(at) }
func (s *avxWeights) first(at operand.Op) reg.VecVirtual       { return s.broadcast(at) }
func (*avxWeights) finish(reg.VecVirtual)                      {}
func (*avxWeights) refunder() func(operand.Op, reg.VecVirtual) { return nil }

func (s *avxWeights) empty() reg.VecVirtual {
	v := s.vector()
	s.move(s.zero, v)
	return v
}

func (s *avxWeights) extend(cells operand.Op, row, result reg.VecVirtual) {
	if s.ring.logs {
		asm.VADDPD(cells, row, result)
	} else {
		asm.VMULPD(cells, row, result)
	}
}

func (s *avxWeights) keep(row, total reg.VecVirtual) {
	if s.ring.best {
		asm.VMAXPD(row, total, total)
	} else {
		asm.VADDPD(row, total, total)
	}
}
