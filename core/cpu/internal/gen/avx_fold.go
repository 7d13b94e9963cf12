package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A tile reads short runs from many places, which the processor is slow to
// foresee. So the kernels ask for memory so many bytes before they read it.
const combineAhead, foldAhead = 2048, 768

// combine permutes each row into place. Rows ascend, so the lanes that one writes
// past its end are overwritten by the next.
func (k avxKernels) combine() {
	declare("combine"+k.suffix, combineSignature, "kernels.combine")
	out, base, cells, rows, count := parameter("out"), parameter("base"), parameter("cells"), parameter("rows"), parameter("count")
	control := k.row()
	k.move(operand.Mem{Base: parameter("control")}, control)
	combine := k.combiner()

	asm.Label("row")
	from, to := asm.GP64(), asm.GP64()
	asm.MOVQ(operand.Mem{Base: rows}, from)
	asm.MOVQ(operand.Mem{Base: rows, Disp: 8}, to)
	cell := func(array, index reg.Register) operand.Mem {
		return operand.Mem{Base: array, Index: index, Scale: uint8(k.word)}
	}
	asm.PREFETCHT0(cell(cells, from).Offset(combineAhead))
	v := k.permute(cell(cells, from), control)
	combine(cell(base, to), v)
	k.move(v, cell(out, to))
	asm.ADDQ(operand.Imm(16), rows)
	asm.DECQ(count)
	asm.JNZ(operand.LabelRef("row"))
	asm.VZEROUPPER()
	asm.RET()
}

// A folder holds the registers of the fold kernel.
type folder struct {
	avxKernels
	out, constants, values, streams, terms, credit reg.Register
	at                                             reg.Register // bytes into the tile
}

// fold goes over the tile in blocks of vectors, then in single ones. The last
// vector overlaps the one before it, so the tile may have any length from one vector up.
func (k avxKernels) fold() {
	declare("fold"+k.suffix, foldSignature, "kernels.fold")
	f := folder{
		avxKernels: k, out: parameter("out"), constants: parameter("constants"), values: parameter("values"),
		streams: parameter("streams"), terms: parameter("terms"), credit: parameter("credit"), at: asm.GP64(),
	}
	bytes := parameter("bytes")
	f.prepareFromArgument()
	asm.XORQ(f.at, f.at)

	for _, loop := range []struct {
		name, next string
		vectors    int
	}{{"block", "single", unroll}, {"single", "tail", 1}} {
		asm.Label(loop.name)
		end := asm.GP64()
		asm.LEAQ(operand.Mem{Base: f.at, Disp: loop.vectors * k.bytes()}, end)
		asm.CMPQ(end, bytes)
		asm.JA(operand.LabelRef(loop.next))
		f.vectors(loop.name, loop.vectors)
		asm.ADDQ(operand.U32(loop.vectors*k.bytes()), f.at)
		asm.JMP(operand.LabelRef(loop.name))
	}

	asm.Label("tail")
	asm.CMPQ(f.at, bytes)
	asm.JE(operand.LabelRef("done"))
	asm.LEAQ(operand.Mem{Base: bytes, Disp: -k.bytes()}, f.at)
	asm.JMP(operand.LabelRef("single"))
	asm.Label("done")
	asm.VZEROUPPER()
	asm.RET()
}

// vectors computes n vectors of the output.
func (f *folder) vectors(label string, n int) {
	totals, rows := make([]reg.VecVirtual, n), make([]reg.VecVirtual, n)
	for i := range totals {
		totals[i] = f.empty()
	}
	constant, stream := asm.GP64(), asm.GP64()
	asm.MOVQ(f.constants, constant)
	asm.MOVQ(f.streams, stream)
	eachVector := func(apply func(operand.Op, reg.VecVirtual)) {
		slab := asm.GP64()
		asm.MOVQ(operand.Mem{Base: stream}, slab)
		asm.ADDQ(operand.Imm(8), stream)
		for i, v := range rows {
			if i*f.bytes()%64 == 0 {
				asm.PREFETCHT0(operand.Mem{Base: slab, Index: f.at, Scale: 1, Disp: foldAhead + i*f.bytes()})
			}
			apply(operand.Mem{Base: slab, Index: f.at, Scale: 1, Disp: i * f.bytes()}, v)
		}
	}

	repeat(label+"_value", f.values, func() {
		f.start(constant, rows)
		repeat(label+"_term", f.terms, func() {
			eachVector(func(cells operand.Op, row reg.VecVirtual) { f.extend(cells, row, row) })
		})
		if refund := f.refunder(); refund != nil {
			asm.TESTQ(f.credit, f.credit)
			asm.JZ(operand.LabelRef(label + "_keep"))
			eachVector(refund)
			asm.Label(label + "_keep")
		}
		for i := range totals {
			f.keep(rows[i], totals[i])
		}
	})

	for i, v := range totals {
		f.finish(v)
		f.move(v, operand.Mem{Base: f.out, Index: f.at, Scale: 1, Disp: i * f.bytes()})
	}
}

// start begins some vectors of the joint table from a value's constant, and moves on to the next.
func (k avxKernels) start(constant reg.Register, rows []reg.VecVirtual) {
	rows[0] = k.constant(operand.Mem{Base: constant})
	asm.ADDQ(operand.Imm(uint64(k.word)), constant)
	for i := 1; i < len(rows); i++ {
		rows[i] = k.vector()
		k.move(rows[0], rows[i])
	}
}
