package plane

import "golang.org/x/sys/unix"

func adviseHugePages(block []byte) {
	_ = unix.Madvise(block, unix.MADV_HUGEPAGE) // a refusal only costs speed
}

// dropPages reports whether the block is now zeros that take no memory.
func dropPages(block []byte) bool { return unix.Madvise(block, unix.MADV_DONTNEED) == nil }

func populate(block []byte) {
	_ = unix.Madvise(block, unix.MADV_POPULATE_WRITE) // an older kernel refuses, which only costs speed
}
