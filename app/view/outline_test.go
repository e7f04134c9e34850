package view

import (
	"image"
	"image/color"
	"math"
	"testing"

	"scribblecut/app/document"
	"scribblecut/app/session"
	"scribblecut/internal/fixture"
)

const side = 64

func sceneOf(t *testing.T, shape fixture.Shape, zoom float64) Scene {
	state, err := document.Decode("green.png", fixture.PNG(fixture.Paint(side, side, 0, shape.On(fixture.Green, fixture.Green))), 1)
	fixture.Check(t, err)
	frame := &session.Frame{State: state, Width: side, Height: side, IDs: []uint8{1, 2}, Map: make([]uint8, side*side)}
	for i := range frame.Map {
		frame.Map[i] = 2
		if shape(i%side, i/side) {
			frame.Map[i] = 1
		}
	}
	size := int(side * zoom)
	return Scene{State: state, Frame: frame, Viewport: Viewport{Size: image.Pt(size, size), Zoom: zoom}, Style: Style{Opacity: 0.5}}
}

func TestAnEnlargedOutlineIsRounderThanItsPixelsButKeepsThem(t *testing.T) {
	const zoom, radius = 15, 20
	speck := func(x, y int) bool { return x == 3 && y == 3 }
	s := sceneOf(t, func(x, y int) bool { return speck(x, y) || fixture.Disc(32, 32, radius)(x, y) }, zoom)
	var screen labelScreen
	screen.sample(image.Rectangle{Max: s.Viewport.Size}, s)

	var smooth, stepped float64 // squared distances of the wrong screen pixels from the circle
	for i, id := range screen.ids {
		x, y := i%screen.stride, i/screen.stride
		own := s.Frame.Map[y/zoom*side+x/zoom]
		if x%zoom == zoom/2 && y%zoom == zoom/2 && id != own {
			t.Fatalf("pixel %d, %d has lost its label", x/zoom, y/zoom)
		}
		beyond := math.Hypot((float64(x)+0.5)/zoom-32, (float64(y)+0.5)/zoom-32) - radius
		if beyond < 3 && (id == 1) != (beyond < 0) {
			smooth += beyond * beyond
		}
		if beyond < 3 && (own == 1) != (beyond < 0) {
			stepped += beyond * beyond
		}
	}
	if smooth > stepped/3 {
		t.Errorf("it strays by %.1f, and the pixels by %.1f", smooth, stepped)
	}
}

func TestAnOutlineIsShadedAtAnyZoom(t *testing.T) {
	for _, zoom := range []float64{0.7, 1, 6} {
		picture, shades := new(Renderer).Draw(nil, sceneOf(t, fixture.Disc(32, 32, 20), zoom)), map[pixel]bool{}
		for i := range len(picture.Pix) / 4 {
			shades[load(picture.Pix, i)] = true
		}
		if len(shades) < 12 {
			t.Errorf("at a zoom of %v there are %d shades", zoom, len(shades))
		}
	}
}

func TestTheSplitShowsThePhotoBesideTheSoftCutout(t *testing.T) {
	s := sceneOf(t, fixture.Disc(32, 32, 20), 1)
	s.Frame.Cutout = image.NewRGBA(image.Rect(0, 0, side, side))
	s.Frame.Cutout.SetRGBA(60, 1, color.RGBA{128, 0, 0, 128})
	s.Style.Cutout, s.Style.Split = true, 0.5
	picture := new(Renderer).Draw(nil, s)
	before, half := picture.RGBAAt(1, 1), picture.RGBAAt(60, 1)
	if before != color.RGBA(fixture.Green) || half.R < 252 || half.G < 124 || half.G > 129 {
		t.Errorf("the left is %v, and half red on white is %v", before, half)
	}
}
