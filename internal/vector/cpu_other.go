//go:build !amd64

package vector

// Without assembly, none of its functions is called.
var (
	hasAssembly bool

	combine                                                   func(dst []float32, sources [][]float32, weights []float32, bias, floor float32)
	mul, div, lesser, greater, hypot, distance, squash, clamp func(dst, a, b []float32)
	lookup                                                    func(dst, table []float32, steps float32)
	addGathered                                               func(dst, a []float32, places []uint32, weights []float32, last uint32)
	deinterleave                                              func(first, second, third, a []float32)
	unpackRGB                                                 func(dst []float32, pixels []uint8, gain float32)
	interleave, root, keepLargest, addSquaredDistance         func(dst, a, b []float32)
	interpolate                                               func(dst, a []float32, columns []int32, shares []float32)
	addPairs                                                  func(dst, a []float32)
	largest                                                   func(a []float32, mask uint32) uint32
	sum, sumOfSizes                                           func(a []float32) float32
	dot                                                       func(a, b []float32) float32
	pack                                                      func(dst []int16, a []float32, gain float32)
	unpack                                                    func(dst []float32, a []int16, gain float32)
)
