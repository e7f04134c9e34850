package export

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"scribblecut/app/annotation"
	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/internal/shapes"
	"scribblecut/app/outline"
	"scribblecut/app/segment"
)

// writeGeoJSON has QuPath's properties. Coordinates are pixels, or those of the image's map, which a "crs" names for QGIS.
func writeGeoJSON(_ context.Context, w io.Writer, r *segment.Result, _ Options) error {
	const longitudeLatitude = 4326 // what GeoJSON has without a "crs"
	came, file := r.Provenance.In(annotation.GeoJSON), fields{"type": []byte(`"FeatureCollection"`)}
	if _, isMap := r.Source.Geo.Transform(); isMap && r.Source.Geo.EPSG() != 0 && r.Source.Geo.EPSG() != longitudeLatitude {
		file["crs"] = fmt.Appendf(nil, `{"type":"name","properties":{"name":"urn:ogc:def:crs:EPSG::%d"}}`, r.Source.Geo.EPSG())
	}
	maps.Copy(file, fieldsOf(came.Image))

	features := []fields{}
	for _, o := range r.Instances() {
		feature := append(entriesOf(o, annotation.GeoJSON), fields{"type": []byte(`"Feature"`)})[0]
		properties := fieldsOf(feature["properties"])
		if feature["geometry"] == nil {
			set(properties, "objectType", "annotation")
		}
		if feature["geometry"] == nil || o.Came.Edited || r.Source.Geo != nil && liesInPixels(feature, o) {
			delete(feature, "bbox")
			set(feature, "geometry", geometryOf(o, r.Source.Image))
		}
		classify(properties, r.Labels.Get(o.Label))
		set(feature, "properties", properties)
		features = append(features, feature)
	}
	set(file, "features", withOthers(features, came))
	return json.NewEncoder(w).Encode(file)
}

// liesInPixels reports whether a feature's first point is still its object's, and so was not on the map.
func liesInPixels(feature fields, o *document.Object) bool {
	text := bytes.TrimLeft(fieldsOf(feature["geometry"])["coordinates"], "[ \t\r\n")
	x, err := strconv.ParseFloat(strings.TrimSpace(string(text[:max(bytes.IndexByte(text, ','), 0)])), 64)
	return err == nil && len(o.Came.Polygons) > 0 && slices.ContainsFunc(o.Came.Polygons[0], func(p orb.Point) bool { return p[0] == x })
}

// classify names a feature's class where it was named before, or else as QuPath does.
func classify(properties fields, label document.Label) {
	name := annotation.ClassProperty(properties)
	switch {
	case annotation.ClassOf(properties) == label.Name:
	case name != "" && name != "classification":
		set(properties, name, label.Name)
	default:
		classification := fields{}
		set(classification, "name", label.Name)
		set(classification, "color", [3]int{int(label.Colour.R), int(label.Colour.G), int(label.Colour.B)})
		set(properties, "classification", classification)
	}
}

func geometryOf(o *document.Object, m *imageio.Image) fields {
	var polygons orb.MultiPolygon
	if o.Came == nil || o.Came.Polygons == nil || slices.ContainsFunc(o.Came.Polygons, hasCut) {
		polygons = shapes.FaithfulOutlines(o.Region)
	} else {
		for _, points := range outline.Of(o) {
			polygons = append(polygons, orb.Polygon{append(slices.Clone(points), points[0])})
		}
	}
	transform, isMap := m.Geo.Transform()
	for _, polygon := range polygons {
		for k, ring := range polygon {
			for n := 0; isMap && n < len(ring); n++ {
				ring[n][0], ring[n][1] = transform.Apply(ring[n][0], ring[n][1])
			}
			if isMap && (ring.Orientation() == orb.CCW) != (k == 0) { // RFC 7946, 3.1.6
				ring.Reverse()
			}
		}
	}

	geometry := fields{}
	set(geometry, "type", "MultiPolygon")
	set(geometry, "coordinates", append(orb.MultiPolygon{}, polygons...))
	if len(polygons) == 1 {
		set(geometry, "type", "Polygon")
		set(geometry, "coordinates", polygons[0])
	}
	return geometry
}

// hasCut reports whether a ring passes a point twice, as one does that leads to a hole. GeoJSON has true holes instead.
func hasCut(points []orb.Point) bool {
	seen := map[orb.Point]bool{}
	for k, p := range points {
		if seen[p] && k < len(points)-1 && points[k-1] != p {
			return true
		}
		seen[p] = true
	}
	return false
}
