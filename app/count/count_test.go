package count

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
	"testing"

	"scribblecut/internal/fixture"
	"scribblecut/internal/ndimage"
)

// counted lists the areas, in hundreds, of a touching pair, a ring, a small disc and one on the border.
func counted(t *testing.T, rules Rules, seams ...Seam) string {
	const width, height = 140, 70
	inside := func(x, y int) bool {
		ring := fixture.Disc(90, 40, 15)(x, y) && !fixture.Disc(90, 40, 8)(x, y)
		return fixture.Disc(20, 30, 14)(x, y) || fixture.Disc(44, 30, 14)(x, y) || ring ||
			fixture.Disc(60, 60, 6)(x, y) || fixture.Disc(138, 60, 12)(x, y)
	}
	counter := counterOf(fixture.Paint(width, height, 0, fixture.Shape(inside).On(fixture.Red, fixture.Green)), image.Pt(20, 30))
	counter.Rules, counter.Seams = rules, seams
	bounds := image.Rect(0, 0, width, height)

	labels := make([]uint8, width*height)
	ndimage.Paint(labels, width, ndimage.RunsWhere(bounds, func(int, int) bool { return true }), 2)
	ndimage.Paint(labels, width, ndimage.RunsWhere(bounds, inside), 1)
	var areas []int
	total := 0
	for _, o := range counter.Objects(labels) {
		areas = append(areas, (o.Area+50)/100)
		total += o.Area
	}
	for _, label := range labels {
		total -= 2 - int(label)
	}
	if total != 0 {
		t.Errorf("%+v: the labels and the objects differ by %d pixels", rules, total)
	}
	return fmt.Sprint(areas)
}

func TestRulesAndSeams(t *testing.T) {
	between := image.Pt(32, 30)
	split := Rules{Split: true, FillHoles: true}
	for _, c := range []struct{ got, want string }{
		{counted(t, Rules{}), "[12 5 3 1]"},
		{counted(t, split), "[6 6 7 3 1]"},
		{counted(t, split, Seam{From: between, To: between}), "[12 7 3 1]"},
		{counted(t, Rules{}, Seam{From: image.Pt(32, 15), To: image.Pt(32, 45)}), "[6 6 5 3 1]"},
		{counted(t, Rules{}, Seam{From: image.Pt(32, 15), To: between}), "[12 5 3 1]"},
		{counted(t, Rules{SkipBorder: true, MinSize: 200}), "[12 5]"},
		{counted(t, Rules{MaxSize: 1000}), "[5 3 1]"},
	} {
		if c.got != c.want {
			t.Errorf("got %s, want %s", c.got, c.want)
		}
	}
}

// The figures are those of scikit-image 0.19's regionprops.
func TestMeasuresAreThoseOfRegionprops(t *testing.T) {
	values := image.NewGray(image.Rect(0, 0, 50, 40))
	for i := range values.Pix {
		values.Pix[i] = uint8(i%50*3 + i/50)
	}
	channels := []Channel{func(i int) float32 { return float32(values.Pix[i]) }}
	m := Measure(ndimage.Flat(50, 40), [3]float64{1, 1, 1}, channels, ndimage.RegionOf(1, ndimage.RunsWhere(values.Rect, func(x, y int) bool {
		along, across := float64(x-25)*.8+float64(y-20)*.6, float64(y-20)*.8-float64(x-25)*.6
		return along*along/400+across*across/81 < 1 && (x-30)*(x-30)+(y-14)*(y-14) > 40
	})))

	b := m.Bands[0]
	got := []float64{float64(m.Area), m.MajorAxis, m.MinorAxis, m.Solidity, m.Centroid[1], m.Centroid[0], b.Mean, b.Least, b.Most, b.Deviation}
	for k, want := range []float64{481, 41.961298, 16.641463, 0.842382, 20.694387, 24.405405, 93.910603, 36, 154, 31.743946} {
		if math.Abs(got[k]-want) > 1e-4 {
			t.Errorf("measure %d is %v, want %v", k, got[k], want)
		}
	}
}

func TestSplittingGoesByShapeAndByDarkLines(t *testing.T) {
	const width, height = 150, 60
	oval := func(cx float64) fixture.Shape {
		return func(x, y int) bool { return math.Hypot((float64(x)-cx)/23, (float64(y)-30)/13) < 1 }
	}
	inside := fixture.Shape(func(x, y int) bool { return fixture.Disc(18, 30, 12)(x, y) || oval(60)(x, y) || oval(118)(x, y) })
	grey := func(v uint8) color.NRGBA { return color.NRGBA{v, v, v, 255} }
	picture := fixture.Paint(width, height, 4, func(x, y int) color.NRGBA {
		if oval(118)(x, y) && x >= 117 && x <= 119 {
			return grey(70)
		}
		return inside.On(grey(200), grey(30))(x, y)
	})
	areas := splitAreas(picture, inside, image.Point{X: 18, Y: 30})
	if len(areas) != 4 || areas[0] < 400 || areas[2] > 520 {
		t.Errorf("the areas are %v; only the oval with the line is two objects", areas)
	}
}

func TestGrainDoesNotSplitALargeObject(t *testing.T) {
	const side = 300
	inside := fixture.Shape(func(x, y int) bool { return fixture.Disc(12, 12, 6)(x, y) || min(x, y) > 30 && max(x, y) < 290 })
	picture := fixture.Paint(side, side, 12, inside.On(color.NRGBA{180, 180, 180, 255}, color.NRGBA{40, 40, 40, 255}))
	if areas := splitAreas(picture, inside, image.Point{X: 12, Y: 12}); len(areas) != 2 {
		t.Error("the areas are ", areas)
	}
}

// splitAreas lists the objects' in rising order, with a dab on one.
func splitAreas(picture *image.NRGBA, inside fixture.Shape, dab image.Point) (areas []int) {
	counter := counterOf(picture, dab)
	counter.Split = true
	labels := slices.Repeat([]uint8{2}, len(picture.Pix)/4)
	ndimage.Paint(labels, picture.Rect.Dx(), ndimage.RunsWhere(picture.Rect, inside), 1)
	for _, o := range counter.Objects(labels) {
		areas = append(areas, o.Area)
	}
	slices.Sort(areas)
	return areas
}

func counterOf(picture *image.NRGBA, dab image.Point) Counter {
	return Counter{
		Grid:     ndimage.Flat(picture.Rect.Dx(), picture.Rect.Dy()),
		Channels: []Channel{func(i int) float32 { return float32(picture.Pix[4*i]) / 255 }},
		StrokeAt: func(x, y int) uint8 {
			if image.Pt(x, y) == dab {
				return 1
			}
			return 0
		},
	}
}
