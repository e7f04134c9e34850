// Package plane allocates large float32 arrays for fast streaming.
package plane

import "unsafe"

const hugePage = 2 << 20

// New returns n zeros that start on a cache line, in huge pages where the
// system offers them: first touching small pages costs more than a solve.
func New(n int) []float32 {
	align := 64
	if 4*n >= hugePage/2 {
		align = hugePage
	}
	size := (4*n + align - 1) &^ (align - 1)
	block := make([]byte, size+align)
	block = block[-int(uintptr(unsafe.Pointer(&block[0])))&(align-1):]
	if align == hugePage {
		adviseHugePages(block[:size])
	}
	return unsafe.Slice((*float32)(unsafe.Pointer(&block[0])), n)
}

// Resize returns n values, in old's memory if it is large enough.
func Resize(old []float32, n int) []float32 {
	if cap(old) >= n {
		return old[:n]
	}
	return New(n)
}

// Release lets the system take back the memory of large values. Each is then either as it was or zero.
func Release(values []float32) {
	if 4*len(values) < 2*hugePage {
		return
	}
	block := unsafe.Slice((*byte)(unsafe.Pointer(&values[0])), 4*len(values))
	block = block[-int(uintptr(unsafe.Pointer(&block[0])))&(hugePage-1):]
	dropPages(block[:len(block)&^(hugePage-1)])
}
