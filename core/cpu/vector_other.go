//go:build !amd64

package cpu

import "bucketlab/core"

func vectorPaths() []Path { return nil }

func newKernels[W core.Word](Path, int) kernels[W] { return portableKernels[W]() }
