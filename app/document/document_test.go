package document

import (
	"image"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"scribblecut/internal/fixture"
	"scribblecut/internal/ndimage"
	_ "scribblecut/internal/seeded"
)

func distanceToSegment(p, a, b Point) float64 {
	dx, dy := b.X-a.X, b.Y-a.Y
	along := min(max(((p.X-a.X)*dx+(p.Y-a.Y)*dy)/(dx*dx+dy*dy+1e-300), 0), 1)
	return math.Hypot(p.X-a.X-along*dx, p.Y-a.Y-along*dy)
}

func TestBrushCoversExactlyItsSweep(t *testing.T) {
	const width, height = 150, 90
	rapid.Check(t, func(t *rapid.T) {
		point := func() Point {
			return Point{float64(rapid.IntRange(-80, 680).Draw(t, "x")) / 4, float64(rapid.IntRange(-80, 440).Draw(t, "y")) / 4}
		}
		a, b, diameter, blank := point(), point(), rapid.Float64Range(2, 70).Draw(t, "diameter"), NewScribbles(width, height, nil)
		for i, label := range blank.Paint(a, b, diameter, 3).Dense() {
			outside := distanceToSegment(Point{float64(i%width) + 0.5, float64(i/width) + 0.5}, a, b) - diameter/2
			if math.Abs(outside) > 1e-6 && (outside < 0) != (label == 3) {
				t.Fatalf("pixel %d,%d has label %d", i%width, i/width, label)
			}
		}
		if len(blank.Used()) > 0 {
			t.Fatal("painting changed the original")
		}
	})
}

func TestThinStrokeHasNoGaps(t *testing.T) {
	labels := NewScribbles(100, 100, nil).Paint(Point{0.9, 0.1}, Point{99.1, 70.9}, 1, 1).Dense()
	for x := range 100 {
		if !slices.ContainsFunc(NewScribbles(100, 100, labels).Runs(), func(r ndimage.LabelRun) bool { return r.From <= x && x < r.To }) {
			t.Errorf("column %d is empty", x)
		}
	}
}

func TestUndoGoesByStrokeAndRestoresADeletedLabel(t *testing.T) {
	state, err := Decode("a.png", fixture.PNG(image.NewGray(image.Rect(0, 0, 80, 80))), 1)
	fixture.Check(t, err)
	d := New(state)
	d.Legend = d.Including(3)
	d.Scribbles = d.Scribbles.Paint(Point{5, 5}, Point{30, 30}, 4, 3).Paint(Point{30, 30}, Point{70, 5}, 4, 3)
	d.Commit()
	painted := d.State
	d.DeleteLabel(3)
	if len(d.Scribbles.Used()) > 0 {
		t.Fatal("the label's strokes stayed")
	}
	for k, step := range []struct {
		do   func()
		want State
	}{{d.Undo, painted}, {d.Undo, state}, {d.Undo, state}, {d.Redo, painted}} {
		step.do()
		if !d.Same(step.want) {
			t.Fatalf("wrong state after step %d", k)
		}
	}
	d.Box = image.Rect(1, 1, 9, 9)
	d.Commit()
	if d.CanRedo() {
		t.Error("an edit left something to redo")
	}
}

func FuzzParseMeans(f *testing.F) {
	f.Add("0.1, #a0b0c0")
	f.Add("NaN,1")
	f.Fuzz(func(t *testing.T, list string) {
		s := DefaultSettings()
		s.Means, _ = ParseMeans(list)
		s.Phases = len(s.Means)
		if s.Validate() == nil && slices.ContainsFunc(s.Means, func(m [3]float32) bool { return !(m[0] >= 0 && m[0] <= 1) }) {
			t.Fatalf("%v was accepted", s.Means)
		}
	})
}
