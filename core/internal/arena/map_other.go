//go:build !unix

package arena

import "runtime/debug"

// large is the size from which a released block is worth a collection.
const large = 64 << 20

// New returns a block of at least n bytes.
func New(n int) (Block, error) {
	if n >= large {
		debug.FreeOSMemory() // earlier blocks must not count against the budget
	}
	return Block{Bytes: make([]byte, n)}, nil
}

// Release leaves the block to the garbage collector.
func (Block) Release() {}
