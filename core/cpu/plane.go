package cpu

import (
	"slices"
	"unsafe"

	"bucketlab/core"
)

// maxPlaneRows bounds the joint table's rows in a plane, which cannot be
// interrupted. Tests lower it.
var maxPlaneRows = 8 << 20

const (
	// minPlaneSide is the least number of rows, and of values, that repays a plane.
	minPlaneSide = 8
	// blockVectors is how many vectors of a row the product kernel keeps in registers.
	blockVectors = 3
)

// A planeJob is an Op with large domains, prepared as a min-plus matrix product.
// Its tile is the plane of the output's last two axes, the rows and the columns:
//
//	out[r][c] = min over v of byRow[v][r] + byColumn[v][c] + byCell[v][r][c]
//
// The first two sums are a small part of the work, and the kernel broadcasts
// them, so nothing is spread over the plane as a [job] would have to.
type planeJob[W core.Word] struct {
	out                   []W
	rows, columns, values int
	top                   W
	kernels               kernels[W]
	factors               []factor[W] // byRow, then one to three others
}

// A factor is one of the sums of a product, for one plane at a time. Its job has
// either a chain of partial terms, or one contiguous term to be read in place.
type factor[W core.Word] struct {
	*job[W]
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
		top              uint64
		out              cursor
		factors          [4]cursor
	}
)

// newPlaneJob returns nil if the operation does not suit planes.
func newPlaneJob[W core.Word](op core.Op, axes []axis, path Path, memory *scratch) *planeJob[W] {
	word, n := core.WordSize(op.Output.Top), len(axes)
	if n < 2 || op.Credit != nil || op.Size < minPlaneSide || op.Size*axes[n-1].size*word > maxTileBytes {
		return nil
	}
	loops, rows, columns := slices.Clip(axes[:n-2]), axes[n-2], axes[n-1]
	if part := largestDivisor(rows.size, maxPlaneRows/(op.Size*columns.size)); part < rows.size {
		var outer axis
		outer, rows = rows.factor(part)
		loops = append(loops, outer)
	}
	p := &planeJob[W]{
		out: core.Words[W](op.Output), rows: rows.size, columns: columns.size, values: op.Size,
		top: W(op.Output.Top), kernels: newKernels[W](path, columns.size),
	}
	if p.kernels.product == nil || rows.size < minPlaneSide || !p.factorise(op, loops, rows, columns, memory) {
		return nil
	}
	return p
}

// factorise sorts the inputs into factors. It reports false if a sum over whole
// planes would be too large, or would have to be made again for each.
func (p *planeJob[W]) factorise(op core.Op, loops []axis, rows, columns axis, memory *scratch) bool {
	values := axis{op.Size, borrow[int](memory, len(op.Inputs))}
	var byRow, byColumn, byCell []term[W]
	for k, table := range op.Inputs {
		values.strides[k] = table.Stride(op.Variable)
		t := term[W]{operand: k, cells: core.Words[W](table), shape: partial, loops: (&tiling{loops: loops}).loopsOf(k)}
		switch {
		case columns.strides[k] == 0:
			byRow = append(byRow, t)
		case rows.strides[k] == 0:
			byColumn = append(byColumn, t)
		default:
			byCell = append(byCell, t)
		}
	}
	add := func(terms []term[W], value, row int, tile ...axis) {
		j := &job[W]{tiling: tiling{loops: loops, tile: tile, cells: 1}, kernels: p.kernels, scratch: memory, values: 1, operands: len(op.Inputs)}
		for _, a := range tile {
			j.cells *= a.size
		}
		j.arrange(terms)
		p.factors = append(p.factors, factor[W]{j, value, row})
	}

	slices.SortFunc(byCell, func(a, b term[W]) int { return b.loops.depth() - a.loops.depth() })
	changing := func() bool { return len(byCell) > 0 && byCell[0].loops.depth() == len(loops) }
	var inPlace []term[W]
	if (len(byCell) == 1 || changing()) && columns.strides[byCell[0].operand] == 1 {
		inPlace, byCell = byCell[:1], byCell[1:]
	}
	large := p.values*p.rows*p.columns*int(unsafe.Sizeof(p.top)) > maxTileBytes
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

func (p *planeJob[W]) schedule() *schedule[W] {
	cells := p.rows * p.columns
	return &schedule[W]{out: p.out, cells: cells, tileWork: cells * p.values * len(p.factors), newTiler: func(memory *scratch) tiler[W] {
		w := &planeWorker[W]{planeJob: p}
		for _, f := range p.factors {
			w.summers = append(w.summers, newWorker(f.job, memory))
		}
		return w
	}}
}

// A planeWorker computes consecutive planes.
type planeWorker[W core.Word] struct {
	*planeJob[W]
	summers []*worker[W] // for each factor
	block   block
}

func (w *planeWorker[W]) seek(plane int) {
	for _, s := range w.summers {
		s.seek(plane)
	}
}

func (w *planeWorker[W]) next() {
	for _, s := range w.summers {
		s.next()
	}
}

func (w *planeWorker[W]) compute(out []W) {
	word := int(unsafe.Sizeof(w.top))
	var starts [len(block{}.factors)]*W
	for i, s := range w.summers {
		if len(s.contiguous) > 0 {
			starts[i] = &s.contiguous[0].cells[s.offsets[s.contiguous[0].operand]]
		} else {
			starts[i] = s.sumPartials(s.partials, 0, &s.fresh[0])
		}
	}

	b := &w.block
	b.rows, b.values, b.streams, b.top = w.rows, w.values, len(w.factors)-1, uint64(w.top)
	vector, width := w.kernels.vector, w.columns*word
	for at := 0; at < width; at += blockVectors * vector {
		at = min(at, width-vector)
		bytes := min(width-at, blockVectors*vector)
		b.vectors, b.last = (bytes+vector-1)/vector, bytes-vector
		b.out = cursor{at: unsafe.Pointer(&out[at/word]), row: width}
		for i, f := range w.factors {
			b.factors[i] = cursor{unsafe.Add(unsafe.Pointer(starts[i]), min(i, 1)*at), f.value * word, f.row * word}
		}
		w.kernels.product(b)
	}
}
