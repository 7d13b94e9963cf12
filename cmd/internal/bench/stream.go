//go:build linux

package main

import (
	"bytes"
	"runtime"
	"slices"
	"sync"
	"time"

	"golang.org/x/sys/unix"
)

// streamingLimit returns the median time in which all threads write so many
// bytes of fresh memory once and read them once. A run that keeps its messages,
// and reads each in a later bucket, has at least that to do.
func (b *bench) streamingLimit(size int) (float64, error) {
	seconds := make([]float64, b.repeat)
	for i := range seconds {
		memory, err := unix.Mmap(-1, 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
		if err != nil {
			return 0, err
		}
		_ = unix.Madvise(memory, unix.MADV_HUGEPAGE) // as the engine does, where it can
		start := time.Now()
		inParallel(memory, func(part []byte) { clear(part) })
		inParallel(memory, func(part []byte) { part[0] = byte(bytes.IndexByte(part, 1)) })
		seconds[i] = time.Since(start).Seconds()
		if err := unix.Munmap(memory); err != nil {
			return 0, err
		}
	}
	slices.Sort(seconds)
	return seconds[b.repeat/2], nil
}

// inParallel gives each thread a share of memory, to visit in cache-sized parts.
func inParallel(memory []byte, visit func(part []byte)) {
	var threads sync.WaitGroup
	for share := range slices.Chunk(memory, len(memory)/runtime.GOMAXPROCS(0)+1) {
		threads.Go(func() {
			for part := range slices.Chunk(share, 256<<10) {
				visit(part)
			}
		})
	}
	threads.Wait()
}
