package network

import (
	"math"
	"testing"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/npy"
)

func each[T any](grid ndimage.Grid, value func(x, y, z float64) T) []T {
	values := make([]T, grid.Cells())
	for i := range values {
		at := grid.Place(i)
		values[i] = value(float64(at[0]), float64(at[1]), float64(at[2]))
	}
	return values
}

func oneIf(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func compareWithRecording(t *testing.T, name string, got ndimage.Image) {
	t.Helper()
	want, err := npy.ReadFile("testdata/" + name + ".npy")
	if err != nil || len(want.Values) != len(got.Values) {
		t.Fatal(err, want.Shape)
	}
	for i, logit := range want.Values {
		if !(math.Abs(float64(got.Values[i]-logit)) < 0.05) {
			t.Fatalf("the logit at %v is %v, and PyTorch gave %v", got.Place(i), got.Values[i], logit)
		}
	}
}

// export.py makes the same two cases.
func TestKernelsAndInputsGiveWhatPyTorchDidForAPhoto(t *testing.T) {
	grid := photoNet.Grid
	var pixels []float32
	each(grid, func(x, y, _ float64) bool {
		for c := range 3 {
			disc := oneIf((x-70)*(x-70)+(y-56)*(y-56) < 900)
			pixels = append(pixels, float32(0.3+0.2*math.Sin(x/7+float64(c)*y/11)+0.15*float64(c)*disc))
		}
		return true
	})
	own := each(grid, func(x, y, _ float64) bool { return y == 56 && math.Abs(x-70) < 9 })
	other := each(grid, func(x, y, _ float64) bool { return y == 110 && x < 60 })
	box := each(grid, func(x, y, _ float64) bool { return x > 20 && y < 100 })
	previous := each(grid, func(x, y, _ float64) float32 { return float32(x-y) / 16 })
	compareWithRecording(t, "photo", photoNet.Logits(photoInputs(pixels, own, other, box, previous, 0), 0))
}

func TestKernelsAndInputsGiveWhatPyTorchDidForAVolume(t *testing.T) {
	grid := volumeNet.Grid
	values := each(grid, func(x, y, z float64) float32 {
		ball := oneIf((x-17)*(x-17)+(y-14)*(y-14)+(z-15)*(z-15) < 80)
		return float32(0.3 + 0.1*math.Sin(x/2+y/3+z/5) + 0.3*ball)
	})
	own := each(grid, func(x, y, z float64) bool { return z == 15 && y == 14 && math.Abs(x-17) < 5 })
	other := each(grid, func(_, y, z float64) bool { return z == 15 && y == 28 })
	compareWithRecording(t, "volume", volumeNet.Logits(volumeInputs(values, own, other, 0), 0))
}

func BenchmarkPhotoPass(b *testing.B) {
	grid := ndimage.Flat(400, 300)
	source := ndimage.Source{Grid: grid, Channels: 3, Row: func(y int, dst []float32) { dst[y] = 1 }}
	prompt := Prompt{Own: []ndimage.Run{{Y: 150, From: 100, To: 200}}, Other: []ndimage.Run{{Y: 10, From: 100, To: 200}}}
	photo := Photo{Full: source, Small: source}
	previous := photo.pass(prompt, grid.Bounds(), nil, 1)
	for b.Loop() {
		photo.pass(prompt, grid.Bounds(), &previous, 1)
	}
}
