// Package vector does arithmetic on whole rows of numbers. Each function is the
// Go loop here; where there is AVX2, assembly from internal/asmgen does all but the last few values.
//
// Sources are at least as long as dst. One may be dst itself, but may not overlap it otherwise.
package vector

import "math"

//go:generate go run scribblecut/internal/asmgen -out vector_amd64.s -stubs stubs_amd64.go -pkg vector

const lanes = 8

// NoFloor as Combine's floor leaves every sum as it is.
var NoFloor = float32(math.Inf(-1))

// HasAssembly reports whether the processor has AVX2 and FMA.
func HasAssembly() bool { return hasAssembly }

// inBulk is how many of n values the assembly does.
func inBulk(n int) int {
	if !hasAssembly {
		return 0
	}
	return n &^ (lanes - 1)
}

// Combine sets dst to bias + Σ weights[k]·sources[k], or to floor where that is more.
func Combine(dst []float32, sources [][]float32, weights []float32, bias, floor float32) {
	weights = weights[:len(sources)]
	for _, source := range sources {
		_ = source[:len(dst):len(source)]
	}
	done := inBulk(len(dst))
	if done > 0 {
		combine(dst[:done], sources, weights, bias, floor)
	}
	for x := done; x < len(dst); x++ {
		total := bias
		for k, source := range sources {
			total += weights[k] * source[x]
		}
		dst[x] = max(total, floor)
	}
}

// Scale sets dst to gain·a + bias.
func Scale(dst, a []float32, gain, bias float32) {
	Combine(dst, [][]float32{a}, []float32{gain}, bias, NoFloor)
}

// Mix sets dst to p·a + q·b.
func Mix(dst, a, b []float32, p, q float32) {
	Combine(dst, [][]float32{a, b}, []float32{p, q}, 0, NoFloor)
}

// Fill sets all of dst to one value.
func Fill(dst []float32, value float32) { Combine(dst, nil, nil, value, NoFloor) }

// bulk runs an elementwise kernel, and returns where it stopped.
func bulk(kernel func(dst, a, b []float32), dst, a, b []float32) int {
	done := inBulk(len(dst))
	if done > 0 {
		kernel(dst[:done], a[:done], b[:done])
	}
	return done
}

// Mul sets dst to a·b.
func Mul(dst, a, b []float32) {
	for x := bulk(mul, dst, a, b); x < len(dst); x++ {
		dst[x] = a[x] * b[x]
	}
}

// Div sets dst to a/b.
func Div(dst, a, b []float32) {
	for x := bulk(div, dst, a, b); x < len(dst); x++ {
		dst[x] = a[x] / b[x]
	}
}

// Min sets dst to the lesser of a and b.
func Min(dst, a, b []float32) {
	for x := bulk(lesser, dst, a, b); x < len(dst); x++ {
		dst[x] = min(a[x], b[x])
	}
}

// Max sets dst to the greater of a and b.
func Max(dst, a, b []float32) {
	for x := bulk(greater, dst, a, b); x < len(dst); x++ {
		dst[x] = max(a[x], b[x])
	}
}

// SubtractLeast takes from each of two or more rows the least that any has in that place, and leaves that in least.
func SubtractLeast(rows [][]float32, least []float32) {
	Min(least, rows[0], rows[1])
	for _, row := range rows[2:] {
		Min(least, least, row)
	}
	for _, row := range rows {
		Mix(row, row, least, 1, -1)
	}
}

// KeepLargest raises dst to |a|.
func KeepLargest(dst, a []float32) {
	for x := bulk(keepLargest, dst, a, dst); x < len(dst); x++ {
		dst[x] = max(dst[x], a[x], -a[x])
	}
}

// Hypot sets dst to √(a² + b²).
func Hypot(dst, a, b []float32) {
	for x := bulk(hypot, dst, a, b); x < len(dst); x++ {
		dst[x] = float32(math.Sqrt(float64(a[x]*a[x] + b[x]*b[x])))
	}
}

// Sqrt sets dst to √a.
func Sqrt(dst, a []float32) {
	for x := bulk(root, dst, a, a); x < len(dst); x++ {
		dst[x] = float32(math.Sqrt(float64(a[x])))
	}
}

// AddSquaredDistance adds (a − b)² to dst.
func AddSquaredDistance(dst, a, b []float32) {
	for x := bulk(addSquaredDistance, dst, a, b); x < len(dst); x++ {
		dst[x] += (a[x] - b[x]) * (a[x] - b[x])
	}
}

// Distance sets dst to |a − b|.
func Distance(dst, a, b []float32) {
	for x := bulk(distance, dst, a, b); x < len(dst); x++ {
		dst[x] = max(a[x]-b[x], b[x]-a[x])
	}
}

// Squash sets dst to a/(1 + |a|), which lies between −1 and 1.
func Squash(dst, a []float32) {
	for x := bulk(squash, dst, a, a); x < len(dst); x++ {
		dst[x] = a[x] / (1 + max(a[x], -a[x]))
	}
}

// Clamp is Scale, kept between 0 and 1. NaN becomes 0.
func Clamp(dst, a []float32, gain, bias float32) {
	Scale(dst, a, gain, bias)
	for x := bulk(clamp, dst, dst, dst); x < len(dst); x++ {
		if !(dst[x] > 0) {
			dst[x] = 0
		}
		dst[x] = min(dst[x], 1)
	}
}

// Dot returns Σ a·b.
func Dot(a, b []float32) (sum float32) {
	done := inBulk(len(a))
	if done > 0 {
		sum = dot(a[:done], b[:done])
	}
	for x := done; x < len(a); x++ {
		sum += a[x] * b[x]
	}
	return sum
}

// Sum returns Σ a.
func Sum(a []float32) (total float32) {
	done := inBulk(len(a))
	if done > 0 {
		total = sum(a[:done])
	}
	for _, v := range a[done:] {
		total += v
	}
	return total
}

// SumOfSizes returns Σ |a|.
func SumOfSizes(a []float32) (total float32) {
	done := inBulk(len(a))
	if done > 0 {
		total = sumOfSizes(a[:done])
	}
	for _, v := range a[done:] {
		total += max(v, -v)
	}
	return total
}

// Largest returns the largest |a|, or NaN if there is one.
func Largest(a []float32) float32 { return math.Float32frombits(largestMasked(a, math.MaxInt32)) }

// LargestBits takes each value's bits for a whole number, so the negative ones are the largest.
func LargestBits(a []float32) uint32 { return largestMasked(a, math.MaxUint32) }

func largestMasked(a []float32, mask uint32) (most uint32) {
	done := inBulk(len(a))
	if done > 0 {
		most = largest(a[:done], mask)
	}
	for _, v := range a[done:] {
		most = max(most, math.Float32bits(v)&mask)
	}
	return most
}

// AddPairs sets dst[x] to a[2x] + a[2x+1].
func AddPairs(dst, a []float32) {
	done := inBulk(len(dst))
	if done > 0 {
		addPairs(dst[:done], a[:2*done])
	}
	for x := done; x < len(dst); x++ {
		dst[x] = a[2*x] + a[2*x+1]
	}
}

// Interleave fills dst, whose length is even, from a and b by turns.
func Interleave(dst, a, b []float32) {
	done := inBulk(len(dst) / 2)
	if done > 0 {
		interleave(dst[:2*done], a[:done], b[:done])
	}
	for x := done; x < len(dst)/2; x++ {
		dst[2*x], dst[2*x+1] = a[x], b[x]
	}
}

// Interpolate sets dst[x] to the value that is shares[x] of the way from a[columns[x]] to the next. The columns must not fall.
func Interpolate(dst, a []float32, columns []int32, shares []float32) {
	done := inBulk(len(dst))
	if done > 0 {
		_, _ = a[columns[0]], a[columns[done-1]+1]
		interpolate(dst[:done], a, columns, shares[:done])
	}
	for x := done; x < len(dst); x++ {
		first := a[columns[x]]
		dst[x] = first + shares[x]*(a[columns[x]+1]-first)
	}
}

// Pack rounds gain·a to the nearest 16-bit number.
func Pack(dst []int16, a []float32, gain float32) {
	done := inBulk(len(dst))
	if done > 0 {
		pack(dst[:done], a[:done], gain)
	}
	for x := done; x < len(dst); x++ {
		dst[x] = int16(math.RoundToEven(float64(min(max(gain*a[x], math.MinInt16), math.MaxInt16))))
	}
}

// Unpack sets dst to gain·a.
func Unpack(dst []float32, a []int16, gain float32) {
	done := inBulk(len(dst))
	if done > 0 {
		unpack(dst[:done], a[:done], gain)
	}
	for x := done; x < len(dst); x++ {
		dst[x] = gain * float32(a[x])
	}
}

// Lowest returns the least of a few values, none of which is NaN. It is far quicker than slices.Min, which has to mind those.
func Lowest(values []float32) float32 {
	low := values[0]
	for _, value := range values {
		if value < low {
			low = value
		}
	}
	return low
}

// Highest is Lowest for the greatest.
func Highest(values []float32) float32 {
	high := values[0]
	for _, value := range values {
		if value > high {
			high = value
		}
	}
	return high
}
