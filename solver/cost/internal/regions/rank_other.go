//go:build !amd64

package regions

// Without assembly they are never called.
var blendCells func(blends []blend, l, a, b, x []float32, centres *float32, columns int, y, falloff float32)

var mixCell func(out *float32, outStride int, blends *blend, blendStride, rows int, near *[candidates]float32)
