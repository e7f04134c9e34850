//go:build !amd64

package regions

// Without assembly it is never called.
var blendCells func(blends []blend, l, a, b, x []float32, centres *float32, columns int, y, falloff float32)
