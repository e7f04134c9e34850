package animation

import (
	"bytes"
	"image"
	"image/draw"
	"image/gif"
	"testing"

	"scribblecut/app/document"
	"scribblecut/internal/fixture"
)

func TestTheAnimationGoesFromTheStrokesToTheResult(t *testing.T) {
	disc := fixture.Disc(100, 60, 40)
	const width, height = 200, 120
	r, err := document.Decode("a.png", fixture.PNG(fixture.Paint(width, height, 4, disc.On(fixture.Red, fixture.Green))), 1)
	fixture.Check(t, err)
	r.Labels = r.Labels.With(document.Label{ID: 1, Colour: document.Colour{A: 255}})
	r.Scribbles = r.Scribbles.Paint(document.Point{X: 90, Y: 60}, document.Point{X: 110, Y: 60}, 4, 1).
		Paint(document.Point{X: 20, Y: 20}, document.Point{X: 20, Y: 100}, 4, 2)
	var file bytes.Buffer
	fixture.Check(t, Write(t.Context(), &file, r, 0))
	movie, err := gif.DecodeAll(&file)
	fixture.Check(t, err)

	screen := image.NewRGBA(movie.Image[0].Rect)
	var reds []int // the label's tint is black
	for _, frame := range movie.Image {
		draw.Draw(screen, screen.Rect, frame, image.Point{}, draw.Over)
		reds = append(reds, int(screen.RGBAAt(100*leastWidth/width, 35*leastWidth/width).R))
	}
	if len(reds) < 15 || reds[0] < 180 || reds[len(reds)-1] > 150 || !screen.Opaque() {
		t.Errorf("within the disc, red goes through %v", reds)
	}
}
