package loader

import (
	"io"

	"bucketlab/core"
	"bucketlab/loader/internal/wcsp"
)

// WriteWCSP writes a problem as .wcsp. The best assignments stay the best.
func WriteWCSP(w io.Writer, p *core.Problem) error { return wcsp.Write(w, p) }
