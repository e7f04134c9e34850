package pairs

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestKernelsGiveTheirFormulas(t *testing.T) {
	defer func() { fastest = available()[0] }()
	rng := rand.New(rand.NewPCG(1, 1))
	points := make([]Point, 37)
	for k := range points {
		points[k] = Point{9 * rng.Float32(), 9 * rng.Float32(), rng.Float32(), rng.Float32(), 99 * rng.Float32(), 99 * rng.Float32()}
	}
	set := NewSet(len(points), func(k int) Point { return points[k] })
	chosen, weights, values := []int{3, 36, 20}, []float32{0.5, 1, 2}, []float32{3, -1, 0.25}

	for _, fastest = range available() {
		samples := set.Subset(chosen)
		sums, totals := set.NonLocal(samples, weights, values)
		got := [][]float32{set.Density(samples, weights), set.DensityNearby(samples, weights), set.Nearest(samples, weights, 30), sums, totals}
		for k, p := range points {
			want := []float64{0, 0, 30, 0, 0}
			for n, j := range chosen {
				var look, place float64
				for c, v := range points[j] {
					*[]*float64{&look, &place}[c/4] += math.Pow(float64(v-p[c]), 2)
				}
				w, tie := float64(weights[n]), math.Pow(max(1-look/18/16-place/18/6400, 0), 8)
				want[0] += w * math.Pow(1+look/25, -3)
				want[1] += w * math.Pow(1+look/9, -3) * math.Pow(1+place/1600, -2)
				want[2] = min(want[2], math.Sqrt(place)+w)
				want[3] += w * tie * float64(values[n])
				want[4] += w * tie
			}
			for n := range want {
				if math.Abs(float64(got[n][k])-want[n]) > 1e-4 {
					t.Fatalf("result %d of point %d is %v, want %v", n, k, got[n][k], want[n])
				}
			}
		}
		if none := set.Subset(nil); slices.Max(set.Density(none, nil)) != 0 || slices.Min(set.Nearest(none, nil, 30)) != 30 {
			t.Error("no samples have an effect")
		}
	}
}
