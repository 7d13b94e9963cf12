//go:build !cuda

package gpu

import (
	"errors"
	"strings"
	"testing"

	"bucketlab/core"
)

func TestOpenSaysHowToBuild(t *testing.T) {
	if _, err := Open(Options{}); !errors.Is(err, core.ErrInvalid) || !strings.Contains(err.Error(), "-tags cuda") {
		t.Errorf("got %v", err)
	}
}
