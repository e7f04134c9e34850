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

func TestANetworksSoftEdgeIsUsedOnlyWhereItAgrees(t *testing.T) {
	const size, fur = 400, 40
	alphaAbout := func(radius float64, x, y int) float64 {
		return min(max(0.5+(radius-math.Hypot(float64(x-size/2), float64(y-size/2)))/fur, 0), 1)
	}
	photo := fixture.Paint(size, size, 2, func(x, y int) color.NRGBA {
		mix := func(f, b uint8) uint8 { return uint8(float64(b) + alphaAbout(100, x, y)*(float64(f)-float64(b))) }
		return color.NRGBA{mix(200, 70), mix(60, 130), mix(50, 190), 255}
	})
	state, err := document.Decode("fur.png", fixture.PNG(photo), 1)
	fixture.Check(t, err)

	measure := func(believedRadius float64) (alphaError, fringe float64) {
		r, belief := &segment.Result{State: state, IDs: []uint8{1, 2}, Map: make([]uint8, size*size)}, image.NewGray(photo.Rect)
		for i := range r.Map {
			r.Map[i] = 2 - uint8(math.Round(alphaAbout(100, i%size, i/size)))
			belief.Pix[i] = uint8(255 * alphaAbout(believedRadius, i%size, i/size))
		}
		r.Recognised = &document.Recognition{Whole: document.NewPlane(belief)}
		out, err := Make(t.Context(), r, Options{})
		fixture.Check(t, err)
		for i := range r.Map {
			c := out.(*image.NRGBA).NRGBAAt(i%size, i/size)
			alphaError += math.Abs(float64(c.A)/255 - alphaAbout(100, i%size, i/size))
			fringe += float64(c.A) / 255 * math.Abs(float64(c.B)-50)
		}
		return alphaError, fringe
	}
	aloneError, aloneFringe := measure(-fur)
	agreeingError, agreeingFringe := measure(100)
	strayError, _ := measure(150)
	t.Logf("%.2f of the alpha error, %.2f of the fringe", agreeingError/aloneError, agreeingFringe/aloneFringe)
	if agreeingError > aloneError/3 || agreeingFringe > aloneFringe*0.7 || strayError != aloneError {
		t.Errorf("the error is %.0f alone and %.0f with a stray belief", aloneError, strayError)
	}
}
