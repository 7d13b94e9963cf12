//go:build unix

package arena

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

const hugePage = 2 << 20

// New returns a block of at least n bytes.
func New(n int) (Block, error) {
	if n < hugePage/2 {
		return Block{Bytes: make([]byte, n)}, nil
	}
	n = (n + hugePage - 1) &^ (hugePage - 1)
	mapping, err := unix.Mmap(-1, 0, n+hugePage, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
	if err != nil {
		return Block{}, err
	}
	skip := int(-uintptr(unsafe.Pointer(&mapping[0])) % hugePage)
	block := Block{Bytes: mapping[skip : skip+n], mapping: mapping}
	adviseHugePages(block.Bytes)
	return block, nil
}

// Release returns the block to the system.
func (b Block) Release() {
	if b.mapping != nil {
		_ = unix.Munmap(b.mapping) // fails only for a range that is not mapped
	}
}
