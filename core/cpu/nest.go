package cpu

import (
	"cmp"
	"slices"
)

// reuseBytes is the size from which an operand is worth nesting the loops for. Tests lower it.
var reuseBytes = 64 << 10

// nest puts innermost the loops that the large operands lack. While those loops
// turn, such an operand's part of the tile stays in cache, and is spread only once.
func (p *pass[C]) nest(loops []axis) {
	load := func(a axis) (bytes int) {
		for k, cells := range p.operands {
			if size := len(cells) * sizeOf[C](); size >= reuseBytes && a.strides[k] != 0 {
				bytes += size
			}
		}
		return bytes
	}
	slices.SortStableFunc(loops, func(a, b axis) int { return cmp.Compare(load(b), load(a)) })
}

// An odometer follows the loops, and knows where their tile lies in the output.
type odometer struct {
	loops []axis
	at    []int // the value of each loop
	place int
}

func (o *odometer) seek(tile int) {
	o.place = 0
	for i, a := range slices.Backward(o.loops) {
		o.at[i] = tile % a.size
		o.place += o.at[i] * a.out
		tile /= a.size
	}
}

// take fills places with those of the next tiles.
func (o *odometer) take(places []int) {
	for k := range places {
		places[k] = o.place
		for i := len(o.loops) - 1; i >= 0; i-- {
			a := &o.loops[i]
			o.at[i]++
			o.place += a.out
			if o.at[i] < a.size {
				break
			}
			o.at[i], o.place = 0, o.place-a.size*a.out
		}
	}
}
