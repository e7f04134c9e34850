package export

import (
	"bytes"
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"scribblecut/app/document"
	"scribblecut/app/segment"
	"scribblecut/internal/ndimage"
	"scribblecut/internal/parallel"
)

// Scripts depend on these names and their order.
const (
	columns = "image label name region area perimeter centroid_x centroid_y x y width height " +
		"mean_intensity mean_red mean_green mean_blue unit scaled_area scaled_perimeter " +
		"major_axis minor_axis scaled_major_axis scaled_minor_axis circularity solidity touches_border object page " +
		"volume surface centroid_z z depth"
	bandColumns  = "mean min max deviation sum"
	worldColumns = "world_x world_y world_z" // after the last channel's
)

// A table has the measurements of one image or many.
type table struct {
	rows  [][]string
	bands int // the most that an image has
}

func newTable(*Batch) collection { return new(table) }

func writeStats(ctx context.Context, w io.Writer, r *segment.Result, _ Options) error {
	var t table
	if err := t.add(ctx, Item{Result: r, Name: r.Source.Name}); err != nil {
		return err
	}
	return t.write(w)
}

// A subject is what a row measures.
type subject struct {
	ndimage.Region
	region, object string
	parts          []subject // of a whole label
}

// subjectsOf lists each label as a whole, with its objects or the background's regions as parts.
func subjectsOf(r *segment.Result) (labels []subject) {
	var parts [256][]subject
	add := func(region ndimage.Region, object string) {
		parts[region.Label] = append(parts[region.Label], subject{
			Region: region, region: strconv.Itoa(len(parts[region.Label]) + 1), object: object,
		})
	}
	objects := r.Instances()
	for k, number := range numbersOf(objects, math.MaxUint16) {
		if objects[k].Area > 0 {
			add(objects[k].Region, strconv.Itoa(number))
		}
	}
	for _, region := range (ndimage.Map{Grid: r.Grid(), Labels: r.Map}).Components() {
		if region.Label == document.Background {
			add(region, "")
		}
	}
	for id, own := range parts {
		var runs []ndimage.Run
		for _, part := range own {
			runs = append(runs, part.Runs...)
		}
		if runs != nil {
			labels = append(labels, subject{Region: ndimage.RegionOf(uint8(id), runs), region: "all", parts: own})
		}
	}
	return labels
}

func (t *table) add(ctx context.Context, item Item) error {
	var subjects []subject
	for _, label := range subjectsOf(item.Result) {
		subjects = append(append(subjects, label), label.parts...)
	}
	rows := make([][]string, len(subjects))
	parallel.Each(len(subjects), 0, func(k int) {
		if ctx.Err() == nil {
			rows[k] = rowOf(item, subjects[k])
		}
	})
	t.rows = append(t.rows, rows...)
	t.bands = max(t.bands, len(item.Source.Bands))
	return ctx.Err()
}

func rowOf(item Item, s subject) []string {
	m := segment.Measure(item.State, s.Region)
	world := worldOf(item.State, m.Centroid)
	for axis, corner := range item.Geometry().Corner { // a part of a volume has the indices of the whole
		m.Centroid[axis] += float64(corner)
		m.Low[axis] += corner
		m.High[axis] += corner
	}
	fixed := func(v float64) string { return strconv.FormatFloat(v, 'f', 2, 64) }
	number := func(v float64) string { return strconv.FormatFloat(v, 'g', 7, 64) }

	row := []string{asText(item.Name), strconv.Itoa(int(s.Label)), asText(item.Labels.Get(s.Label).Name), s.region}
	row = append(row, strconv.Itoa(m.Area), fixed(m.Perimeter), fixed(m.Centroid[0]), fixed(m.Centroid[1]))
	for _, v := range []int{m.Low[0], m.Low[1], m.High[0] - m.Low[0], m.High[1] - m.Low[1]} {
		row = append(row, strconv.Itoa(v))
	}
	red, green, blue := m.Bands[0].Mean, m.Bands[0].Mean, m.Bands[0].Mean
	if len(m.Bands) >= 3 {
		green, blue = m.Bands[1].Mean, m.Bands[2].Mean
	}
	row = append(row, number((red+green+blue)/3), number(red), number(green), number(blue), item.PixelSize().Unit)

	for _, v := range []float64{
		m.Scaled.Area, m.Scaled.Perimeter, m.MajorAxis, m.MinorAxis, m.Scaled.MajorAxis, m.Scaled.MinorAxis, m.Circularity, m.Solidity,
	} {
		row = append(row, decimal(v))
	}
	row = append(row, strconv.FormatBool(m.OnBorder), s.object, strconv.Itoa(item.Source.Page))
	solid := []string{decimal(m.Scaled.Area), decimal(m.Scaled.Perimeter), fixed(m.Centroid[2]),
		strconv.Itoa(m.Low[2]), strconv.Itoa(m.High[2] - m.Low[2])}
	if !item.Source.IsVolume() {
		clear(solid)
	}
	row = append(row, solid...)
	for _, b := range m.Bands {
		row = append(row, decimal(b.Mean), decimal(b.Least), decimal(b.Most), decimal(b.Deviation), decimal(b.Sum))
	}
	return append(row, world...)
}

// worldOf places a point of the grid in a volume's world, or on an image's map. Without either, its cells are empty.
func worldOf(state document.State, at [3]float64) []string {
	const toCentre = 0.5 // from the corner of a pixel, where a map starts
	exact := func(v float64) string { return strconv.FormatFloat(v+0, 'g', 12, 64) }
	if transform, isMap := state.Source.Geo.Transform(); isMap {
		x, y := transform.Apply(at[0]+toCentre, at[1]+toCentre)
		return []string{exact(x), exact(y), ""}
	}
	if _, placed := state.Geometry().Affine(); !placed && !state.Source.IsVolume() {
		return make([]string, len(at))
	}
	world := state.Geometry().World().Apply(at)
	return []string{exact(world[0]), exact(world[1]), exact(world[2])}
}

// decimal keeps whole numbers whole, and leaves a cell empty where there is no number.
func decimal(v float64) string {
	switch {
	case math.IsNaN(v):
		return ""
	case v == math.Trunc(v) && math.Abs(v) < 1e15:
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strconv.FormatFloat(v, 'g', 8, 64)
}

func (t *table) write(w io.Writer) error {
	header := strings.Fields(columns)
	for band := range t.bands {
		for _, name := range strings.Fields(bandColumns) {
			header = append(header, fmt.Sprintf("channel_%d_%s", band+1, name))
		}
	}
	world := strings.Fields(worldColumns)
	header = append(header, world...)
	rows := [][]string{header}
	for _, row := range t.rows {
		rows = append(rows, slices.Insert(row, len(row)-len(world), make([]string, len(header)-len(row))...))
	}

	var text bytes.Buffer
	if err := csv.NewWriter(&text).WriteAll(rows); err != nil {
		return err
	}
	// Excel takes a file for UTF-8 only by its mark. Plain ASCII needs none, and some readers are spared it.
	mark := ""
	if bytes.ContainsFunc(text.Bytes(), func(r rune) bool { return r > unicode.MaxASCII }) {
		mark = "\ufeff"
	}
	_, err := io.Copy(w, io.MultiReader(strings.NewReader(mark), &text))
	return err
}

// asText keeps a spreadsheet from taking a name for a formula.
func asText(name string) string {
	if strings.IndexAny(strings.TrimLeftFunc(name, unicode.IsSpace), "=+-@") == 0 || strings.IndexAny(name, "\t\r") == 0 {
		return "'" + name
	}
	return name
}
