package tiff

import (
	"encoding/binary"
	"math"
)

// The tags of GeoTIFF (OGC 19-008r4).
const (
	tagPixelScale     = 33550
	tagTiepoints      = 33922
	tagTransformation = 34264
	tagGeoKeys        = 34735
	tagGeoDoubles     = 34736
	tagGeoText        = 34737
)

// A Georeference places a picture on a map. It holds GeoTIFF's tags as they came.
type Georeference struct {
	doubles map[uint16][]float64
	keys    []uint16
	text    []byte
}

// Georeference returns nil if the page has none.
func (p Page) Georeference() *Georeference {
	g := &Georeference{doubles: map[uint16][]float64{}}
	for _, tag := range []uint16{tagPixelScale, tagTiepoints, tagTransformation, tagGeoDoubles} {
		for _, bits := range p.numbers(tag) {
			g.doubles[tag] = append(g.doubles[tag], math.Float64frombits(bits))
		}
	}
	for _, key := range p.numbers(tagGeoKeys) {
		g.keys = append(g.keys, uint16(key))
	}
	g.text, _ = p.field(tagGeoText)
	if g.doubles[tagTiepoints] == nil && g.doubles[tagTransformation] == nil {
		return nil
	}
	return g
}

// key returns a value that the key directory holds itself, or 0. Each of its entries is an ID, a place, a count and a value.
func (g *Georeference) key(id uint16) int {
	for k := 4; k+3 < len(g.keys); k += 4 {
		if g.keys[k] == id && g.keys[k+1] == 0 {
			return int(g.keys[k+3])
		}
	}
	return 0
}

// EPSG is the code of the map's coordinate system, or 0 if it has none.
func (g *Georeference) EPSG() int {
	const projected, geographic, userDefined = 3072, 2048, 32767
	code := g.key(projected)
	if code == 0 {
		code = g.key(geographic)
	}
	return code % userDefined
}

// A MapTransform takes x, y and a 1, from the picture's top left corner, to the map.
type MapTransform [2][3]float64

// Transform reports false if there is no georeference, or only scattered control points.
func (g *Georeference) Transform() (t MapTransform, ok bool) {
	const rasterType, pixelIsPoint = 1025, 2
	if g == nil {
		return t, false
	}
	matrix, scale, tie := g.doubles[tagTransformation], g.doubles[tagPixelScale], g.doubles[tagTiepoints]
	switch {
	case len(matrix) == 16:
		t = MapTransform{{matrix[0], matrix[1], matrix[3]}, {matrix[4], matrix[5], matrix[7]}}
	case len(scale) >= 2 && len(tie) >= 6:
		t = MapTransform{{scale[0], 0, tie[3] - scale[0]*tie[0]}, {0, -scale[1], tie[4] + scale[1]*tie[1]}}
	}
	if g.key(rasterType) == pixelIsPoint {
		t[0][2], t[1][2] = t.Apply(-0.5, -0.5)
	}
	size := math.Abs(t.determinant()) + 0*t[0][2]*t[1][2]
	return t, size > 0 && !math.IsInf(size, 0)
}

// Apply transforms a point.
func (t MapTransform) Apply(x, y float64) (float64, float64) {
	return t[0][0]*x + t[0][1]*y + t[0][2], t[1][0]*x + t[1][1]*y + t[1][2]
}

func (t MapTransform) determinant() float64 { return t[0][0]*t[1][1] - t[0][1]*t[1][0] }

// Invert takes a point of the map to the picture.
func (t MapTransform) Invert(x, y float64) (float64, float64) {
	x, y = x-t[0][2], y-t[1][2]
	return (t[1][1]*x - t[0][1]*y) / t.determinant(), (t[0][0]*y - t[1][0]*x) / t.determinant()
}

func (d directory) georeference(g *Georeference) {
	for tag, values := range g.doubles {
		data, _ := binary.Append(nil, binary.BigEndian, values) // their size is fixed
		d[tag] = entry{typeDouble, data}
	}
	if g.keys != nil {
		d.shorts(tagGeoKeys, g.keys...)
	}
	if g.text != nil {
		d[tagGeoText] = entry{typeText, g.text}
	}
}
