package cutout

import (
	"image"
	"image/color"
	"math"
	"testing"

	"scribblecut/app/document"
	"scribblecut/app/segment"
	"scribblecut/internal/fixture"
)

func TestATrimapsWholeBandIsMatted(t *testing.T) {
	const size, radius, fur = 200, 55, 40
	beyond := func(i int) float64 { return math.Hypot(float64(i%size-size/2), float64(i/size-size/2)) - radius }
	alpha := func(i int) float64 { return min(max(0.5-beyond(i)/fur, 0), 1) }
	photo := fixture.Paint(size, size, 1, func(x, y int) color.NRGBA {
		mix := func(f, b float64) uint8 { return uint8(b + alpha(y*size+x)*(f-b)) }
		return color.NRGBA{mix(200, 70), mix(60, 130), mix(50, 190), 255}
	})
	trimap := image.NewGray(photo.Rect)
	for i := range trimap.Pix {
		trimap.Pix[i] = 128
		if math.Abs(beyond(i)) > fur/2+2 {
			trimap.Pix[i] = uint8(255 * alpha(i))
		}
	}

	state, err := document.Decode("fur.png", fixture.PNG(photo), 1)
	fixture.Check(t, err)
	state, err = state.WithTrimap(fixture.PNG(trimap))
	fixture.Check(t, err)
	run, err := segment.Run(t.Context(), state, 1)
	fixture.Check(t, err)
	out, err := Make(t.Context(), run.Result(run.Report, false), Options{})
	fixture.Check(t, err)

	var off, band float64
	for i, level := range trimap.Pix {
		if level == 128 {
			off += math.Abs(float64(out.(*image.NRGBA).Pix[4*i+3])/255 - alpha(i))
			band++
		}
	}
	if off/band > 0.03 {
		t.Errorf("alpha is off by %.3f in the band", off/band)
	}
}
