package cpu

import (
	"slices"
	"unsafe"
)

// maxPlaneRows bounds the joint table's rows in a plane, which cannot be
// interrupted. Tests lower it.
var maxPlaneRows = 8 << 20

const (
	// minPlaneSide is the least number of rows, and of values, that repays a plane.
	minPlaneSide = 8
	// minFusedSide is the least number of columns, where the other way is to fuse.
	minFusedSide = 16
	// blockVectors is how many vectors of a row the product kernel keeps in registers.
	blockVectors = 3
)

// A planeJob is a pass with large domains, prepared as a matrix product. Its tile is
// the plane of the output's last two axes, the rows and the columns. For costs,
//
//	out[r][c] = min over v of byRow[v][r] + byColumn[v][c] + byCell[v][r][c]
//
// The first two factors are a small part of the work, and the kernel broadcasts
// them, so nothing is spread over the plane as a [job] would have to.
type planeJob[C cell] struct {
	*pass[C]
	loops                 []axis
	rows, columns, values int
	kernels               *kernels[C]
	factors               []factor[C] // byRow, then one to three others
}

// A factor is some terms of a product, combined, for one plane at a time. Its job has
// either a chain of partial terms, or one contiguous term to be read in place.
type factor[C cell] struct {
	*job[C]
	value, row int // strides, in cells
}

// A cursor and a block are the product kernel's argument. The assembly knows
// their layout. Distances are in bytes.
type (
	cursor struct {
		at         unsafe.Pointer
		value, row int
	}
	block struct {
		rows, values     int
		streams, vectors int
		last             int // from the first vector to the last, which may overlap the one before
		zero             uint64
		out              cursor
		factors          [4]cursor
	}
)

// newPlaneJob returns nil if the operation does not suit planes.
func newPlaneJob[C cell](of *pass[C]) *planeJob[C] {
	n := len(of.kept)
	if n < 2 || len(of.eliminated) != 1 || len(of.operands) > of.inputs {
		return nil
	}
	loops, rows, columns, values := of.kept[:n-2], of.kept[n-2], of.kept[n-1], of.eliminated[0].size
	longest := maxTileBytes / (values * sizeOf[C]()) // side that a factor's buffer may have
	if values < minPlaneSide || rows.size < minPlaneSide || columns.size > longest {
		return nil
	}
	kernels := of.algebra.kernels(columns.size)
	if kernels.product == nil || kernels.fuses && columns.size < minFusedSide {
		return nil
	}
	loops = slices.Clone(loops) // they are reordered, and a job may yet need the pass
	if part := largestDivisor(rows.size, min(maxPlaneRows/(values*columns.size), longest)); part < rows.size {
		var outer axis
		outer, rows = rows.factor(part)
		loops = append(loops, outer)
	}
	of.nest(loops)
	p := &planeJob[C]{pass: of, loops: loops, rows: rows.size, columns: columns.size, values: values, kernels: kernels}
	if rows.size < minPlaneSide || !p.factorise(loops, rows, columns) {
		return nil
	}
	return p
}

// factorise sorts the inputs into factors. It reports false if a factor over whole
// planes would be too large, or would have to be made again for each.
func (p *planeJob[C]) factorise(loops []axis, rows, columns axis) bool {
	values := p.eliminated[0]
	var byRow, byColumn, byCell []term[C]
	for k, cells := range p.operands {
		t := term[C]{operand: k, cells: cells, shape: partial, loops: (&tiling{loops: loops}).loopsOf(k)}
		switch {
		case columns.strides[k] == 0:
			byRow = append(byRow, t)
		case rows.strides[k] == 0:
			byColumn = append(byColumn, t)
		default:
			byCell = append(byCell, t)
		}
	}
	add := func(terms []term[C], value, row int, tile ...axis) {
		j := p.job(tiling{loops: loops, tile: tile, cells: tuples(tile)}, p.kernels)
		j.arrange(terms, false)
		p.factors = append(p.factors, factor[C]{j, value, row})
	}

	slices.SortFunc(byCell, func(a, b term[C]) int { return b.loops.depth() - a.loops.depth() })
	changing := func() bool { return len(byCell) > 0 && byCell[0].loops.depth() == len(loops) }
	var inPlace []term[C]
	if (len(byCell) == 1 || changing()) && columns.strides[byCell[0].operand] == 1 {
		inPlace, byCell = byCell[:1], byCell[1:]
	}
	large := p.values*p.rows*p.columns*sizeOf[C]() > maxTileBytes
	if changing() || len(byCell) > 0 && large {
		return false
	}

	add(byRow, p.rows, 1, values, rows)
	if len(byColumn) > 0 {
		add(byColumn, p.columns, 0, values, columns)
	}
	if len(byCell) > 0 {
		add(byCell, p.rows*p.columns, p.columns, values, rows, columns)
	}
	if inPlace != nil {
		inPlace[0].shape = contiguous
		add(inPlace, values.strides[inPlace[0].operand], rows.strides[inPlace[0].operand])
	}
	return len(p.factors) > 1
}

func (p *planeJob[C]) schedule() *schedule[C] {
	cells := p.rows * p.columns
	return &schedule[C]{algebra: p.algebra, out: p.out, loops: p.loops, cells: cells, tileWork: cells * p.values * len(p.factors), newTiler: func(memory *scratch) tiler[C] {
		w := &planeWorker[C]{planeJob: p}
		for _, f := range p.factors {
			w.workers = append(w.workers, newWorker(f.job, memory))
		}
		return w
	}}
}

// A planeWorker computes consecutive planes.
type planeWorker[C cell] struct {
	*planeJob[C]
	workers []*worker[C] // for each factor
	block   block
}

func (w *planeWorker[C]) seek(plane int) {
	for _, s := range w.workers {
		s.seek(plane)
	}
}

func (w *planeWorker[C]) next() {
	for _, s := range w.workers {
		s.next()
	}
}

func (w *planeWorker[C]) compute(out []C) {
	word := sizeOf[C]()
	var starts [len(block{}.factors)]*C
	for i, s := range w.workers {
		if len(s.contiguous) > 0 {
			starts[i] = &s.contiguous[0].cells[s.offsets[s.contiguous[0].operand]]
		} else {
			starts[i] = s.combinePartials(s.partials, 0, s.fresh)
		}
	}

	b := &w.block
	b.rows, b.values, b.streams = w.rows, w.values, len(w.factors)-1
	vector, width := w.kernels.vector, w.columns*word
	for at := 0; at < width; at += blockVectors * vector {
		at = min(at, width-vector)
		bytes := min(width-at, blockVectors*vector)
		b.vectors, b.last = (bytes+vector-1)/vector, bytes-vector
		b.out = cursor{at: unsafe.Pointer(&out[at/word]), row: width}
		for i, f := range w.factors {
			b.factors[i] = cursor{unsafe.Add(unsafe.Pointer(starts[i]), min(i, 1)*at), f.value * word, f.row * word}
		}
		w.kernels.product(b, w.workers[0].live.zero)
	}
}
