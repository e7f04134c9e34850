package segment

import (
	"image"
	"image/color"
	"testing"

	"scribblecut/app/document"
	"scribblecut/internal/fixture"
)

const tableWidth, tableHeight = 420, 300

var (
	ball, twin = fixture.Disc(120, 150, 70), fixture.Disc(320, 110, 45)
	handle     = fixture.Shape(func(x, y int) bool { return image.Pt(x, y).In(image.Rect(100, 200, 140, 280)) && !ball(x, y) })
	pole       = fixture.Shape(func(x, y int) bool { return image.Pt(x, y).In(image.Rect(118, 20, 121, 90)) })
)

func anyOf(shapes ...fixture.Shape) fixture.Shape {
	return func(x, y int) bool {
		for _, s := range shapes {
			if s(x, y) {
				return true
			}
		}
		return false
	}
}

// table has two red balls, one with a blue handle.
func table(t *testing.T) document.State {
	picture := fixture.Paint(tableWidth, tableHeight, 5, func(x, y int) color.NRGBA {
		return handle.On(fixture.Blue, anyOf(ball, twin).On(fixture.Red, fixture.Green)(x, y))(x, y)
	})
	state, err := document.Decode("table.png", fixture.PNG(picture), 1)
	fixture.Check(t, err)
	return state
}

func planeOf(shrink int, value func(x, y int) uint8) *document.Plane {
	picture := image.NewGray(image.Rect(0, 0, tableWidth/shrink, tableHeight/shrink))
	for i := range picture.Pix {
		picture.Pix[i] = value(i%picture.Stride*shrink+shrink/2, i/picture.Stride*shrink+shrink/2)
	}
	return document.NewPlane(picture)
}

func maskOf(shrink int, shape fixture.Shape) *document.Plane {
	return planeOf(shrink, func(x, y int) uint8 { return shape.On(color.NRGBA{R: 255}, color.NRGBA{})(x, y).R })
}

// marked takes strokes as a label, then x and y of both ends.
func marked(state document.State, strokes ...[5]float64) document.State {
	for _, s := range strokes {
		state.Scribbles = state.Scribbles.Paint(document.Point{X: s[1], Y: s[2]}, document.Point{X: s[3], Y: s[4]}, 8, uint8(s[0]))
	}
	return state
}

func labelsOf(t *testing.T, state document.State) []uint8 {
	run, err := Run(t.Context(), state, 0)
	fixture.Check(t, err)
	return run.Result(run.Report, false).Map
}

func TestAMaskHoldsUntilAStrokeMendsOrSelectsItsPart(t *testing.T) {
	selecting := [][5]float64{{1, 80, 140, 160, 160}, {2, 20, 30, 20, 270}, {2, 230, 30, 230, 280}}
	for name, c := range map[string]struct {
		mask, want fixture.Shape
		shrink     int
		strokes    [][5]float64
		least      float64
	}{
		"untouched, with a thin part": {anyOf(ball, twin, pole), anyOf(ball, twin, pole), 1, nil, 0.998},
		"of another size":             {anyOf(ball, twin), anyOf(ball, twin), 3, nil, 0.98},
		"a dab on a spare object":     {anyOf(ball, twin, pole), anyOf(ball, pole), 1, [][5]float64{{2, 320, 110, 320, 110}}, 0.99},
		"a dab on a spare part":       {anyOf(ball, twin, handle), anyOf(ball, twin), 1, [][5]float64{{2, 120, 250, 120, 250}}, 0.98},
		"a dab on a missing part":     {ball, anyOf(ball, handle), 1, [][5]float64{{1, 120, 250, 120, 250}}, 0.97},
		"a dab on a missing object":   {ball, anyOf(ball, twin), 1, [][5]float64{{1, 320, 110, 320, 110}}, 0.97},
		"strokes on one of two":       {anyOf(ball, twin, handle), anyOf(ball, handle), 1, selecting, 0.97},
		"the wrong object":            {fixture.Disc(330, 210, 70), ball, 1, selecting, 0.8},
	} {
		state := marked(table(t), c.strokes...)
		state.Prior = document.NewSoftPrior(map[uint8]*document.Plane{1: maskOf(c.shrink, c.mask)})
		if overlap := c.want.Overlap(labelsOf(t, state), tableWidth, 1); overlap < c.least {
			t.Errorf("%s: the IoU is %.3f", name, overlap)
		}
	}
}

func TestADabRelabelsOneObjectOfALabelMap(t *testing.T) {
	state := marked(table(t), [5]float64{7, 320, 110, 320, 110})
	state.Prior = document.NewMapPrior(planeOf(1, func(x, y int) uint8 {
		return handle.On(color.NRGBA{R: 4}, anyOf(ball, twin).On(color.NRGBA{R: 3}, color.NRGBA{R: 2})(x, y))(x, y).R
	}))
	labels := labelsOf(t, state)
	for id, shape := range map[uint8]fixture.Shape{3: ball, 4: handle, 7: twin} {
		if overlap := shape.Overlap(labels, tableWidth, id); overlap < 0.97 {
			t.Errorf("label %d has an IoU of %.3f", id, overlap)
		}
	}
}

func TestARecognisedObjectTakesTheOneLabelThatIsPainted(t *testing.T) {
	state := marked(table(t), [5]float64{5, 120, 150, 120, 150})
	state.Recognised = &document.Recognition{Whole: maskOf(2, anyOf(ball, handle))}
	if overlap := anyOf(ball, handle).Overlap(labelsOf(t, state), tableWidth, 5); overlap < 0.97 {
		t.Errorf("the IoU is %.3f", overlap)
	}
	if UsesRecognition(marked(state, [5]float64{3, 320, 110, 320, 110})) {
		t.Error("it is used for two objects")
	}
}

func TestOnlyASmallBoxGetsACloseUp(t *testing.T) {
	state := marked(table(t), [5]float64{1, 100, 140, 140, 160})
	stroked := CloseUp(state)
	state.Box = image.Rect(70, 100, 170, 200)
	boxed := CloseUp(state)
	state.Box = image.Rectangle{Max: state.Source.Size()}.Inset(5)
	if !stroked.Empty() || boxed != image.Rect(64, 94, 176, 206) || !CloseUp(state).Empty() {
		t.Errorf("it is %v for strokes, %v for a box, and %v for a large box", stroked, boxed, CloseUp(state))
	}
}

func TestACloseUpOfAPartDoesNotCutTheObjectOffAtItsEdge(t *testing.T) {
	object, area := fixture.Disc(200, 150, 90), image.Rect(150, 100, 310, 200)
	// Beyond the close-up the object is hard to tell from the background, so that only the first look can find it.
	colour := func(x, y int) color.NRGBA {
		if image.Pt(x, y).In(area) {
			return object.On(fixture.Red, fixture.Green)(x, y)
		}
		return object.On(color.NRGBA{fixture.Green.R, fixture.Green.G - 25, fixture.Green.B, 255}, fixture.Green)(x, y)
	}
	state := marked(open(t, fixture.Paint(400, 300, 0, colour)),
		[5]float64{1, 180, 140, 260, 160}, [5]float64{2, 20, 20, 380, 20})
	seen := func(area image.Rectangle) *document.Plane {
		belief := image.NewGray(image.Rectangle{Max: area.Size()})
		for i := range belief.Pix {
			if object(area.Min.X+i%area.Dx(), area.Min.Y+i/area.Dx()) {
				belief.Pix[i] = 255
			}
		}
		return document.NewPlane(belief)
	}
	state.Recognised = &document.Recognition{Whole: seen(image.Rect(0, 0, 400, 300)), CloseUp: seen(area), Area: area}
	run, err := Run(t.Context(), state, 0)
	fixture.Check(t, err)
	if overlap := object.Overlap(run.Labels(), 400, document.Foreground); overlap < 0.97 {
		t.Errorf("the IoU is %.2f", overlap)
	}
}
