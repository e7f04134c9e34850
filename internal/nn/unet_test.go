package nn

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"scribblecut/internal/ndimage"
)

// The networks that ship are held to PyTorch's outputs where they are embedded.
func TestKernelsAgreeWithThePortableOneOnAnyThreads(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	weights := make([]byte, 1<<20)
	for i := 0; i < len(weights); i += 2 { // from ±1/16 to ±1/8
		weights[i], weights[i+1] = byte(rng.Uint32()), 0x2C|byte(rng.Uint32())&0x83
	}
	for _, size := range [][3]int{{16, 16, 1}, {8, 8, 8}} {
		u := &UNet{Grid: ndimage.Spaced(size, [3]float64{}), Inputs: 3, Weights: weights}
		u.Widths, u.DownBlocks, u.UpConvs = []int{16, 32}, []int{1, 1}, []int{1 + size[2]%2}
		planes := [][]float32{u.Grid.Noise(1, rng), u.Grid.Noise(2, rng), u.Grid.Noise(3, rng)}
		want := u.logits(planes, portable, 1).Values
		span := float64(slices.Max(want) - slices.Min(want))
		if !(span > 0.1) {
			t.Fatalf("the logits span only %v", span)
		}
		for _, set := range kernelSets() {
			got := u.logits(planes, set, 1).Values
			for i := range got {
				if !(math.Abs(float64(got[i]-want[i])) < 1e-4*span) {
					t.Fatalf("%s on %v: cell %d is %v, want %v", set.name, size, i, got[i], want[i])
				}
			}
			if !slices.Equal(got, u.logits(planes, set, 3).Values) {
				t.Errorf("%s on %v gives other logits on three threads", set.name, size)
			}
		}
	}
}
