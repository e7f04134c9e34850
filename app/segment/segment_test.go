package segment

import (
	"errors"
	"image"
	"image/color"
	"runtime/debug"
	"slices"
	"testing"

	"scribblecut/app/document"
	"scribblecut/assets"
	"scribblecut/internal/fixture"
	"scribblecut/solver"
)

func open(t *testing.T, picture image.Image) document.State {
	t.Helper()
	state, err := document.Decode("test.png", fixture.PNG(picture), 1)
	fixture.Check(t, err)
	return state
}

func stroke(state *document.State, label uint8, diameter, x0, y0, x1, y1 float64) {
	state.Scribbles = state.Scribbles.Paint(document.Point{X: x0, Y: y0}, document.Point{X: x1, Y: y1}, diameter, label)
}

func labels(t *testing.T, state document.State) []uint8 {
	t.Helper()
	outcome, err := Run(t.Context(), state, 0)
	fixture.Check(t, err)
	if outcome.Report.Status != solver.Converged {
		t.Fatalf("%+v", outcome.Report)
	}
	return outcome.Labels()
}

func expect(t *testing.T, state document.State, shape fixture.Shape, label uint8, least float64) {
	t.Helper()
	overlap := shape.Overlap(labels(t, state), state.Source.Width, label)
	if overlap < least {
		t.Errorf("label %d has an IoU of %.3f, want %.3f", label, overlap, least)
	}
}

func grey(v uint8) color.NRGBA { return color.NRGBA{v, v, v, 255} }

var disc = fixture.Disc(150, 110, 60)

func TestHardImages(t *testing.T) {
	for name, picture := range map[string]image.Image{
		"colour":       fixture.Paint(320, 240, 4, disc.On(fixture.Red, fixture.Green)),
		"flat":         fixture.Paint(320, 240, 0, disc.On(grey(200), grey(40))),
		"noisy grey":   fixture.Paint(320, 240, 40, disc.On(grey(150), grey(100))),
		"low contrast": fixture.Paint(320, 240, 2, disc.On(grey(124), grey(120))),
	} {
		t.Run(name, func(t *testing.T) {
			state := open(t, picture)
			stroke(&state, 1, 5, 125, 100, 175, 120)
			stroke(&state, 2, 5, 270, 40, 280, 200)
			expect(t, state, disc, 1, 0.92)
		})
	}
}

func TestIdenticalColoursOnBothSidesOfAnOutline(t *testing.T) {
	outline := fixture.Shape(func(x, y int) bool { return disc(x, y) && !fixture.Disc(150, 110, 58)(x, y) })
	state := open(t, fixture.Paint(320, 240, 3, outline.On(grey(30), fixture.Green)))
	stroke(&state, 1, 5, 125, 100, 175, 120)
	stroke(&state, 2, 5, 270, 40, 280, 200)
	expect(t, state, disc, 1, 0.8) // it bulges on the side that has no stroke
	stroke(&state, 2, 5, 50, 50, 40, 160)
	expect(t, state, disc, 1, 0.92)
}

func TestSloppyStrokes(t *testing.T) {
	for name, marks := range map[string][][6]float64{
		"single dabs":       {{1, 5, 150, 110, 150, 110}, {2, 5, 280, 200, 280, 200}},
		"one-pixel lines":   {{1, 1, 125, 100, 175, 120}, {2, 1, 270, 40, 280, 200}},
		"crossing the edge": {{1, 5, 130, 110, 216, 110}, {2, 5, 30, 40, 40, 200}},
	} {
		t.Run(name, func(t *testing.T) {
			state := open(t, fixture.Paint(320, 240, 4, disc.On(fixture.Red, fixture.Green)))
			for _, m := range marks {
				stroke(&state, uint8(m[0]), m[1], m[2], m[3], m[4], m[5])
			}
			expect(t, state, disc, 1, 0.95)
		})
	}
}

func TestCellSample(t *testing.T) {
	data, err := assets.Samples.ReadFile("samples/cell.png")
	fixture.Check(t, err)
	state, err := document.Decode("cell.png", data, 1)
	fixture.Check(t, err)
	stroke(&state, 1, 7, 405, 355, 450, 395)
	stroke(&state, 2, 7, 300, 480, 290, 290)
	expect(t, state, fixture.Disc(428, 375, 61), 1, 0.85)
}

func TestSameObjectAtAnyResolution(t *testing.T) {
	for _, k := range []float64{0.5, 1, 4} {
		scaled := fixture.Disc(150*k, 110*k, 60*k)
		state := open(t, fixture.Paint(int(320*k), int(240*k), 8, scaled.On(fixture.Red, fixture.Green)))
		stroke(&state, 1, 5*k, 125*k, 100*k, 175*k, 120*k)
		stroke(&state, 2, 5*k, 270*k, 40*k, 280*k, 200*k)
		expect(t, state, scaled, 1, 0.97)
	}
}

func TestSimilarFindsAllFiftyBlobsAndThisObjectDoesNot(t *testing.T) {
	blobs := fixture.Shape(func(x, y int) bool { return fixture.Disc(30, 30, 13)(x%60, y%60) })
	state := open(t, fixture.Paint(600, 300, 10, blobs.On(color.NRGBA{90, 60, 140, 255}, color.NRGBA{225, 190, 205, 255})))
	stroke(&state, 1, 5, 205, 150, 215, 150)
	stroke(&state, 1, 5, 265, 150, 275, 150)
	stroke(&state, 2, 5, 170, 120, 330, 120)
	overlap := blobs.Overlap(labels(t, state), 600, 1)
	if overlap > 0.5 {
		t.Errorf("\"this object\" took the blobs with an IoU of %.2f", overlap)
	}
	state.Settings.Similar = 1
	expect(t, state, blobs, 1, 0.95)
}

func TestBoxNeedsNoStrokes(t *testing.T) {
	state := open(t, fixture.Paint(320, 240, 6, disc.On(fixture.Red, fixture.Green)))
	state.Box = image.Rect(80, 40, 220, 180)
	expect(t, state, disc, 1, 0.95)
}

func threeBands(x, _ int) color.NRGBA { return []color.NRGBA{grey(20), grey(120), grey(230)}[x/50] }

func TestStrokesHoldAtAnyAlphaAndLabelsMayHaveGaps(t *testing.T) {
	for _, ids := range [][]uint8{{1, 2}, {2, 7, 200}} {
		for _, alpha := range []float64{0.001, 0.5, 200} {
			state := open(t, fixture.Paint(150, 60, 5, threeBands))
			for k, id := range ids {
				stroke(&state, id, 4, 25+50*float64(k), 20, 25+50*float64(k), 40)
			}
			stroke(&state, ids[1], 1, 10.5, 10.5, 10.5, 10.5)
			state.Settings.Alpha = alpha
			result := labels(t, state)
			for i, id := range state.Scribbles.Dense() {
				if id != 0 && result[i] != id {
					t.Fatalf("α = %v: a pixel painted %d became %d", alpha, id, result[i])
				}
			}
		}
	}
}

func TestPhasesNeedNoStrokesButObeyThem(t *testing.T) {
	state := open(t, fixture.Paint(150, 60, 20, threeBands))
	state.Settings.Phases = 3
	for band, id := range []uint8{2, 3, 1} {
		expect(t, state, func(x, _ int) bool { return x/50 == band }, id, 0.97)
	}
	stroke(&state, 1, 5, 20, 20, 20, 20)
	if labels(t, state)[20*150+20] != 1 {
		t.Error("the stroke was overruled")
	}
}

func TestTransparentPixelsAreBackground(t *testing.T) {
	state := open(t, fixture.Paint(320, 240, 0, disc.On(fixture.Red, color.NRGBA{200, 60, 50, 0})))
	stroke(&state, 1, 5, 125, 100, 175, 120)
	expect(t, state, disc, 1, 0.97)
}

func TestExtremeShapes(t *testing.T) {
	for _, size := range []image.Point{{2, 1}, {1, 500}, {9000, 2}} {
		for _, similar := range []float64{0, 0.5} {
			state := open(t, fixture.Paint(size.X, size.Y, 0, func(int, int) color.NRGBA { return grey(9) }))
			marks := make([]uint8, size.X*size.Y)
			marks[0], marks[len(marks)-1] = 1, 2
			state.Scribbles, state.Settings.Similar = document.NewScribbles(size.X, size.Y, marks), similar
			result := labels(t, state)
			if result[0] != 1 || result[len(result)-1] != 2 {
				t.Errorf("%v: the marked pixels lost their labels", size)
			}
		}
	}
}

func TestOneLabelSelectsWhatItIsOn(t *testing.T) {
	ball := fixture.Disc(150, 110, 50)
	for _, label := range []uint8{1, 2, 5} {
		state := open(t, fixture.Paint(400, 300, 5, ball.On(fixture.Red, fixture.Green)))
		stroke(&state, label, 5, 160, 100, 160, 100)
		expect(t, state, ball, label, 0.95)
	}
}

func TestOneClickFindsASmallObjectInALargePhoto(t *testing.T) {
	ball := fixture.Disc(1500, 400, 30)
	state := open(t, fixture.Paint(2000, 1500, 5, ball.On(fixture.Red, fixture.Green)))
	stroke(&state, 1, 9, 1505, 395, 1505, 395)
	expect(t, state, ball, 1, 0.9)
}

func TestOneLabelIsTooFewForEverythingSimilar(t *testing.T) {
	state := open(t, fixture.Paint(150, 60, 0, threeBands))
	stroke(&state, 2, 5, 20, 20, 20, 20)
	state.Settings.Similar = 1
	_, err := Run(t.Context(), state, 0)
	if few, ok := errors.AsType[*TooFewLabels](err); !ok || !slices.Equal(few.Marked, []uint8{2}) {
		t.Error(err)
	}
}

func TestTooManyLabelsForMemorySaysWhatWouldFit(t *testing.T) {
	state := open(t, image.NewGray(image.Rect(0, 0, 1000, 1000)))
	for id := range uint8(30) {
		stroke(&state, id+1, 3, 20*float64(id), 20, 20*float64(id), 20)
	}
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(400 << 20))
	state.Settings.Similar = 1
	_, err := Run(t.Context(), state, 0)
	fixture.Refused(t, err, "1000×1000 with 30 labels", "megapixels would fit", "labels at this size")
}
