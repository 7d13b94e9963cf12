// Command gen writes the cpu backend's AVX2 and AVX-512 kernels. It is a module
// of its own, so that users of the library do not depend on the assembler.
package main

import (
	"fmt"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// unroll is how many vectors of a tile stay in registers across all the streams.
const unroll = 4

func main() {
	for _, avx512 := range []bool{true, false} {
		for _, word := range []int{2, 4, 8} {
			set := instructions{avx512: avx512, word: word}
			add(set)
			fold(set)
			product(set)
		}
	}
	asm.Generate()
}

func parameter(name string) reg.Register { return asm.Load(asm.Param(name), asm.GP64()) }

// declare starts a function. Its pointers are declared as *byte, because avo
// cannot resolve unsafe.Pointer without loading a package.
func declare(set instructions, name, signature, doc string) {
	name = fmt.Sprintf("%s%d%s", name, 8*set.word, set.name())
	asm.TEXT(name, asm.NOSPLIT, signature)
	asm.Doc(name + " " + doc)
	asm.Pragma("noescape")
}

// add permutes each row into place. Rows ascend, so the lanes that one writes
// past its end are overwritten by the next.
func add(set instructions) {
	declare(set, "add", "func(sum, base, cells, rows *byte, count int, control *byte)", "implements kernels.add.")
	sum, base, cells, rows, count := parameter("sum"), parameter("base"), parameter("cells"), parameter("rows"), parameter("count")
	control := set.row()
	set.move(operand.Mem{Base: parameter("control")}, control)
	saturatingAdd := set.saturatingAdder()

	asm.Label("row")
	from, to := asm.GP64(), asm.GP64()
	asm.MOVQ(operand.Mem{Base: rows}, from)
	asm.MOVQ(operand.Mem{Base: rows, Disp: 8}, to)
	cell := func(array, index reg.Register) operand.Mem {
		return operand.Mem{Base: array, Index: index, Scale: uint8(set.word)}
	}
	v := set.permute(cell(cells, from), control)
	saturatingAdd(cell(base, to), v)
	set.move(v, cell(sum, to))
	asm.ADDQ(operand.Imm(16), rows)
	asm.DECQ(count)
	asm.JNZ(operand.LabelRef("row"))
	asm.VZEROUPPER()
	asm.RET()
}

// A folder holds the registers of the fold kernel.
type folder struct {
	instructions
	out, rooms, values, streams, terms, credit reg.Register
	at                                         reg.Register // bytes into the tile
	top                                        reg.VecVirtual
}

// fold goes over the tile in blocks of vectors, then in single ones. The last
// vector overlaps the one before it, so the tile may have any length from one vector up.
func fold(set instructions) {
	declare(set, "fold", "func(out *byte, bytes int, rooms *byte, values int, streams *byte, terms int, credit bool, top uint64)", "implements kernels.fold.")
	f := folder{
		instructions: set, out: parameter("out"), rooms: parameter("rooms"), values: parameter("values"),
		streams: parameter("streams"), terms: parameter("terms"), credit: parameter("credit"), at: asm.GP64(),
	}
	bytes := parameter("bytes")
	f.loadConstants()
	top, err := asm.Param("top").Resolve()
	if err != nil {
		panic(err)
	}
	scalar := asm.XMM()
	asm.VMOVQ(top.Addr, scalar)
	f.top = f.broadcastRoom(scalar)
	asm.XORQ(f.at, f.at)

	for _, loop := range []struct {
		name, next string
		vectors    int
	}{{"block", "single", unroll}, {"single", "tail", 1}} {
		asm.Label(loop.name)
		end := asm.GP64()
		asm.LEAQ(operand.Mem{Base: f.at, Disp: loop.vectors * set.bytes()}, end)
		asm.CMPQ(end, bytes)
		asm.JA(operand.LabelRef(loop.next))
		f.vectors(loop.name, loop.vectors)
		asm.ADDQ(operand.U32(loop.vectors*set.bytes()), f.at)
		asm.JMP(operand.LabelRef(loop.name))
	}

	asm.Label("tail")
	asm.CMPQ(f.at, bytes)
	asm.JE(operand.LabelRef("done"))
	asm.LEAQ(operand.Mem{Base: bytes, Disp: -set.bytes()}, f.at)
	asm.JMP(operand.LabelRef("single"))
	asm.Label("done")
	asm.VZEROUPPER()
	asm.RET()
}

// vectors computes n vectors of the output.
func (f *folder) vectors(label string, n int) {
	most, left := make([]reg.VecVirtual, n), make([]reg.VecVirtual, n)
	for i := range most {
		most[i] = f.noRoom()
	}
	room, stream := asm.GP64(), asm.GP64()
	asm.MOVQ(f.rooms, room)
	asm.MOVQ(f.streams, stream)
	eachVector := func(apply func(operand.Mem, reg.VecVirtual)) {
		slab := asm.GP64()
		asm.MOVQ(operand.Mem{Base: stream}, slab)
		asm.ADDQ(operand.Imm(8), stream)
		for i, v := range left {
			apply(operand.Mem{Base: slab, Index: f.at, Scale: 1, Disp: i * f.bytes()}, v)
		}
	}

	repeat(label+"_value", f.values, func() {
		left[0] = f.broadcastRoom(operand.Mem{Base: room})
		asm.ADDQ(operand.Imm(uint64(f.word)), room)
		for i := 1; i < n; i++ {
			left[i] = f.vector()
			f.move(left[0], left[i])
		}
		repeat(label+"_term", f.terms, func() {
			eachVector(func(costs operand.Mem, room reg.VecVirtual) { f.take(costs, room, room) })
		})
		asm.TESTQ(f.credit, f.credit)
		asm.JZ(operand.LabelRef(label + "_keep"))
		eachVector(f.refund)
		asm.Label(label + "_keep")
		for i := range most {
			f.larger(left[i], most[i], most[i])
		}
	})

	for i, v := range most {
		f.subtract(v, f.top, v)
		f.move(v, operand.Mem{Base: f.out, Index: f.at, Scale: 1, Disp: i * f.bytes()})
	}
}

// repeat emits body in a loop that runs count times, perhaps none.
func repeat(label string, count operand.Op, body func()) {
	i := asm.GP64()
	asm.MOVQ(count, i)
	asm.TESTQ(i, i)
	asm.JZ(operand.LabelRef(label + "_done"))
	asm.Label(label)
	body()
	asm.DECQ(i)
	asm.JNZ(operand.LabelRef(label))
	asm.Label(label + "_done")
}
