package plane

import (
	"runtime"
	"slices"
	"testing"
)

func TestReusedMemoryComesBackAsZeros(t *testing.T) {
	for _, n := range []int{0, 5, 300_001, lazyFrom/4 + 7} {
		for range 3 {
			values := NewOn(n, 0)
			if len(values) != n || slices.ContainsFunc(values, func(v float32) bool { return v != 0 }) {
				t.Fatalf("%d values are not as many zeros", n)
			}
			for i := range values {
				values[i] = 1
			}
			runtime.GC()
		}
	}
}
