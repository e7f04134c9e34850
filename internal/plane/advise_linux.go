package plane

import "golang.org/x/sys/unix"

func adviseHugePages(block []byte) {
	_ = unix.Madvise(block, unix.MADV_HUGEPAGE) // a refusal only costs speed
}

func dropPages(block []byte) {
	_ = unix.Madvise(block, unix.MADV_DONTNEED) // a refusal only costs memory
}
