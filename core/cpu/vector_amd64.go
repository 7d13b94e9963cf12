package cpu

import (
	"unsafe"

	syscpu "golang.org/x/sys/cpu"

	"bucketlab/core"
)

//go:generate go run -C internal/gen . -out ../../kernels_amd64.s -stubs ../../kernels_amd64.go -pkg cpu

func vectorPaths() []Path {
	var paths []Path
	if syscpu.X86.HasAVX512F && syscpu.X86.HasAVX512BW && syscpu.X86.HasAVX2 {
		paths = append(paths, AVX512)
	}
	if syscpu.X86.HasAVX2 {
		paths = append(paths, AVX2)
	}
	return paths
}

// assembly is the generated code for one path and one word.
type assembly struct {
	vector  int // the bytes that fold needs in a tile
	row     int // the bytes that add permutes at once
	unit    int // the bytes that each element of the permute's control moves
	add     func(sum, base, cells, rows *byte, count int, control *byte)
	fold    func(out *byte, bytes int, rooms *byte, values int, streams *byte, terms int, credit bool, top uint64)
	product func(block *byte)
}

// The tables are indexed by the word's size.
var (
	avx512 = [...]assembly{
		2: {64, 64, 2, add16AVX512, fold16AVX512, product16AVX512},
		4: {64, 64, 4, add32AVX512, fold32AVX512, product32AVX512},
		8: {64, 64, 8, add64AVX512, fold64AVX512, product64AVX512},
	}
	avx2 = [...]assembly{
		2: {32, 16, 1, add16AVX2, fold16AVX2, product16AVX2}, // AVX2 moves words only within 16 bytes
		4: {32, 32, 4, add32AVX2, fold32AVX2, product32AVX2},
		8: {32, 32, 4, add64AVX2, fold64AVX2, product64AVX2},
	}
)

// newKernels returns the widest kernels, up to path's, for a tile of so many cells.
func newKernels[W core.Word](path Path, cells int) kernels[W] {
	word := int(unsafe.Sizeof(W(0)))
	switch {
	case path == AVX512 && cells*word >= avx512[word].vector:
		return bind[W](&avx512[word], word)
	case path != Portable && cells*word >= avx2[word].vector:
		return bind[W](&avx2[word], word)
	default:
		return portableKernels[W]()
	}
}

func bind[W core.Word](a *assembly, word int) kernels[W] {
	return kernels[W]{
		lanes: a.row / word, vector: a.vector,
		product: func(b *block) { a.product((*byte)(unsafe.Pointer(b))) },
		encode: func(s *spread) {
			for at := 0; at < a.row; at += a.unit {
				s.control[at] = byte((int(s.pattern[at/word])*word + at%word) / a.unit)
			}
		},
		add: func(sum, base, cells []W, s *spread) {
			a.add(address(sum), address(base), address(cells), address(s.rows), len(s.rows)-1, &s.control[0])
		},
		fold: func(out, rooms []W, streams []*W, terms int, credit bool, top W) {
			a.fold(address(out), len(out)*word, address(rooms), len(rooms), address(streams), terms, credit, uint64(top))
		},
	}
}

func address[E any](s []E) *byte { return (*byte)(unsafe.Pointer(unsafe.SliceData(s))) }
