package heap

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	firstHeap = 24 << 20
	hugePage  = 2 << 20

	// At the default percentage, Go first collects when the heap reaches this size.
	defaultPercent, defaultHeap = 100, 4 << 20
	// At this one, it waits until the first heap is used up.
	firstPercent = defaultPercent * firstHeap / defaultHeap
)

// Go clears the whole of an allocation that starts in freed memory, which would make
// all 64 MiB of an .xz file's window resident. Fences, which are never freed, keep
// large allocations out of the first heap.
var fences [][]byte

func init() {
	runtime.MemProfileRate = 0 // nothing reads the profile, but linking the NATS server turns it on
	if percent := debug.SetGCPercent(-1); percent != defaultPercent {
		debug.SetGCPercent(percent) // GOGC is the user's choice
		return
	}
	prepare()
	debug.SetGCPercent(firstPercent)
	afterCollection(restorePercent)
}

// restorePercent makes later collections as frequent as usual. If the program has set
// a percentage of its own for a while, it waits until the first one is put back.
func restorePercent() {
	if gcPercent() == firstPercent {
		debug.SetGCPercent(defaultPercent)
	} else {
		afterCollection(restorePercent)
	}
}

func afterCollection(f func()) { runtime.AddCleanup(new(*byte), func(f func()) { f() }, f) }

func gcPercent() uint64 {
	sample := []metrics.Sample{{Name: "/gc/gogc:percent"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

// Go has no way to ask for huge pages, but it reuses freed memory before it maps
// more. So some pieces are allocated, marked, and collected without being touched.
func prepare() {
	const thin = 128 << 10 // Go would put a smaller fence in any gap
	var pieces [firstHeap / hugePage][]byte
	for i := range pieces {
		pieces[i] = make([]byte, hugePage)
		fences = append(fences, make([]byte, thin))
	}
	start := uintptr(unsafe.Pointer(&pieces[0][0])) &^ (hugePage - 1)
	// The first huge page is partly in use, so its contents have to be moved. A kernel
	// that refuses either request leaves ordinary pages.
	_, _, _ = unix.Syscall(unix.SYS_MADVISE, start, firstHeap+2*hugePage, unix.MADV_HUGEPAGE)
	_, _, _ = unix.Syscall(unix.SYS_MADVISE, start, hugePage, unix.MADV_COLLAPSE)
	runtime.GC()
	// This one fits in no piece, so it goes past them, and past what the collector itself freed.
	fences = append(fences, make([]byte, 3*hugePage/2))
}
