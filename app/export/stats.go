package export

import (
	"context"
	"encoding/csv"
	"image"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/paulmach/orb/planar"

	"scribblecut/app/imageio"
	"scribblecut/app/internal/shapes"
	"scribblecut/app/segment"
)

// measures holds the sums behind one row of the table.
type measures struct {
	area, counted int // counted leaves out pixels that are not finite
	perimeter     float64
	x, y          float64
	bounds        image.Rectangle
	values        [3]float64
}

func measure(m shapes.Map, region shapes.Region, source *imageio.Image) measures {
	s := measures{area: region.Area, bounds: region.Bounds, perimeter: planar.Length(m.Outline(region))}
	for _, run := range region.Runs {
		for x := run.From; x < run.To; x++ {
			s.x, s.y = s.x+float64(x), s.y+float64(run.Y)
			var pixel [3]float64
			for c := range pixel {
				pixel[c] = float64(source.Value(x, run.Y, min(c, source.Channels-1)))
			}
			sum := pixel[0] + pixel[1] + pixel[2]
			if sum*0 == 0 {
				s.add(measures{counted: 1, values: pixel})
			}
		}
	}
	return s
}

func (s *measures) add(other measures) {
	s.area, s.counted, s.perimeter = s.area+other.area, s.counted+other.counted, s.perimeter+other.perimeter
	s.x, s.y, s.bounds = s.x+other.x, s.y+other.y, s.bounds.Union(other.bounds)
	for c, v := range other.values {
		s.values[c] += v
	}
}

func (s *measures) cells() []string {
	fixed := func(v float64) string { return strconv.FormatFloat(v, 'f', 2, 64) }
	cells := []string{strconv.Itoa(s.area), fixed(s.perimeter), fixed(s.x / float64(s.area)), fixed(s.y / float64(s.area))}
	for _, v := range []int{s.bounds.Min.X, s.bounds.Min.Y, s.bounds.Dx(), s.bounds.Dy()} {
		cells = append(cells, strconv.Itoa(v))
	}
	for _, sum := range append([]float64{(s.values[0] + s.values[1] + s.values[2]) / 3}, s.values[:]...) {
		cells = append(cells, strconv.FormatFloat(sum/float64(s.counted), 'g', 7, 64))
	}
	return cells
}

func writeStats(_ context.Context, w io.Writer, r *segment.Result, _ Options) error {
	const columns = "image label name region area perimeter centroid_x centroid_y x y width height " +
		"mean_intensity mean_red mean_green mean_blue"
	rows := [][]string{strings.Fields(columns)}
	m := shapes.Map{Width: r.Source.Width, Height: r.Source.Height, Labels: r.Map}
	regions := m.Regions()
	for _, id := range r.IDs {
		row := func(region string, s measures) []string {
			return append([]string{asText(r.Source.Name), strconv.Itoa(int(id)), asText(r.Labels.Get(id).Name), region}, s.cells()...)
		}
		var total measures
		first := len(rows)
		for _, region := range regions {
			if region.Label == id {
				s := measure(m, region, r.Source.Image)
				total.add(s)
				rows = append(rows, row(strconv.Itoa(len(rows)-first+1), s))
			}
		}
		if total.area > 0 {
			rows = slices.Insert(rows, first, row("all", total))
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// asText keeps a spreadsheet from taking a name for a formula.
func asText(name string) string {
	if strings.IndexAny(strings.TrimLeftFunc(name, unicode.IsSpace), "=+-@") == 0 || strings.IndexAny(name, "\t\r") == 0 {
		return "'" + name
	}
	return name
}
