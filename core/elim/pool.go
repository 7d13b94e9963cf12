package elim

import (
	"sync"

	"bucketlab/core/internal/arena"
)

// A Pool hands the memory of a closed run to the next, which spares it the cost
// of fresh pages. It keeps one block at most. The zero value is ready to use,
// and a nil pool keeps nothing.
type Pool struct {
	mu    sync.Mutex
	block arena.Block
}

// Close returns the kept memory to the system. The pool stays usable.
func (p *Pool) Close() { p.swap(arena.Block{}).Release() }

func (p *Pool) swap(block arena.Block) arena.Block {
	if p == nil {
		return block
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	block, p.block = p.block, block
	return block
}

func (p *Pool) get(n int) (arena.Block, error) {
	kept := p.swap(arena.Block{})
	if len(kept.Bytes) >= n {
		return kept, nil
	}
	kept.Release()
	return arena.New(n)
}

func (p *Pool) put(block arena.Block) { p.swap(block).Release() }
