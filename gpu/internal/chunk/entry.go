package chunk

import (
	"encoding/binary"
	"math/bits"
)

// EntryBytes is the size of the kernel's Entry.
const EntryBytes = 32

type kind uint16

const (
	term kind = iota
	input
	credit
)

// An entry is the kernel's Entry. A term adds mul × (⌊cell / div⌋ mod mod) to
// the address of the next operand, whose own mul is for the eliminated variable.
type entry struct {
	kind          kind
	mul, div, mod int
	address       uint64
}

// precedes reports whether two terms count on from one another, like digits.
func (e entry) precedes(next entry) bool {
	return e.mul*e.mod == next.mul && e.div*e.mod == next.div
}

func (e entry) encode(b []byte) {
	divMagic, divShift := divisor(max(e.div, 1))
	modMagic, modShift := divisor(max(e.mod, 1))
	binary.LittleEndian.PutUint16(b, uint16(e.kind))
	b[2], b[3] = divShift, modShift
	binary.LittleEndian.PutUint32(b[4:], uint32(e.mod))
	binary.LittleEndian.PutUint32(b[8:], divMagic)
	binary.LittleEndian.PutUint32(b[12:], modMagic)
	binary.LittleEndian.PutUint64(b[16:], uint64(e.mul))
	binary.LittleEndian.PutUint64(b[24:], e.address)
}

// divisor returns the numbers for which n / d = (n × magic) >> (31 + shift) for
// all n < 2³¹. A GPU has no instruction for integer division.
func divisor(d int) (magic uint32, shift uint8) {
	shift = uint8(bits.Len(uint(d - 1)))
	return uint32((1<<(31+shift) + uint64(d) - 1) / uint64(d)), shift
}
