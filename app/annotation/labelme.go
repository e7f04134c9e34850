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
	Points    [][]float64
	GroupID   id     `json:"group_id"`
	ShapeType string `json:"shape_type"`
	Mask      []byte // a PNG, placed at the first point
}

// addLabelme notes a file's classes, and returns its image reader.
func (s *Set) addLabelme(path string, file jsonFile) imageReader {
	s.Files = append(s.Files, path)
	for _, raw := range file.Shapes {
		var named struct{ Label string }
		if json.Unmarshal(raw, &named) == nil && named.Label != "" && s.classNamed(named.Label) < 0 {
			s.classes = append(s.classes, class{name: named.Label})
		}
	}
	return func(size image.Point, _ int) ([]found, error) {
		all, err := s.readLabelme(file, size)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		return all, nil
	}
}

func (s *Set) classNamed(name string) int {
	return slices.IndexFunc(s.classes, func(c class) bool { return c.name == name })
}

// sortClasses makes the labels' numbers independent of the order of the files.
func (s *Set) sortClasses() {
	slices.SortFunc(s.classes, func(a, b class) int { return strings.Compare(a.name, b.name) })
}

// readLabelme makes one object of the shapes that share a label and a group.
func (s *Set) readLabelme(file jsonFile, size image.Point) (all []found, err error) {
	if err := checkSize(image.Pt(file.ImageWidth, file.ImageHeight), size); err != nil {
		return nil, err
	}
	groups := map[[2]string]int{}
	for n, raw := range file.Shapes {
		var shape labelmeShape
		if err := jsontext.Decode(raw, &shape); err != nil || shape.Label == "" {
			return nil, fmt.Errorf("shape %d: %w", n+1, cmp.Or(err, errors.New("it has no label")))
		}
		group := [2]string{shape.Label, string(shape.GroupID)}
		k, known := groups[group]
		if !known || shape.GroupID == "" || shape.GroupID == "null" {
			k, groups[group] = len(all), len(all)
			all = append(all, found{class: s.classNamed(shape.Label), came: &document.Annotation{Format: Labelme}})
		}

		all[k].came.Entries = append(all[k].came.Entries, raw)
		if err := all[k].addShape(shape, size); err != nil {
			return nil, fmt.Errorf("shape %d (%s): %w", n+1, shape.Label, err)
		}
	}
	for _, f := range all {
		if len(f.came.Polygons) < len(f.came.Entries) { // they are not all of it
			f.came.Polygons = nil
		}
	}
	return all, nil
}

func (f *found) addShape(shape labelmeShape, size image.Point) error {
	const dotRadius = 5 // as labelme draws its points and lines
	var points []orb.Point
	for _, p := range shape.Points {
		if len(p) != 2 {
			return fmt.Errorf("a point has %d numbers", len(p))
		}
		points = append(points, orb.Point(p))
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
