package count

import (
	"cmp"
	"image"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"scribblecut/app/internal/shapes"
	"scribblecut/internal/ndimage"
)

// Measures describe a region. Those without a unit are in pixels. In a volume, the area is
// its volume, the perimeter its surface and the circularity its sphericity, and it has no solidity.
type Measures struct {
	Area        int
	Perimeter   float64 // of the outline, with its holes
	Centroid    [3]float64
	Low, High   [3]int // the first cell along each axis, and the one after the last
	MajorAxis   float64
	MinorAxis   float64 // both of the ellipse with the same second moments
	Circularity float64
	Solidity    float64
	OnBorder    bool
	Scaled      Scaled
	Bands       []Intensity
}

// Scaled measures are in the unit of the pixel size.
type Scaled struct{ Area, Perimeter, MajorAxis, MinorAxis float64 }

// An Intensity sums up a band's stored values. Those that are not finite are left out.
type Intensity struct{ Mean, Least, Most, Deviation, Sum float64 }

// Measure takes a region, connected or not, on a grid whose cells have some size.
func Measure(grid ndimage.Grid, size [3]float64, channels []Channel, r ndimage.Region) Measures {
	m := Measures{Area: r.Area, OnBorder: touchesBorder(grid, r)}
	m.Low, m.High = extent(grid, r)
	for _, channel := range channels {
		m.Bands = append(m.Bands, intensityOf(channel, grid.Width(), r))
	}

	var moments moments
	m.Centroid, moments = momentsOf(r, grid.Size[1])
	if grid.Size[2] > 1 {
		m.measureSolid(grid, r, moments, size)
		return m
	}
	m.MajorAxis, m.MinorAxis = moments.axes([3]float64{1, 1, 1})
	m.Scaled.MajorAxis, m.Scaled.MinorAxis = moments.axes(size)
	m.Scaled.Area = float64(r.Area) * size[0] * size[1]
	for _, ring := range slices.Concat(shapes.Outlines(r)...) {
		m.Perimeter += planar.Length(ring)
		for k, p := range ring {
			ring[k] = orb.Point{p[0] * size[0], p[1] * size[1]}
		}
		m.Scaled.Perimeter += planar.Length(ring)
	}
	m.Circularity = min(4*math.Pi*m.Scaled.Area/(m.Scaled.Perimeter*m.Scaled.Perimeter), 1)
	m.Solidity = float64(r.Area) / float64(convexArea(r))
	return m
}

func intensityOf(channel Channel, width int, r ndimage.Region) Intensity {
	var count, squares float64
	s := Intensity{Least: math.Inf(1), Most: math.Inf(-1)}
	for _, run := range r.Runs {
		for i := run.Y*width + run.From; i < run.Y*width+run.To; i++ {
			v := float64(channel(i))
			if v*0 != 0 {
				continue
			}
			// Welford's update keeps a small deviation of large values.
			count++
			step := v - s.Mean
			s.Mean += step / count
			squares += step * (v - s.Mean)
			s.Sum, s.Least, s.Most = s.Sum+v, min(s.Least, v), max(s.Most, v)
		}
	}
	if count == 0 {
		return Intensity{math.NaN(), math.NaN(), math.NaN(), math.NaN(), 0}
	}
	s.Mean, s.Deviation = s.Sum/count, math.Sqrt(squares/count)
	return s
}

// moments are the covariances of a region's positions.
type moments [3][3]float64

func momentsOf(r ndimage.Region, height int) (centroid [3]float64, m moments) {
	middle := func(run ndimage.Run) (at [3]float64, share float64) {
		at = [3]float64{float64(run.From+run.To-1) / 2, float64(run.Y % height), float64(run.Y / height)}
		return at, float64(run.To-run.From) / float64(r.Area)
	}
	for _, run := range r.Runs {
		at, share := middle(run)
		for axis, v := range at {
			centroid[axis] += share * v
		}
	}
	for _, run := range r.Runs {
		at, share := middle(run)
		for a := range at {
			for b := range at {
				m[a][b] += share * (at[a] - centroid[a]) * (at[b] - centroid[b])
			}
		}
		length := float64(run.To - run.From)
		m[0][0] += share * (length*length - 1) / 12
	}
	return centroid, m
}

func (m moments) axes(size [3]float64) (major, minor float64) {
	xx, yy, xy := m[0][0]*size[0]*size[0], m[1][1]*size[1]*size[1], m[0][1]*size[0]*size[1]
	spread := math.Hypot((xx-yy)/2, xy)
	return 4 * math.Sqrt((xx+yy)/2+spread), 4 * math.Sqrt(max((xx+yy)/2-spread, 0))
}

// convexArea counts the pixels whose centres are in the hull of the middles of the region's pixels' edges, as scikit-image does.
func convexArea(r ndimage.Region) (area int) {
	// In half pixels, each side of the hull is the least x as a function of y: the right one mirrored.
	var sides [2][]image.Point
	for _, run := range r.Runs {
		for side, x := range [2]int{2 * run.From, -2 * (run.To - 1)} {
			sides[side] = append(sides[side], image.Pt(x, 2*run.Y-1), image.Pt(x-1, 2*run.Y), image.Pt(x, 2*run.Y+1))
		}
	}
	area = r.Bounds.Dy()
	for _, points := range sides {
		hull := convexSide(points)
		for y := r.Bounds.Min.Y; y < r.Bounds.Max.Y; y++ {
			for hull[1].Y < 2*y {
				hull = hull[1:]
			}
			a, b := hull[0], hull[1]
			area -= int(math.Ceil(float64(a.X*(b.Y-a.Y)+(b.X-a.X)*(2*y-a.Y)) / float64(2*(b.Y-a.Y))))
		}
	}
	return area
}

// convexSide is Andrew's monotone chain.
func convexSide(points []image.Point) (hull []image.Point) {
	slices.SortFunc(points, func(a, b image.Point) int { return cmp.Or(a.Y-b.Y, a.X-b.X) })
	for _, p := range slices.CompactFunc(points, func(a, b image.Point) bool { return a.Y == b.Y }) {
		for len(hull) > 1 {
			a, b := hull[len(hull)-2], hull[len(hull)-1]
			if (b.X-a.X)*(p.Y-a.Y) < (p.X-a.X)*(b.Y-a.Y) {
				break
			}
			hull = hull[:len(hull)-1]
		}
		hull = append(hull, p)
	}
	return hull
}
