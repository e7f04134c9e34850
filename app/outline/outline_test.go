package outline

import (
	"image"
	"testing"

	"scribblecut/app/document"
)

func TestPointsAreMovedAddedAndDeleted(t *testing.T) {
	size, square := image.Pt(100, 100), Polygons{{{10, 10}, {50, 10}, {50, 50}, {10, 50}}}
	object := square.Apply(new(document.Object), size)
	corner, _ := square.HandleAt(document.Point{X: 52, Y: 49}, 1)
	middle, _ := square.HandleAt(document.Point{X: 30, Y: 10}, 1)
	for name, c := range map[string]struct {
		Polygons
		points, area int
	}{
		"moved":   {square.Moved(corner, document.Point{X: 50, Y: 90}), 4, 2400},
		"added":   {square.Moved(middle, document.Point{X: 30, Y: 0}), 5, 1800},
		"deleted": {square.Without(corner).Without(corner), 3, 800},
	} {
		got := c.Apply(object, size)
		if len(Of(got)[0]) != c.points || max(got.Area-c.area, c.area-got.Area) > 25 {
			t.Errorf("%s: %v covers %d pixels", name, Of(got), got.Area)
		}
	}
	if _, near := square.HandleAt(document.Point{X: 52, Y: 49}, 8); near || object.Area != 1600 || square.Apply(object, size) != object {
		t.Error("a handle reaches too far, or the square has changed")
	}
}
