package lattice

import (
	"math"
	"math/rand/v2"
	"testing"
)

var uneven = Grid{[3]int{9, 7, 5}, [3]float64{1, 1.5, 3}}

func TestDepthsAreEuclidean(t *testing.T) {
	rng, outside := rand.New(rand.NewPCG(1, 1)), map[int]bool{}
	for range 6 {
		outside[rng.IntN(uneven.Cells())] = true
	}
	for i, got := range uneven.Depths(func(i int) bool { return !outside[i] }) {
		want := math.Inf(1)
		for j := range outside {
			var square float64
			for axis, h := range uneven.Spacing {
				square += math.Pow(h*float64(uneven.Place(i)[axis]-uneven.Place(j)[axis]), 2)
			}
			want = min(want, math.Sqrt(square))
		}
		if math.Abs(float64(got)-want) > 1e-4 {
			t.Fatalf("%v: %v, want %v", uneven.Place(i), got, want)
		}
	}
}

func TestBlurSpreadsEquallyInRealDistance(t *testing.T) {
	g := Grid{[3]int{31, 21, 15}, [3]float64{1, 1.5, 2}}
	values, middle := make([]float32, g.Cells()), [3]int{15, 10, 7}
	values[g.Index(middle)] = 1
	g.Blur(values, 3, 0)
	for axis, h := range g.Spacing {
		var variance float64
		for i, v := range values {
			variance += float64(v) * math.Pow(h*float64(g.Place(i)[axis]-middle[axis]), 2)
		}
		if math.Abs(variance-9) > 0.3 {
			t.Errorf("the variance along axis %d is %v", axis, variance)
		}
	}
}
