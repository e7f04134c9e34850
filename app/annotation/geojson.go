package annotation

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/internal/shapes"
	"scribblecut/internal/ndimage"
)

// Unclassified is the class of a feature that names none, as QuPath calls it.
const Unclassified = "Unclassified"

type feature struct {
	Geometry struct {
		Type        string
		Coordinates json.RawMessage
	}
	Properties jsonFile
}

// ClassProperty returns the one of a feature's properties that names its class, or "". QuPath's comes first.
func ClassProperty(properties map[string]json.RawMessage) string {
	for _, name := range []string{"classification", "class", "label", "category", "name"} {
		if value := properties[name]; value != nil && string(value) != "null" {
			return name
		}
	}
	return ""
}

// ClassOf returns the name of the class in a feature's properties.
func ClassOf(properties map[string]json.RawMessage) string {
	value := properties[ClassProperty(properties)]
	var text string
	var classification struct {
		Name  string
		Names []string
	}
	switch {
	case json.Unmarshal(value, &text) == nil:
	case json.Unmarshal(value, &classification) == nil:
		text = cmp.Or(classification.Name, strings.Join(classification.Names, ": "))
	default:
		text = string(value)
	}
	return cmp.Or(strings.TrimSpace(text), Unclassified)
}

// addGeoJSON notes a file's classes, and returns its image reader.
func (s *Set) addGeoJSON(file jsonFile) imageReader {
	entries, fields := file.list("features"), file.without("features")
	if file["geometry"] != nil {
		entries, fields = []json.RawMessage{file.without()}, nil
	} else if file["coordinates"] != nil {
		entries, fields = []json.RawMessage{fmt.Appendf(nil, `{"type":"Feature","properties":{},"geometry":%s}`, file.without())}, nil
	}
	features := make([]feature, len(entries))
	for k, raw := range entries {
		_ = json.Unmarshal(raw, &features[k]) // what is no feature has no polygon either
		s.addClass(ClassOf(features[k].Properties))
	}

	return func(page *imageio.Image) (*sheet, error) {
		all := make([]orb.MultiPolygon, len(features))
		for k, f := range features {
			all[k] = f.polygons()
		}
		if err := toPixels(all, page, file["crs"]); err != nil {
			return nil, err
		}
		result := &sheet{Provenance: document.Provenance{Format: GeoJSON, Image: fields}}
		for k, polygons := range all {
			if polygons == nil {
				result.skipf("feature %d: a %s encloses no area", k+1, cmp.Or(features[k].Geometry.Type, "missing geometry"))
				result.keep(k, entries[k])
				continue
			}
			f := found{class: s.classNamed(ClassOf(features[k].Properties)), came: &document.Annotation{Format: GeoJSON, Entries: entries[k : k+1]}}
			f.addWithHoles(polygons, page.Size())
			result.objects = append(result.objects, f)
		}
		return result, nil
	}
}

// polygons leaves out rings of fewer than three points, and closes the others.
func (f feature) polygons() (all orb.MultiPolygon) {
	lists := make([][][][]number, 1)
	single := f.Geometry.Type == "Polygon" && json.Unmarshal(f.Geometry.Coordinates, &lists[0]) == nil
	if !single && (f.Geometry.Type != "MultiPolygon" || json.Unmarshal(f.Geometry.Coordinates, &lists) != nil) {
		return nil
	}
	for _, rings := range lists {
		var polygon orb.Polygon
		for k, points := range rings {
			var ring orb.Ring
			for _, p := range slices.DeleteFunc(points, func(p []number) bool { return len(p) < 2 }) {
				ring = append(ring, orb.Point{float64(p[0]), float64(p[1])})
			}
			if len(ring) > 0 && ring[0] != ring[len(ring)-1] {
				ring = append(ring, ring[0])
			}
			if len(ring) > 3 && (k == 0 || polygon != nil) {
				polygon = append(polygon, ring)
			}
		}
		if polygon != nil {
			all = append(all, polygon)
		}
	}
	return all
}

var epsgCode = regexp.MustCompile(`EPSG:[\d.]*:?(\d{4,5})`)

// toPixels converts map coordinates in place. On a georeferenced image they are told from pixels by where they fall.
func toPixels(all []orb.MultiPolygon, page *imageio.Image, crs json.RawMessage) error {
	onImage := func(x, y float64) bool {
		return x >= 0 && y >= 0 && x <= float64(page.Width) && y <= float64(page.Height)
	}
	transform, isMap := page.Geo.Transform()
	var points []*orb.Point
	for _, polygon := range slices.Concat(all...) {
		for _, ring := range polygon {
			for k := range ring {
				points = append(points, &ring[k])
			}
		}
	}
	if code := epsgCode.FindSubmatch(crs); code != nil && isMap && page.Geo.EPSG() != 0 && string(code[1]) != strconv.Itoa(page.Geo.EPSG()) {
		return fmt.Errorf("its coordinates are in EPSG:%s, and the image's in EPSG:%d; reproject it", code[1], page.Geo.EPSG())
	}

	const smallest = 2 // pixels; degrees that are taken for pixels span less
	switch {
	case isMap && slices.ContainsFunc(points, func(p *orb.Point) bool { return onImage(transform.Invert(p[0], p[1])) }):
		for _, p := range points {
			p[0], p[1] = transform.Invert(p[0], p[1])
		}
	case len(points) == 0, isMap && crs != nil && epsgCode.Match(crs): // the features of other tiles
		for _, p := range points {
			p[0], p[1] = transform.Invert(p[0], p[1])
		}
	case !slices.ContainsFunc(points, func(p *orb.Point) bool { return onImage(p[0], p[1]) }),
		isMap && slices.Concat(all...).Bound().Pad(-smallest/2).IsEmpty():
		return errors.New("none of it lies on the image; its coordinates must be pixels, or those of the image's own map")
	}
	return nil
}

func (f *found) addWithHoles(polygons orb.MultiPolygon, size image.Point) {
	for _, polygon := range polygons {
		region := ndimage.RegionOf(0, shapes.Fill(polygon[0], size))
		for _, hole := range polygon[1:] {
			region = region.Minus(ndimage.RegionOf(0, shapes.Fill(hole, size)))
		}
		f.runs, f.came.Polygons = append(f.runs, region.Runs...), append(f.came.Polygons, shapes.Bridged(polygon))
	}
}
