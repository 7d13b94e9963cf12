package cpu

// maxLanes is the most cells in any path's vector.
const maxLanes = 32

// A row is a run of a tile's cells that one vector permute fills. The assembly
// kernels know this layout.
type row struct{ from, to int } // cells into the operand, and into the tile

// A spread maps a tile to the cells of an operand that lacks some of its
// variables. Every row reads the same pattern of cells, from its own start.
type spread struct {
	rows    []row           // ascending in to, and ending in a row at the tile's end
	pattern [maxLanes]uint8 // each lane's cell, less than the number of lanes
	control [64]byte        // pattern, as the path's permute instruction takes it
}

// layOut makes rows of the tile's innermost runs, and of as many values of
// the next as fit in a vector, both where they are read and where they are written.
func (s *spread) layOut(t *tiling, operand, lanes int, memory *scratch) {
	runs := runsOf(t.tile, operand, memory)
	width, reach := 1, 0 // of a row: its cells, and the last cell that it reads
	i, values := len(runs)-1, 1
	for ; i >= 0; i-- {
		size, stride := runs[i].size, runs[i].stride
		for values = 1; values < size && (values+1)*width <= lanes && reach+values*stride < lanes; values++ {
			for lane := range width {
				s.pattern[values*width+lane] = s.pattern[lane] + uint8(values*stride)
			}
		}
		if values < size {
			break
		}
		width, reach = width*size, reach+(size-1)*stride
	}
	s.rows = borrow[row](memory, 2*t.cells/(width*values)+2)[:1]
	s.rows[0] = row{}
	for ; i >= 0; i-- {
		size, stride := runs[i].size, runs[i].stride
		inner, step := len(s.rows), row{values * stride, values * width}
		s.rows = s.rows[:inner*((size+values-1)/values)]
		later := s.rows[inner:]
		for k, r := range s.rows[:len(later)] {
			later[k] = row{r.from + step.from, r.to + step.to}
		}
		width, values = width*size, 1
	}
	s.rows = append(s.rows, row{to: t.cells})
}

// A run is some neighbouring axes that an operand steps through as if they were
// one. Joining them fills vectors, whatever the size of each domain.
type run struct{ size, stride int }

func runsOf(tile []axis, operand int, memory *scratch) []run {
	runs := borrow[run](memory, len(tile))[:0]
	for _, a := range tile {
		next := run{a.size, a.strides[operand]}
		if last := len(runs) - 1; last >= 0 && runs[last].stride == next.size*next.stride {
			runs[last] = run{runs[last].size * next.size, next.stride}
		} else {
			runs = append(runs, next)
		}
	}
	return runs
}
