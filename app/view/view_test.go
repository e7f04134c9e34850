package view

import (
	"image"
	"image/color"
	"math"
	"testing"

	"scribblecut/app/document"
	"scribblecut/internal/fixture"
)

func chequered(t *testing.T) document.State {
	squares := fixture.Shape(func(x, y int) bool { return (x+y)%2 == 0 })
	state, err := document.Decode("squares.png",
		fixture.PNG(fixture.Paint(512, 512, 0, squares.On(color.NRGBA{255, 255, 255, 255}, color.NRGBA{A: 255}))), 1)
	fixture.Check(t, err)
	return state
}

func TestZoomKeepsThePointUnderThePointer(t *testing.T) {
	picture := image.Pt(600, 400)
	v := Fit(image.Pt(800, 500), picture)
	before := v.ToImage(300, 120)
	for _, factor := range []float64{3, 100, 0.1} {
		v = v.Zoomed(factor, 300, 120, picture)
		after := v.ToImage(300, 120)
		if math.Hypot(after.X-before.X, after.Y-before.Y) > 1e-9 {
			t.Errorf("%v moved to %v", before, after)
		}
	}
}

func TestDistantViewsDoNotAliasAndCloseOnesAreCrisp(t *testing.T) {
	var r Renderer
	for zoom, allowed := range map[float64]func(uint8) bool{
		0.23: func(v uint8) bool { return v > 120 && v < 136 },
		7.3:  func(v uint8) bool { return v == 0 || v == 255 },
	} {
		picture := r.Draw(nil, Scene{State: chequered(t), Viewport: Viewport{Size: image.Pt(100, 100), Zoom: zoom}})
		for i := 0; i < len(picture.Pix); i += 4 {
			if !allowed(picture.Pix[i]) {
				t.Fatalf("at a zoom of %v a pixel is %d", zoom, picture.Pix[i])
			}
		}
	}
}

func TestAStrokeShowsUnlessHiddenOrPeekedUnder(t *testing.T) {
	scene := Scene{State: chequered(t), Viewport: Viewport{Size: image.Pt(100, 100), Zoom: 0.1}}
	at := document.Point{X: 205.5, Y: 305.5}
	scene.Scribbles = scene.Scribbles.Paint(at, at, 1, 1)
	label := scene.Labels.Get(1)
	shows := func(s Scene) bool { return new(Renderer).Draw(nil, s).RGBAAt(20, 30) == color.RGBA(label.Colour) }
	peeking, hidden := scene, scene
	peeking.Style.Peek, label.Hidden = true, true
	hidden.Labels = hidden.Labels.With(label)
	if !shows(scene) || shows(peeking) || shows(hidden) {
		t.Errorf("it shows: as usual %v, peeking %v, hidden %v", shows(scene), shows(peeking), shows(hidden))
	}
}
