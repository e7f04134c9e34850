// Package plane allocates large float32 arrays for fast streaming.
package plane

import (
	"strings"
	"unsafe"

	"scribblecut/internal/parallel"
)

const (
	cacheLine = 64
	hugePage  = 2 << 20
	lazyFrom  = 32 << 20 // bytes from which the system zeroes each page when it is first used
)

// New returns n zeros that start on a cache line, in huge pages where the
// system offers them: first touching small pages costs more than a solve.
func New(n int) []float32 { return NewOn(n, 1) }

// NewOn is New with so many threads to clear the memory.
func NewOn(n, threads int) []float32 {
	if 4*n < hugePage/2 {
		return floats(aligned(make([]byte, 4*n+cacheLine+1), cacheLine), n)
	}
	block := hugePages(4 * n)
	if len(block) < lazyFrom || !dropPages(block) {
		parallel.Each(len(block)/hugePage, threads, func(page int) { clear(block[page*hugePage : min((page+1)*hugePage, 4*n)]) })
	}
	return floats(block, n)
}

// Reserve is New for values that are written before they are read. Those that never are take no memory.
func Reserve(n int) []float32 {
	if 4*n < hugePage/2 {
		return New(n)
	}
	return floats(hugePages(4*n), n)
}

// ReserveBytes is Reserve for bytes.
func ReserveBytes(n int) []byte {
	if n < hugePage {
		return make([]byte, n)
	}
	return hugePages(n)[:n:n]
}

// Make is the built-in make, in huge pages if the values are many.
func Make[T uint8 | float32](n int) []T {
	values := make([]T, n)
	if n*int(unsafe.Sizeof(values[0])) >= lazyFrom {
		adviseHugePages(wholePages(values))
	}
	return values
}

// hugePages returns at least so many bytes, with any content.
func hugePages(size int) []byte {
	size = (size + hugePage - 1) &^ (hugePage - 1)
	block := aligned(uncleared(size+hugePage), hugePage)[:size]
	adviseHugePages(block)
	return block
}

// uncleared is memory with any content. make would clear what it reuses on one
// thread, even pages that are never needed. No string is kept, so none changes.
func uncleared(size int) []byte {
	var text strings.Builder
	text.Grow(size)
	text.WriteByte(0)
	return unsafe.Slice(unsafe.StringData(text.String()), size)
}

func aligned(block []byte, to int) []byte {
	return block[-int(uintptr(unsafe.Pointer(&block[0])))&(to-1):]
}

// wholePages returns the huge pages that lie within some values, which must take at least one's room.
func wholePages[T uint8 | float32](values []T) []byte {
	block := aligned(unsafe.Slice((*byte)(unsafe.Pointer(&values[0])), len(values)*int(unsafe.Sizeof(values[0]))), hugePage)
	return block[:len(block)&^(hugePage-1)]
}

func floats(block []byte, n int) []float32 {
	return unsafe.Slice((*float32)(unsafe.Pointer(&block[0])), n)
}

// Resize returns n values, in old's memory if it is large enough.
func Resize(old []float32, n int) []float32 {
	if cap(old) >= n {
		return old[:n]
	}
	return New(n)
}

// Touch has several threads each get one of the first pages ready, for reserved values that will be written from the start on.
func Touch(values []float32, threads int) {
	const pageValues = hugePage / 4
	pages := min((len(values)+pageValues-1)/pageValues, parallel.Threads(threads))
	parallel.Each(pages, threads, func(page int) { values[page*pageValues] = 0 })
}

// Prepare has another goroutine get the pages of large values ready, for a caller that is about to fill them on one thread.
func Prepare(values []float32) {
	if 4*len(values) < lazyFrom {
		return
	}
	go func() {
		block := wholePages(values)
		for end := len(block); end > 0; end -= hugePage { // from the far end, so that the two never clear the same page
			populate(block[end-hugePage : end])
		}
	}()
}

// Release lets the system take back the memory of large values. Each is then either as it was or zero.
func Release(values []float32) {
	if 4*len(values) < 2*hugePage {
		return
	}
	dropPages(wholePages(values))
}
