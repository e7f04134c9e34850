package vector

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAssemblyAgreesWithTheGoLoopsAndStaysInBounds(t *testing.T) {
	if !hasAssembly {
		t.Skip("there is only the Go loop")
	}
	defer func() { hasAssembly = true }()
	rng := rand.New(rand.NewPCG(1, 1))
	random := func(n int) (values []float32) {
		for range n {
			values = append(values, float32(rng.NormFloat64()))
		}
		return values
	}
	for name, do := range map[string]func(dst, a, b []float32){
		"mul": Mul, "div": Div, "min": Min, "max": Max, "hypot": Hypot, "distance": Distance,
		"squash":     func(dst, a, _ []float32) { Squash(dst, a) },
		"fill":       func(dst, _, _ []float32) { Fill(dst, 3) },
		"dot":        func(dst, a, b []float32) { Fill(dst, Dot(a, b)) },
		"combine":    func(dst, a, b []float32) { Combine(dst, [][]float32{a, b, dst}, []float32{2, -1, 0.5}, 0.1, -1) },
		"sum":        func(dst, a, _ []float32) { Fill(dst, Sum(a)) },
		"pairs":      func(dst, a, _ []float32) { AddPairs(dst[:len(dst)/2], a) },
		"interleave": func(dst, a, b []float32) { Interleave(dst[:len(dst)&^1], a, b) },
		"interpolate": func(dst, a, b []float32) {
			columns := make([]int32, len(dst))
			for x := range columns {
				columns[x] = int32(x / 3)
			}
			Interpolate(dst, append(slices.Clone(a), 1), columns, b)
		},
		"squared distance": AddSquaredDistance,
		"root": func(dst, a, b []float32) {
			Distance(dst, a, b)
			Sqrt(dst, dst)
		},
		"lookup": func(dst, a, _ []float32) { Lookup(dst, a, []float32{3, 1, 4, 1, 5, 9}) },
		"gathered": func(dst, a, b []float32) {
			places := make([]uint32, len(dst))
			for x := range places {
				places[x] = uint32(x * 7 % 100)
			}
			AddGathered(dst, append(slices.Clone(a), 1), places, b)
		},
		"shrink": func(dst, a, b []float32) {
			columns := make([]int32, len(dst)/2)
			for x := range columns {
				columns[x] = int32(x * 3 / 2)
			}
			Interpolate(dst[:len(columns)], a, columns, b)
		},
		"deinterleave": func(dst, a, _ []float32) { Deinterleave(dst[:len(dst)/3], dst[len(dst)/3:], dst[len(dst)/3*2:], a) },
		"pixels": func(dst, _, _ []float32) {
			pixels := make([]uint8, len(dst)/3*4)
			for k := range pixels {
				pixels[k] = uint8(k * 37)
			}
			UnpackRGB(dst, pixels, 0.5)
		},
		"sizes":   func(dst, a, _ []float32) { Fill(dst, SumOfSizes(a)) },
		"largest": func(dst, a, _ []float32) { Fill(dst, Largest(a)+math.Float32frombits(LargestBits(a))/2) },
		"keep":    func(dst, a, _ []float32) { KeepLargest(dst, a) },
		"clamp":   func(dst, a, _ []float32) { Clamp(dst, a, 2, 0.5) },
		"pack": func(dst, a, _ []float32) {
			packed := make([]int16, len(dst))
			Pack(packed, a, 30_000)
			Unpack(dst, packed, 1e-3)
		},
	} {
		for _, n := range []int{0, 1, 7, 8, 9, 63, 64, 65, 139} {
			a, b, got := random(n + 1)[1:], random(n + 3)[3:], random(n+2)
			want := slices.Clone(got)
			hasAssembly = true
			do(got[1:n+1], a, b)
			hasAssembly = false
			do(want[1:n+1], a, b)
			for x := range got {
				if math.Abs(float64(got[x]-want[x])) > 1e-5*(1+math.Abs(float64(want[x]))) {
					t.Fatalf("%s of %d values: number %d is %v, want %v", name, n, x-1, got[x], want[x])
				}
			}
		}
	}
}
