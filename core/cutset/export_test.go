package cutset

import "testing"

// AlwaysBound has even the smallest slices bounded by mini-buckets.
func AlwaysBound(t *testing.T) {
	share := boundShare
	boundShare = 1e9
	t.Cleanup(func() { boundShare = share })
}

// AlwaysSwap has even the smallest problems try other variables in their cutsets.
func AlwaysSwap(t *testing.T) {
	work := swapWork
	swapWork = 0
	t.Cleanup(func() { swapWork = work })
}
