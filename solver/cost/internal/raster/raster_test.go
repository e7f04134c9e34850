package raster

import (
	"math"
	"slices"
	"testing"
)

func expectNear(t *testing.T, what string, got, want []float32, tolerance float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float32) bool { return math.Abs(float64(a-b)) <= tolerance }) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func TestTheQuickFunctionsKeepTheirPrecision(t *testing.T) {
	for x := 1e-4; x < 50; x *= 1.07 {
		if relative := float64(Decay(float32(x)))/math.Exp(-x) - 1; math.Abs(relative) > 2e-4 {
			t.Errorf("Decay(%v) is off by %v", x, relative)
		}
		expectNear(t, "the logarithm", []float32{Log(float32(x))}, []float32{float32(math.Log(x))}, 2e-4)
	}
}

func joined(c Colours) []float32 { return slices.Concat(c[0].Values, c[1].Values, c[2].Values) }

func TestNthAgreesWithSorting(t *testing.T) {
	values := []float32{5, 1, 1, 9, -2, 5, 5, 0, 3, 1, 7}
	for n, want := range slices.Sorted(slices.Values(values)) {
		expectNear(t, "the value", []float32{nth(slices.Clone(values), n)}, []float32{want}, 0)
	}
}

func TestLabOfKnownColours(t *testing.T) {
	colours := Grid{4, 1, 3, []float32{1, 1, 1, 0, 0, 0, 1, 0, 0, 0, 0, 1}}
	expectNear(t, "Lab", joined(colours.Lab(1)), []float32{100, 0, 53.24, 32.3, 0, 0, 80.09, 79.19, 0, 0, 67.2, -107.86}, 0.1)
	expectNear(t, "a measurement", joined(Grid{1, 1, 1, []float32{0.25}}.Lab(1)), []float32{25, 0, 0}, 0)
}

func TestShrinkingAveragesByArea(t *testing.T) {
	small := NewGrid(2, 1, 1)
	small.Resample(3, 2, func(y int, dst []float32) { copy(dst, [][]float32{{0, 3, 6}, {6, 9, 12}}[y]) }, 1)
	expectNear(t, "the small grid", small.Values, []float32{4, 8}, 1e-5)
}

func TestEnlargingInterpolatesBetweenCentres(t *testing.T) {
	row := make([]float32, 4)
	Grid{2, 1, 1, []float32{0, 4}}.Enlarger(4, 2, 0.5).Row(1, 2, row, make([]float32, 3))
	expectNear(t, "the row", row, []float32{0, 2, 6, 8}, 1e-6)
}

func TestBlurKeepsTheSumAndGradientLooksForward(t *testing.T) {
	spike, gradient := Grid{3, 1, 1, []float32{4, 0, 0}}, NewGrid(2, 1, 1)
	spike.Blur(0.25)
	expectNear(t, "the blur", spike.Values, []float32{3, 1, 0}, 1e-6)
	Colours{{2, 1, 1, []float32{0, 3}}, {2, 1, 1, []float32{0, 4}}, NewGrid(2, 1, 1)}.Gradient(gradient, 1)
	expectNear(t, "the gradient", gradient.Values, []float32{5, 0}, 1e-6)
}

func TestFitKeepsTheShapeWithinBounds(t *testing.T) {
	for size, want := range map[[2]int][2]int{{4000, 3000}: {400, 300}, {4, 3}: {400, 300}, {1_000_000, 1}: {1875, 1}} {
		if w, h := Fit(size[0], size[1], 120_000); [2]int{w, h} != want {
			t.Errorf("%v becomes %d×%d", size, w, h)
		}
	}
}
