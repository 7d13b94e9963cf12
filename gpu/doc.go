// Package gpu is the paper's GpuBE: a [core.Backend] on an NVIDIA card.
//
// It needs the build tag "cuda", cgo, and a CUDA toolkit's header; docs/gpu.md
// has the details. Without the tag [Built] is false and [Open] fails. With it,
// the CUDA binding ends the process at start-up if there is no card.
//
// The backend has run on a test driver, and not yet on a GPU.
package gpu
