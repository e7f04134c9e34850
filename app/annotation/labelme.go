package annotation

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/internal/jsontext"
	"scribblecut/internal/ndimage"
)

type labelmeShape struct {
	Label     string
	Points    [][]number
	GroupID   id     `json:"group_id"`
	ShapeType string `json:"shape_type"`
	Mask      []byte // a PNG, placed at the first point
}

// labelme's two names that are no classes.
const (
	VoidName       = "__ignore__"
	BackgroundName = "_background_"
)

// addLabelme notes a file's classes, and returns its image reader.
func (s *Set) addLabelme(file jsonFile) imageReader {
	shapes, fields := file.list("shapes"), file.without("shapes", "imageData")
	for _, raw := range shapes {
		var shape struct{ Label string }
		_ = json.Unmarshal(raw, &shape) // its image will tell of a fault
		if name := strings.TrimSpace(shape.Label); name != VoidName && name != BackgroundName {
			s.addClass(name)
		}
	}
	return func(page *imageio.Image) (*sheet, error) { return s.readLabelme(shapes, fields, page.Size()) }
}

func (s *Set) addClass(name string) {
	if name != "" && s.classNamed(name) < 0 {
		s.classes = append(s.classes, class{name: name})
	}
}

// readLabelme makes one object of the shapes that share a label and a group.
func (s *Set) readLabelme(shapes []json.RawMessage, fields json.RawMessage, size image.Point) (*sheet, error) {
	var file struct{ ImageWidth, ImageHeight optionalNumber }
	if err := cmp.Or(jsontext.Decode(fields, &file), checkSize(image.Pt(int(file.ImageWidth), int(file.ImageHeight)), size)); err != nil {
		return nil, err
	}
	page, groups := &sheet{Provenance: document.Provenance{Format: Labelme, Image: fields}}, map[[2]string]int{}
	for n, raw := range shapes {
		shape, one, err := readShape(raw, size)
		if err != nil {
			page.skipf("shape %d (%s): %v", n+1, shape.Label, err)
		}
		if err != nil || shape.Label == VoidName || shape.Label == BackgroundName {
			page.keep(n, raw)
			page.cover(one.runs, shape.Label == VoidName)
			continue
		}

		group := [2]string{shape.Label, string(shape.GroupID)}
		k, known := groups[group]
		if !known || shape.GroupID == "" || shape.GroupID == "null" {
			k, groups[group] = len(page.objects), len(page.objects)
			page.objects = append(page.objects, found{class: s.classNamed(shape.Label), came: &document.Annotation{Format: Labelme}})
		}
		f := &page.objects[k]
		f.runs, f.came.Polygons = append(f.runs, one.runs...), append(f.came.Polygons, one.came.Polygons...)
		f.came.Entries = append(f.came.Entries, raw)
		page.Void = ndimage.RegionOf(0, page.Void).Minus(ndimage.RegionOf(0, one.runs)).Runs
	}
	for _, f := range page.objects {
		if len(f.came.Polygons) < len(f.came.Entries) { // they are not all of it
			f.came.Polygons = nil
		}
	}
	return page, nil
}

func readShape(raw json.RawMessage, size image.Point) (shape labelmeShape, f found, err error) {
	f.came = new(document.Annotation)
	err = jsontext.Decode(raw, &shape)
	shape.Label = strings.TrimSpace(shape.Label)
	switch {
	case err != nil:
	case shape.Label == "":
		err = errors.New("it has no label")
	default:
		err = f.addShape(shape, size)
	}
	return shape, f, err
}

// cover takes some pixels from the objects so far, as labelme's own export does, and makes them void or background.
func (s *sheet) cover(runs []ndimage.Run, void bool) {
	covered := ndimage.RegionOf(0, runs)
	for k, f := range s.objects {
		if own := ndimage.RegionOf(0, f.runs); own.Overlap(covered) > 0 {
			s.objects[k].runs, f.came.Polygons = own.Minus(covered).Runs, nil
		}
	}
	s.Void = ndimage.RegionOf(0, s.Void).Minus(covered).Runs
	if void {
		s.Void = ndimage.InReadingOrder(append(s.Void, covered.Runs...))
	}
}

func (s *Set) classNamed(name string) int {
	return slices.IndexFunc(s.classes, func(c class) bool { return c.name == name })
}

// sortClasses makes the labels' numbers independent of the order of the files.
func (s *Set) sortClasses() {
	slices.SortFunc(s.classes, func(a, b class) int { return strings.Compare(a.name, b.name) })
}

func (f *found) addShape(shape labelmeShape, size image.Point) error {
	const dotRadius = 5 // as labelme draws its points and lines
	var points []orb.Point
	for _, p := range shape.Points {
		if len(p) != 2 {
			return fmt.Errorf("a point has %d numbers", len(p))
		}
		points = append(points, orb.Point{float64(p[0]), float64(p[1])})
	}
	kind := cmp.Or(shape.ShapeType, "polygon")
	least, known := map[string]int{
		"polygon": 3, "oriented_rectangle": 4, "rectangle": 2, "circle": 2, "mask": 1, "line": 2, "linestrip": 1, "point": 1, "points": 1,
	}[kind]
	switch {
	case !known:
		return fmt.Errorf("the shape_type %q is unknown", kind)
	case len(points) < least:
		return fmt.Errorf("a %s needs %d points, and it has %d", kind, least, len(points))
	case kind == "rectangle" && len(points) == 2:
		f.addPolygon(rectangle(points[0], points[1]), size)
	case kind == "circle":
		f.addAround(points[0], points[0], planar.Distance(points[0], points[1]), size)
	case kind == "mask":
		return f.addMask(shape.Mask, points[0], size)
	case strings.HasPrefix(kind, "line"):
		for k, p := range points {
			f.addAround(points[max(k-1, 0)], p, dotRadius, size)
		}
	case strings.HasPrefix(kind, "point"):
		for _, p := range points {
			f.addAround(p, p, dotRadius, size)
		}
	default:
		f.addPolygon(points, size)
	}
	return nil
}

// addAround adds the pixels within a radius of a line.
func (f *found) addAround(a, b orb.Point, radius float64, size image.Point) {
	bound := orb.MultiPoint{a, b}.Bound().Pad(radius + 1)
	within := func(v float64, limit int) int { return int(min(max(v, 0), float64(limit))) }
	area := image.Rect(within(bound.Min[0], size.X), within(bound.Min[1], size.Y), within(bound.Max[0], size.X), within(bound.Max[1], size.Y))
	f.runs = append(f.runs, ndimage.RunsWhere(area, func(x, y int) bool {
		return planar.DistanceFromSegment(a, b, orb.Point{float64(x) + 0.5, float64(y) + 0.5}) <= radius
	})...)
}

func (f *found) addMask(file []byte, corner orb.Point, size image.Point) error {
	mask, err := imageio.Decode(file, 1)
	if err != nil {
		return fmt.Errorf("its mask: %w", err)
	}
	at := image.Pt(int(math.Round(corner[0])), int(math.Round(corner[1])))
	area := mask.Display.Rect.Add(at).Intersect(image.Rectangle{Max: size})
	f.runs = append(f.runs, ndimage.RunsWhere(area, func(x, y int) bool { return mask.Value(x-at.X, y-at.Y, 0) > 0 })...)
	return nil
}
