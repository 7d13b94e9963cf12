package pool

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
)

// device hands out adjacent addresses, across which blocks must not be joined.
type device struct {
	free, allocations int
	next              uint64
	live              map[uint64]int
}

func newDevice(bytes int) *device {
	return &device{free: bytes, next: alignment, live: map[uint64]int{}}
}

func (d *device) Allocate(bytes int) (uint64, error) {
	if bytes > d.free {
		return 0, ErrFull
	}
	address := d.next
	d.live[address], d.free, d.next = bytes, d.free-bytes, address+uint64(bytes)
	d.allocations++
	return address, nil
}

func (d *device) Free(address uint64) error {
	bytes, ok := d.live[address]
	if !ok {
		return errors.New("not allocated")
	}
	delete(d.live, address)
	d.free += bytes
	return nil
}

func (d *device) holds(b Block) bool {
	for address, bytes := range d.live {
		if address <= b.Address && b.end() <= address+uint64(bytes) {
			return true
		}
	}
	return false
}

func TestRandomUse(t *testing.T) {
	const room = 1 << 18
	for name, sizes := range map[string][2]int{"the limit binds": {2 * room, room}, "the device binds": {room, 2 * room}} {
		t.Run(name, func(t *testing.T) {
			d, rng := newDevice(sizes[0]), rand.New(rand.NewPCG(1, 1))
			p := Pool{Device: d, Limit: sizes[1], SlabBytes: room / 8}
			var blocks []Block
			for range 5000 {
				bytes := 1 + rng.IntN(1<<rng.IntN(17))
				b, err := p.Get(bytes)
				overlaps := func(o Block) bool { return o.Address < b.end() && b.Address < o.end() }
				if err == nil {
					if b.Bytes < bytes || b.Address%alignment != 0 || !d.holds(b) || slices.ContainsFunc(blocks, overlaps) || sizes[0]-d.free > room {
						t.Fatalf("%d bytes are given as %+v", bytes, b)
					}
					blocks = append(blocks, b)
				}
				for ; len(blocks) > 0 && (err != nil || rng.IntN(3) == 0); err = nil {
					i := rng.IntN(len(blocks))
					p.Put(blocks[i])
					blocks = slices.Delete(blocks, i, i+1)
				}
			}
			for _, b := range blocks {
				p.Put(b)
			}
			if _, err := p.Get(room + 1); p.Used() != 0 || !errors.Is(err, ErrFull) {
				t.Errorf("%d bytes are in use, and too much gives %v", p.Used(), err)
			}
			if _, err := p.Get(room); err != nil || p.Used() != room {
				t.Errorf("an empty pool cannot give all its room: %v", err)
			}
			if err := p.Close(); err != nil || len(d.live) > 0 {
				t.Errorf("closing gives %v and leaves %v", err, d.live)
			}
		})
	}
}

func TestSmallBlocksShareAnAllocation(t *testing.T) {
	d := newDevice(1 << 30)
	p := Pool{Device: d, Limit: 1 << 30, SlabBytes: 1 << 20}
	for range 4096 {
		if _, err := p.Get(10); err != nil {
			t.Fatal(err)
		}
	}
	if d.allocations != 1 {
		t.Errorf("the device was asked %d times", d.allocations)
	}
}
