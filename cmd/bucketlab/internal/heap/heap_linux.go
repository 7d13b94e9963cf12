package heap

import (
	"runtime"
	"runtime/debug"
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	firstHeap = 16 << 20
	hugePage  = 2 << 20

	// At the default percentage, Go first collects when the heap reaches this size.
	defaultPercent, defaultHeap = 100, 4 << 20
)

// The fence follows the block for good. Without it a larger allocation, such as the
// window of an .xz file, could start in the block, and Go would then clear all of it.
var fence []byte

// Go has no way to ask for huge pages, but it reuses freed memory before it maps
// more. So a block is allocated, marked, and collected without being touched.
func init() {
	runtime.MemProfileRate = 0 // nothing reads the profile, but linking the NATS server turns it on
	if percent := debug.SetGCPercent(-1); percent != defaultPercent {
		debug.SetGCPercent(percent) // GOGC is the user's choice
		return
	}
	start := uintptr(unsafe.Pointer(unsafe.SliceData(make([]byte, firstHeap)))) &^ (hugePage - 1)
	fence = make([]byte, hugePage/2) // too large for any gap below the block
	// The block shares its first huge page with what is already in use, which has to
	// be moved. A kernel that refuses either request leaves ordinary pages.
	_, _, _ = unix.Syscall(unix.SYS_MADVISE, start, firstHeap+hugePage, unix.MADV_HUGEPAGE)
	_, _, _ = unix.Syscall(unix.SYS_MADVISE, start, hugePage, unix.MADV_COLLAPSE)
	runtime.GC()
	runtime.KeepAlive(fence)

	// The next collection waits until the block is used up, and later ones are as usual.
	debug.SetGCPercent(defaultPercent * firstHeap / defaultHeap)
	runtime.AddCleanup(new(*byte), func(percent int) { debug.SetGCPercent(percent) }, defaultPercent)
}
