package ndimage

import (
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	_ "scribblecut/internal/seeded"
)

var uneven = Grid{[3]int{9, 7, 5}, [3]float64{1, 1.5, 3}}

func TestDepthsAreEuclidean(t *testing.T) {
	rng, outside := rand.New(rand.NewPCG(1, 1)), map[int]bool{}
	for range 6 {
		outside[rng.IntN(uneven.Cells())] = true
	}
	for i, got := range uneven.DistanceTransform(func(i int) bool { return !outside[i] }, 1) {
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

func randomImage(t *rapid.T) Image {
	size := [3]int{rapid.IntRange(1, 12).Draw(t, "width"), rapid.IntRange(1, 7).Draw(t, "height"), rapid.IntRange(1, 4).Draw(t, "depth")}
	m, rng := New(Grid{size, uneven.Spacing}), rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 1))
	for i := range m.Values {
		m.Values[i] = rng.Float32()
	}
	return m
}

func expectNear(t *rapid.T, got float32, want float64) {
	if math.Abs(float64(got)-want) > 1e-4*max(want, 1) {
		t.Fatalf("got %v, want %v", got, want)
	}
}

func TestTheDistanceTransformIsThatOfBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := randomImage(t)
		inside := func(i int) bool { return m.Values[i] < 0.9 }
		for i, got := range m.DistanceTransform(inside, 0) {
			want := float64(Far)
			for j := range m.Values {
				if a, b := m.Place(i), m.Place(j); !inside(j) {
					want = min(want, math.Hypot(math.Hypot(float64(a[0]-b[0]), 1.5*float64(a[1]-b[1])), 3*float64(a[2]-b[2])))
				}
			}
			expectNear(t, got, want)
		}
	})
}

func TestConvolutionIsThatOfBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m, kernel := randomImage(t), []float32{0.1, 0.2, 0.4, 0.2, 0.1}
		before := slices.Clone(m.Values)
		m.Convolve(m.Values, [3][]float32{kernel, kernel, kernel}, 0)
		for i, got := range m.Values {
			want := 0.0
			for k := range 125 {
				at, weight := m.Place(i), 1.0
				for axis, tap := range [3]int{k % 5, k / 5 % 5, k / 25} {
					at[axis] = min(max(at[axis]+tap-2, 0), m.Size[axis]-1)
					weight *= float64(kernel[tap])
				}
				want += weight * float64(before[m.Index(at)])
			}
			expectNear(t, got, want)
		}
	})
}

func TestShrinkingAveragesByArea(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := randomImage(t)
		var part Box
		var size [3]int
		for axis, count := range m.Size {
			part.Low[axis] = rapid.IntRange(0, count-1).Draw(t, "low")
			part.High[axis] = rapid.IntRange(part.Low[axis]+1, count).Draw(t, "high")
			size[axis] = rapid.IntRange(1, part.Size()[axis]).Draw(t, "size")
		}
		for k, got := range m.Source().Resample(part, size, 0) {
			want := 0.0
			for i, v := range m.Values {
				share := 1.0
				for axis, cell := range (Grid{Size: size}).Place(k) {
					side := float64(part.Size()[axis]) / float64(size[axis])
					from, at := float64(part.Low[axis])+side*float64(cell), float64(m.Place(i)[axis])
					share *= max(min(from+side, at+1)-max(from, at), 0) / side
				}
				want += share * float64(v)
			}
			expectNear(t, got, want)
		}
	})
}

func TestBothWaysOfEnlargingAgree(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := randomImage(t)
		large := m.Source().Resized(m.Resized([3]int{2 * m.Size[0], 3 * m.Size[1], 2 * m.Size[2]}), 0)
		interpolator, row := m.Interpolator(large.Size, AtCentre), make([]float32, large.Width())
		for y := range large.Rows() {
			interpolator.Row(row, m.Values, y, 2)
			for x, got := range row {
				expectNear(t, got, 2*float64(large.Row(y)[x]))
				if y < large.Height() {
					expectNear(t, got, 2*m.At((float64(x)-0.5)/2, (float64(y)-1)/3))
				}
			}
		}
	})
}

func TestComponentsAreThoseOfAFloodFill(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m, byFaces := randomImage(t), rapid.Bool().Draw(t, "by faces")
		labels := Map{Grid: m.Grid}
		for _, v := range m.Values {
			labels.Labels = append(labels.Labels, uint8(3*v))
		}
		regions := labels.Components()
		if byFaces {
			regions = labels.FaceComponents()
		}
		got, want, count := make([]int, m.Cells()), make([]int, m.Cells()), 0
		for k, r := range regions {
			Paint(got, m.Width(), r.Runs, k+1)
		}
		var fill func(i int)
		fill = func(i int) {
			want[i] = count
			for _, j := range m.neighbours(nil, i) {
				a, b := m.Place(i), m.Place(int(j))
				steps := (a[0]-b[0])&1 + (a[1]-b[1])&1 + (a[2]-b[2])&1
				if want[j] == 0 && labels.Labels[j] == labels.Labels[i] && (steps == 1 || !byFaces) {
					fill(int(j))
				}
			}
		}
		for i := range want {
			if want[i] == 0 {
				count++
				fill(i)
			}
		}
		if !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestOverlapCountsSharedPixels(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := randomImage(t)
		where := func(low, high float32) Region {
			isBetween := func(x, y int) bool { return m.Row(y)[x] > low && m.Row(y)[x] < high }
			return RegionOf(1, RunsWhere(image.Rect(0, 0, m.Width(), m.Rows()), isBetween))
		}
		want := where(0.3, 0.6).Area
		if got := where(0.3, 1).Overlap(where(0, 0.6)); got != want {
			t.Fatalf("got %d, want %d", got, want)
		}
	})
}

func TestTheWatershedPartsProminentMaximaAtTheirSaddle(t *testing.T) {
	m := Image{Flat(9, 1), []float32{1, 5, 4, 4.2, 1, 2, 3, 2, 9}}
	basins, saddles := m.Watershed([]bool{true, true, true, true, true, true, true, true, false}, 0.5)
	for i, want := range []int32{1, 1, 1, 1, 1, 6, 6, 6} {
		if got := basins.Peak(int32(i)); got != want || len(saddles) != 1 {
			t.Errorf("cell %d belongs to %d, with the saddles %v", i, got, saddles)
		}
	}
}

func TestAGeodesicGoesRoundAWall(t *testing.T) {
	g := Grid{[3]int{9, 9, 3}, [3]float64{1, 1, 1}}
	seeds, costs := slices.Repeat([]float32{Far}, g.Cells()), slices.Repeat([]float32{1}, g.Cells())
	seeds[0] = 0
	for i := range costs {
		if at := g.Place(i); at[0] == 4 && at[1] < 4 {
			costs[i] = 100
		}
	}
	if got := g.GeodesicDistance(seeds, costs, 2)[8]; math.Abs(float64(got)-8*math.Sqrt2) > 1e-3 {
		t.Error("the distance is ", got)
	}
}
