package imageio

import (
	"math"

	"scribblecut/app/internal/volume"
)

// A Geometry is the one transform from a source's voxels to the world, with its unit and what is unknown of it.
type Geometry = volume.Geometry

// sized is the geometry of pixels whose sides are so many micrometres. What is no length is unknown.
func sized(micrometres [3]float64) (g Geometry) {
	for axis, length := range micrometres {
		if length > 0 && !math.IsInf(length, 0) && micrometres[0] > 0 {
			g.Spacing[axis], g.Micrometres = length, 1
		}
	}
	return g
}

// Scale is a voxel's size as the file gives it, or the zero value. A volume whose depth is unknown is measured in pixels.
func (m *Image) Scale() Scale {
	g, s := m.Geometry, Scale{Unit: Pixel}
	factor := 1.0
	switch {
	case m.IsVolume() && g.Spacing[2] == 0:
		factor = 1 / g.Spacing[0]
	case g.Micrometres >= micrometresPerMillimetre:
		s.Unit, factor = Millimetre, g.Micrometres/micrometresPerMillimetre
	case g.Micrometres > 0:
		s.Unit, factor = Micrometre, g.Micrometres
	}
	for axis, length := range g.Spacing {
		if !(length > 0) || math.IsInf(length, 0) {
			length = g.Spacing[0]
		}
		s.Size[axis] = factor * length
	}
	if !s.Valid() {
		return Scale{}
	}
	return s
}

// GeometryAt is the file's geometry with voxels of some size, in that size's unit.
func (m *Image) GeometryAt(s Scale) Geometry {
	g, micrometres := m.Geometry, map[string]float64{Micrometre: 1, Millimetre: micrometresPerMillimetre}[s.Unit]
	if s == m.Scale() && micrometres == g.Micrometres {
		return g
	}
	return g.WithSpacing(s.Size, micrometres)
}

// DoubtOfScale says what is assumed where nobody has given a voxel's size, or is empty.
func (m *Image) DoubtOfScale() string {
	const advice = "; give a voxel's size with --spacing, or under Filters and pixel size"
	g := m.Geometry
	switch {
	case !m.IsVolume():
		return ""
	case m.Scale() == Scale{}:
		return "it gives no voxel size, so voxels are taken for cubes and measured in pixels" + advice
	case g.Spacing[2] == 0:
		return "it gives no distance between its slices, which may be times or positions, so it is measured in pixels" + advice
	case g.UnitAssumed:
		return "it gives no unit, so millimetres are assumed" + advice
	}
	return ""
}
