package raster

import (
	"math"
	"slices"
	"testing"

	"scribblecut/internal/ndimage"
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
	colours := Pixels{4, 1, 3, []float32{1, 1, 1, 0, 0, 0, 1, 0, 0, 0, 0, 1}}
	expectNear(t, "Lab", joined(colours.Lab(1)), []float32{100, 0, 53.24, 32.3, 0, 0, 80.09, 79.19, 0, 0, 67.2, -107.86}, 0.1)
	expectNear(t, "a measurement", joined(Pixels{1, 1, 1, []float32{0.25}}.Lab(1)), []float32{25, 0, 0}, 0)
}

func TestTheGradientLooksForward(t *testing.T) {
	colours, gradient := NewColours(2, 1), ndimage.New(ndimage.Flat(2, 1))
	colours[0].Values[1], colours[1].Values[1] = 3, 4
	colours.Gradient(gradient, 1)
	expectNear(t, "the gradient", gradient.Values, []float32{5, 0}, 1e-6)
}
