package heap

import (
	"runtime"
	"runtime/debug"
	"testing"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// window is made before any test can free memory, in which Go would have to clear it.
var window []byte

func TestMain(m *testing.M) {
	window = make([]byte, 4*firstHeap)
	m.Run()
}

func TestALargeAllocationStaysUntouched(t *testing.T) {
	pages := make([]byte, len(window)/unix.Getpagesize())
	start := uintptr(unsafe.Pointer(&window[0])) &^ uintptr(unix.Getpagesize()-1)
	if _, _, errno := unix.Syscall(unix.SYS_MINCORE, start, uintptr(len(window)), uintptr(unsafe.Pointer(&pages[0]))); errno != 0 {
		t.Fatal(errno)
	}
	resident := 0
	for _, page := range pages {
		resident += int(page & 1)
	}
	if resident > len(pages)/2 {
		t.Errorf("%d of its %d pages are in memory", resident, len(pages))
	}
}

func TestTheProgramsOwnPercentageIsLeftAlone(t *testing.T) {
	const own = 25
	defer debug.SetGCPercent(debug.SetGCPercent(own))
	restorePercent()
	if got := gcPercent(); got != own {
		t.Fatalf("the percentage is %d, but the program set %d", got, own)
	}
	debug.SetGCPercent(firstPercent) // as the program found it
	for deadline := time.Now().Add(time.Minute); gcPercent() != defaultPercent; runtime.GC() {
		if time.Now().After(deadline) {
			t.Fatalf("the percentage stays at %d", gcPercent())
		}
	}
}
