package chunk

import (
	"context"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"testing"

	"bucketlab/core"
	"bucketlab/core/coretest"
	"bucketlab/core/reference"
)

func divide(n, magic uint32, shift uint8) uint32 {
	return uint32(uint64(2*n)*uint64(magic)>>32) >> shift
}

func TestDivisor(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	check := func(d int) {
		magic, shift := divisor(d)
		const limit = 1<<31 - 1
		multiple := limit / d * d // the error grows with n, and shows first just below a multiple
		for _, n := range []int{0, d - 1, d, multiple - 1, multiple, limit, rng.IntN(limit)} {
			if got := divide(uint32(n), magic, shift); int(got) != n/d {
				t.Fatalf("%d / %d gives %d", n, d, got)
			}
		}
	}
	for d := 1; d < 5000; d++ {
		check(d)
		check(1 + rng.IntN(MaxCells))
	}
	for d := 2; d <= MaxCells; d *= 2 {
		check(d - 1)
		check(d)
		check(d + 1)
	}
}

// addresses reads a program as the kernel does, and yields each operand's cell.
func addresses(program []byte, cell uint32, value int, yield func(k kind, address uint64)) {
	le := binary.LittleEndian
	var offset uint64
	for e := program; len(e) > 0; e = e[EntryBytes:] {
		if k, mul := kind(le.Uint16(e)), le.Uint64(e[16:]); k != term {
			yield(k, le.Uint64(e[24:])+offset+uint64(value)*mul)
			offset = 0
		} else {
			row := divide(cell, le.Uint32(e[8:]), e[2])
			offset += mul * uint64(row-divide(row, le.Uint32(e[12:]), e[3])*le.Uint32(e[4:]))
		}
	}
}

// interpreter is a backend that places tables and sizes chunks at random.
type interpreter struct {
	reference.Backend
	rng *rand.Rand
}

// memory is device memory, in which an address's upper half picks a region.
type memory [][]byte

func (m *memory) add(region []byte) uint64 {
	*m = append(*m, region)
	return uint64(len(*m)) << 32
}

func (m memory) at(address uint64, bytes int) []byte {
	region := m[address>>32-1]
	return region[:len(region):len(region)][uint32(address):][:bytes]
}

func (b interpreter) Eliminate(_ context.Context, op core.Op) (core.Timing, error) {
	var m memory
	job := NewJob(op)
	buffer := make([]byte, job.MinBytes()<<b.rng.IntN(6))
	base := m.add(buffer)
	for i, o := range job.Operands {
		if b.rng.IntN(3) == 0 {
			job.Operands[i].Address = m.add(o.Table.Bytes())
		}
	}
	if b.rng.IntN(2) == 0 {
		job.Output = m.add(op.Output.Bytes())
	}
	for first := 0; first < op.Output.Len(); {
		maxCells := 1 + b.rng.IntN(2*op.Output.Len())
		l := job.Pack(job.Next(first, maxCells, len(buffer)), buffer, base)
		if l.Cells < 1 || l.Cells > maxCells {
			return core.Timing{}, fmt.Errorf("a chunk of at most %d cells has %d", maxCells, l.Cells)
		}
		clear(buffer[l.Upload:]) // it does not reach the device
		m.run(l, op, job.word)
		copy(op.Output.Bytes()[first*job.word:], buffer[l.Upload:][:l.Download])
		first += l.Cells
	}
	return core.Timing{}, nil
}

func (m memory) run(l Launch, op core.Op, word int) {
	top := uint64(op.Output.Top)
	for cell := range l.Cells {
		best := top
		for value := range op.Size {
			var sum uint64
			addresses(m.at(l.Program, l.Entries*EntryBytes), uint32(cell), value, func(k kind, address uint64) {
				var cost [8]byte
				copy(cost[:], m.at(address, word))
				if k == credit {
					sum = core.Refund(sum, binary.LittleEndian.Uint64(cost[:]), top)
				} else {
					sum = core.Add(sum, binary.LittleEndian.Uint64(cost[:]), top)
				}
			})
			best = min(best, sum)
		}
		copy(m.at(l.Output+uint64(cell*word), word), binary.LittleEndian.AppendUint64(nil, best))
	}
}

func TestChunksComputeTheOperation(t *testing.T) {
	if err := coretest.CheckOps(t.Context(), interpreter{rng: rand.New(rand.NewPCG(2, 2))}, 1, 400, 1<<13); err != nil {
		t.Error(err)
	}
}

// shape returns a table with no cells, which will do for one that is on the device.
func shape(sizes []int, scope ...int) *core.Table {
	t := &core.Table{Scope: scope, Top: core.Forbidden}
	for _, x := range scope {
		t.Sizes = append(t.Sizes, sizes[x])
	}
	return t
}

func TestIndexesPast32Bits(t *testing.T) {
	const base = 1 << 60
	sizes := []int{3, 1009, 77, 65537, 1000} // 2⁴² cells
	in, out := shape(sizes, 4, 2, 0, 3, 1), shape(sizes, 1, 2, 3, 4)
	job := NewJob(core.Op{Size: sizes[0], Inputs: []*core.Table{in}, Output: out})
	job.Operands[0].Address, job.Output = base, base
	rng, buffer := rand.New(rand.NewPCG(3, 3)), make([]byte, job.MinBytes())
	for range 1000 {
		first := out.Index([]int{0, rng.IntN(sizes[1]), rng.IntN(sizes[2]), rng.IntN(2) * rng.IntN(sizes[3]), 0})
		l := job.Pack(job.Next(first, 1<<40, len(buffer)), buffer, 0)
		if l.Cells > MaxCells || l.Output != base+8*uint64(first) {
			t.Fatalf("the chunk at %d is %+v", first, l)
		}
		cell, assignment := rng.IntN(l.Cells), []int{2, 0, 0, 0, 0}
		for x, rest := 4, first+cell; x > 0; x-- {
			assignment[x], rest = rest%sizes[x], rest/sizes[x]
		}
		var got uint64
		addresses(buffer[:l.Upload], uint32(cell), 2, func(_ kind, address uint64) { got = address })
		if want := base + 8*uint64(in.Index(assignment)); got != want {
			t.Fatalf("%v is read at %#x, want %#x", assignment, got, want)
		}
	}
}

func TestNeighboursShareATerm(t *testing.T) {
	sizes := []int{2, 3, 4, 1, 5, 6, 7}
	job := NewJob(core.Op{Size: 2, Inputs: []*core.Table{shape(sizes, 0, 1, 2, 4, 6)}, Output: shape(sizes, 1, 2, 3, 4, 5, 6)})
	job.Operands[0].Address, job.Output = 1, 1
	buffer := make([]byte, job.MinBytes())
	if l := job.Pack(job.Next(0, MaxCells, len(buffer)), buffer, 0); l.Entries != 3 || l.Cells != 3*4*5*6*7 {
		t.Errorf("got %+v, want all the cells with two terms and the input", l)
	}
}
