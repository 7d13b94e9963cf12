package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// instructions emits the vector operations of one path on one word.
//
// AVX2 compares 64-bit lanes only as signed. There the kernels keep their
// rooms with the sign bit flipped, which makes that comparison an unsigned one.
type instructions struct {
	avx512 bool
	word   int
	sign   reg.VecVirtual // the sign bit in every lane, if rooms are flipped
}

func (s *instructions) flipped() bool { return !s.avx512 && s.word == 8 }

func (s *instructions) name() string {
	if s.avx512 {
		return "AVX512"
	}
	return "AVX2"
}

func (s *instructions) bytes() int {
	if s.avx512 {
		return 64
	}
	return 32
}

func (s *instructions) vector() reg.VecVirtual {
	if s.avx512 {
		return asm.ZMM()
	}
	return asm.YMM()
}

// row returns a register as wide as the path can permute words across.
func (s *instructions) row() reg.VecVirtual {
	if !s.avx512 && s.word == 2 {
		return asm.XMM()
	}
	return s.vector()
}

// byWord picks the form of an instruction for 16, 32 or 64-bit lanes.
func (s *instructions) byWord(forms ...func(...operand.Op)) func(...operand.Op) {
	return forms[s.word/4]
}

func (s *instructions) move(from, to operand.Op) {
	if s.avx512 {
		asm.VMOVDQU64(from, to)
	} else {
		asm.VMOVDQU(from, to)
	}
}

func (s *instructions) xor(a, b, result operand.Op) {
	if s.avx512 {
		asm.VPXORQ(a, b, result)
	} else {
		asm.VPXOR(a, b, result)
	}
}

func (s *instructions) sum(ops ...operand.Op) { s.byWord(asm.VPADDW, asm.VPADDD, asm.VPADDQ)(ops...) }

func (s *instructions) subtract(b, a, result operand.Op) {
	s.byWord(asm.VPSUBW, asm.VPSUBD, asm.VPSUBQ)(b, a, result)
}

func (s *instructions) ones() reg.VecVirtual {
	v := s.vector()
	if s.avx512 {
		s.xor(v, v, v)
		asm.VPTERNLOGD(operand.Imm(0xff), v, v, v)
	} else {
		asm.VPCMPEQD(v, v, v)
	}
	return v
}

func (s *instructions) loadConstants() {
	if s.flipped() {
		s.sign = s.ones()
		asm.VPSLLQ(operand.Imm(63), s.sign, s.sign)
	}
}

// broadcast returns a cost in every lane.
func (s *instructions) broadcast(cost operand.Op) reg.VecVirtual {
	v := s.vector()
	s.byWord(asm.VPBROADCASTW, asm.VPBROADCASTD, asm.VPBROADCASTQ)(cost, v)
	return v
}

// broadcastRoom returns a room in every lane.
func (s *instructions) broadcastRoom(room operand.Op) reg.VecVirtual {
	v := s.broadcast(room)
	if s.flipped() {
		s.xor(s.sign, v, v)
	}
	return v
}

// noRoom returns a room of 0 in every lane.
func (s *instructions) noRoom() reg.VecVirtual {
	v := s.vector()
	if s.flipped() {
		s.move(s.sign, v)
	} else {
		s.xor(v, v, v)
	}
	return v
}

// larger sets result to the larger of two rooms.
func (s *instructions) larger(a, b, result reg.VecVirtual) {
	if !s.flipped() {
		s.byWord(asm.VPMAXUW, asm.VPMAXUD, asm.VPMAXUQ)(a, b, result)
		return
	}
	mask := s.vector()
	asm.VPCMPGTQ(b, a, mask)
	asm.VBLENDVPD(mask, a, b, result)
}

// take sets left to room less costs, stopping at 0.
func (s *instructions) take(costs operand.Op, room, left reg.VecVirtual) {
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

// less is take into a new register.
func (s *instructions) less(costs operand.Op, room reg.VecVirtual) reg.VecVirtual {
	left := s.vector()
	s.take(costs, room, left)
	return left
}

// refund adds credits to the lanes of room that are not 0.
func (s *instructions) refund(credits operand.Mem, room reg.VecVirtual) {
	if s.avx512 {
		allowed := asm.K()
		s.byWord(asm.VPTESTMW, asm.VPTESTMD, asm.VPTESTMQ)(room, room, allowed)
		s.sum(credits, room, allowed, room)
		return
	}
	v := s.noRoom()
	[]func(a, b, result operand.Op){
		func(a, b, result operand.Op) { asm.VPCMPEQW(a, b, result) },
		func(a, b, result operand.Op) { asm.VPCMPEQD(a, b, result) },
		func(a, b, result operand.Op) { asm.VPCMPEQQ(a, b, result) },
	}[s.word/4](room, v, v)
	asm.VPANDN(credits, v, v)
	s.sum(v, room, room)
}

// permute returns the lanes of cells that control names.
func (s *instructions) permute(cells operand.Mem, control reg.VecVirtual) reg.VecVirtual {
	v := s.row()
	switch {
	case s.avx512:
		s.byWord(asm.VPERMW, asm.VPERMD, asm.VPERMQ)(cells, control, v)
	case s.word == 2:
		s.move(cells, v)
		asm.VPSHUFB(control, v, v)
	default:
		asm.VPERMD(cells, control, v)
	}
	return v
}

// saturatingAdder loads the constants for, and returns, the operation that adds
// costs to v and stops at the word's maximum.
func (s *instructions) saturatingAdder() func(costs operand.Mem, v reg.VecVirtual) {
	if s.word == 2 {
		return func(costs operand.Mem, v reg.VecVirtual) { asm.VPADDUSW(costs, v, v) }
	}
	if s.flipped() {
		s.loadConstants()
		return func(costs operand.Mem, v reg.VecVirtual) {
			before, after := s.vector(), s.vector()
			s.xor(s.sign, v, before)
			s.sum(costs, v, v)
			s.xor(s.sign, v, after)
			asm.VPCMPGTQ(after, before, before) // all ones where the sum wrapped
			asm.VPOR(before, v, v)
		}
	}
	ones := s.ones()
	return func(costs operand.Mem, v reg.VecVirtual) {
		room := s.vector()
		s.xor(ones, v, room)
		s.byWord(asm.VPMINUW, asm.VPMINUD, asm.VPMINUQ)(costs, room, room)
		s.sum(room, v, v)
	}
}
