package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// avxCosts is the min-plus [arithmetic]. Its rows and totals are rooms: top less a cost.
//
// AVX2 compares 64-bit lanes only as signed. There the kernels keep their
// rooms with the sign bit flipped, which makes that comparison an unsigned one.
type avxCosts struct {
	*instructions
	sign reg.VecVirtual // the sign bit in every lane, if rooms are flipped
	top  reg.VecVirtual
}

func (s *avxCosts) prepare(top operand.Op) {
	s.loadConstants()
	s.top = s.constant(top)
}

func (s *avxCosts) first(cost operand.Op) reg.VecVirtual {
	costs, room := s.broadcast(cost), s.vector()
	s.take(costs, s.top, room)
	return room
}

func (s *avxCosts) extend(costs operand.Op, room, left reg.VecVirtual) { s.take(costs, room, left) }
func (s *avxCosts) keep(room, most reg.VecVirtual)                     { s.larger(room, most, most) }
func (s *avxCosts) finish(most reg.VecVirtual)                         { s.subtract(most, s.top, most) }
func (s *avxCosts) refunder() func(operand.Op, reg.VecVirtual)         { return s.refund }

func (s *avxCosts) flipped() bool { return !s.avx512 && s.word == 8 }

func (s *avxCosts) xor(a, b, result operand.Op) {
	if s.avx512 {
		asm.VPXORQ(a, b, result)
	} else {
		asm.VPXOR(a, b, result)
	}
}

func (s *avxCosts) sum(ops ...operand.Op) { s.byWord(asm.VPADDW, asm.VPADDD, asm.VPADDQ)(ops...) }

func (s *avxCosts) subtract(b, a, result operand.Op) {
	s.byWord(asm.VPSUBW, asm.VPSUBD, asm.VPSUBQ)(b, a, result)
}

func (s *avxCosts) ones() reg.VecVirtual {
	v := s.vector()
	if s.avx512 {
		s.xor(v, v, v)
		asm.VPTERNLOGD(operand.Imm(0xff), v, v, v)
	} else {
		asm.VPCMPEQD(v, v, v)
	}
	return v
}

func (s *avxCosts) loadConstants() {
	if s.flipped() {
		s.sign = s.ones()
		asm.VPSLLQ(operand.Imm(63), s.sign, s.sign)
	}
}

// constant returns a room in every lane.
func (s *avxCosts) constant(room operand.Op) reg.VecVirtual {
	v := s.broadcast(room)
	if s.flipped() {
		s.xor(s.sign, v, v)
	}
	return v
}

// empty returns a room of 0 in every lane.
func (s *avxCosts) empty() reg.VecVirtual {
	v := s.vector()
	if s.flipped() {
		s.move(s.sign, v)
	} else {
		s.xor(v, v, v)
	}
	return v
}

// larger sets result to the larger of two rooms.
func (s *avxCosts) larger(a, b, result reg.VecVirtual) {
	if !s.flipped() {
		s.byWord(asm.VPMAXUW, asm.VPMAXUD, asm.VPMAXUQ)(a, b, result)
		return
	}
	mask := s.vector()
	asm.VPCMPGTQ(b, a, mask)
	asm.VBLENDVPD(mask, a, b, result)
}

// take sets left to room less costs, stopping at 0.
func (s *avxCosts) take(costs operand.Op, room, left reg.VecVirtual) {
	if s.word == 2 {
		asm.VPSUBUSW(costs, room, left)
		return
	}
	cost, loaded := costs.(reg.VecVirtual)
	if !loaded {
		cost = s.vector()
		s.move(costs, cost)
	}
	floor := cost
	if s.flipped() {
		floor = s.vector()
		s.xor(s.sign, cost, floor)
	}
	s.larger(floor, room, left)
	s.subtract(cost, left, left)
}

// refund adds credits to the lanes of room that are not 0.
func (s *avxCosts) refund(credits operand.Op, room reg.VecVirtual) {
	if s.avx512 {
		allowed := asm.K()
		s.byWord(asm.VPTESTMW, asm.VPTESTMD, asm.VPTESTMQ)(room, room, allowed)
		s.sum(credits, room, allowed, room)
		return
	}
	v := s.empty()
	[]func(a, b, result operand.Op){
		func(a, b, result operand.Op) { asm.VPCMPEQW(a, b, result) },
		func(a, b, result operand.Op) { asm.VPCMPEQD(a, b, result) },
		func(a, b, result operand.Op) { asm.VPCMPEQQ(a, b, result) },
	}[s.word/4](room, v, v)
	asm.VPANDN(credits, v, v)
	s.sum(v, room, room)
}

// combiner loads the constants for, and returns, the operation that adds
// costs to v and stops at the word's maximum.
func (s *avxCosts) combiner() func(costs operand.Op, v reg.VecVirtual) {
	if s.word == 2 {
		return func(costs operand.Op, v reg.VecVirtual) { asm.VPADDUSW(costs, v, v) }
	}
	if s.flipped() {
		s.loadConstants()
		return func(costs operand.Op, v reg.VecVirtual) {
			before, after := s.vector(), s.vector()
			s.xor(s.sign, v, before)
			s.sum(costs, v, v)
			s.xor(s.sign, v, after)
			asm.VPCMPGTQ(after, before, before) // all ones where the sum wrapped
			asm.VPOR(before, v, v)
		}
	}
	ones := s.ones()
	return func(costs operand.Op, v reg.VecVirtual) {
		room := s.vector()
		s.xor(ones, v, room)
		s.byWord(asm.VPMINUW, asm.VPMINUD, asm.VPMINUQ)(costs, room, room)
		s.sum(room, v, v)
	}
}
