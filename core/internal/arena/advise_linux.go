package arena

import "golang.org/x/sys/unix"

// adviseHugePages makes first touches several times cheaper. A kernel without
// transparent huge pages refuses, and the memory works all the same.
func adviseHugePages(memory []byte) { _ = unix.Madvise(memory, unix.MADV_HUGEPAGE) }
