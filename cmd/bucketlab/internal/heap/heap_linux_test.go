package heap

import (
	"runtime"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"
)

func TestALargeAllocationStaysUntouched(t *testing.T) {
	window := make([]byte, 4*firstHeap)
	pages := make([]byte, len(window)/unix.Getpagesize())
	start := uintptr(unsafe.Pointer(&window[0])) &^ uintptr(unix.Getpagesize()-1)
	if _, _, errno := unix.Syscall(unix.SYS_MINCORE, start, uintptr(len(window)), uintptr(unsafe.Pointer(&pages[0]))); errno != 0 {
		t.Fatal(errno)
	}
	runtime.KeepAlive(window)
	resident := 0
	for _, page := range pages {
		resident += int(page & 1)
	}
	if resident > len(pages)/2 {
		t.Errorf("%d of its %d pages are in memory", resident, len(pages))
	}
}
