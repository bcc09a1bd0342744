package main

import (
	"runtime"

	"golang.org/x/sys/unix"
)

// reserveHeap has the next so many bytes of heap come in huge pages, where the kernel gives those
// on request. Faulting in small pages is otherwise a quarter of the time to solve a large model.
func reserveHeap(size int64) {
	if size < 4<<20 {
		return
	}
	_ = unix.Madvise(make([]byte, size), unix.MADV_HUGEPAGE) // only advice
	runtime.GC()
}
