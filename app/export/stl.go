package export

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"math"

	"scribblecut/app/internal/volume"
	"scribblecut/app/segment"
	"scribblecut/internal/ndimage"
)

type point = [3]float64

// writeSTL writes the object's closed surface, where u is one half, in the volume's world.
func writeSTL(ctx context.Context, w io.Writer, r *segment.Result, _ Options) error {
	const headerSize, facetSize = 80, 50
	affine := r.Geometry().World()
	grid, levels := levelsOf(r)
	count := uint32(0)
	march(ctx, grid, levels, func([3]point) { count++ })
	if count == 0 && ctx.Err() == nil {
		return errors.New("nothing is selected, so there is no surface")
	}

	out := bufio.NewWriter(w) // keeps its first error for Flush
	header := make([]byte, headerSize)
	copy(header, "Scribblecut SPACE=RAS") // without which 3D Slicer turns it round
	if r.Geometry().Plain {
		copy(header, "Scribblecut SPACE=LPS")
	}
	_, _ = out.Write(binary.LittleEndian.AppendUint32(header, count))
	facet := make([]byte, 0, facetSize)
	march(ctx, grid, levels, func(corners [3]point) {
		if affine.Mirrors() {
			corners[1], corners[2] = corners[2], corners[1]
		}
		for k, p := range corners {
			corners[k] = affine.Apply(point{p[0] - 1, p[1] - 1, p[2] - 1})
		}
		normal := normalOf(corners)
		length := math.Sqrt(volume.Dot(normal, normal))
		facet = facet[:0]
		for _, p := range [4]point{{normal[0] / length, normal[1] / length, normal[2] / length}, corners[0], corners[1], corners[2]} {
			for _, v := range p {
				facet = binary.LittleEndian.AppendUint32(facet, math.Float32bits(float32(v)))
			}
		}
		_, _ = out.Write(append(facet, 0, 0))
	})
	return errors.Join(out.Flush(), ctx.Err())
}

// levelsOf returns the object's u less one half, with a rim of outside all round. It is smoothed
// a little, since u is nearly 0 or 1, but every voxel stays on the side that its label is.
func levelsOf(r *segment.Result) (ndimage.Grid, []float32) {
	const smoothing, clearance = 0.7, 0.02
	inner := r.Grid()
	grid := ndimage.Grid{Size: [3]int{inner.Size[0] + 2, inner.Size[1] + 2, inner.Size[2] + 2}, Spacing: [3]float64{1, 1, 1}}
	u := make([]float32, inner.Cells())
	var isObject [256]bool
	for k, id := range r.IDs {
		isObject[id] = segment.IsObject(id, r.IDs)
		for i := 0; isObject[id] && i < len(u); i++ {
			u[i] += r.Field[k*len(u)+i]
		}
	}
	ndimage.Grid{Size: inner.Size, Spacing: grid.Spacing}.Blur(u, smoothing, 0)

	levels := make([]float32, grid.Cells())
	for i := range levels {
		levels[i] = -0.5
	}
	for first := 0; first < len(u); first += inner.Size[0] {
		at := inner.Place(first)
		row := levels[grid.Index([3]int{1, at[1] + 1, at[2] + 1}):][:inner.Size[0]]
		for x := range row {
			row[x] = min(u[first+x]-0.5, -clearance)
			if isObject[r.Map[first+x]] {
				row[x] = max(u[first+x]-0.5, clearance)
			}
		}
	}
	return grid, levels
}

// tetrahedra fill a cube, whose corners are numbered by a bit for each axis. Neighbouring cubes
// divide their shared face alike, so the surface has no holes and no edge with more than two facets.
var tetrahedra = [6][4]int{{0, 1, 3, 7}, {0, 1, 5, 7}, {0, 2, 3, 7}, {0, 2, 6, 7}, {0, 4, 5, 7}, {0, 4, 6, 7}}

// A corner is one of a tetrahedron's.
type corner struct {
	at    point
	level float64
}

// march visits the triangles where the levels are 0. Seen from outside, each runs anticlockwise.
func march(ctx context.Context, grid ndimage.Grid, levels []float32, visit func([3]point)) {
	var steps [8]int
	for k := range steps {
		steps[k] = grid.Index([3]int{k & 1, k >> 1 & 1, k >> 2})
	}
	for i := range len(levels) - steps[7] {
		inside := 0
		for _, step := range steps {
			inside += int(^math.Float32bits(levels[i+step]) >> 31)
		}
		if inside == 0 || inside == len(steps) || ctx.Err() != nil { // cubes that wrap round a row are all rim
			continue
		}
		at := grid.Place(i)
		for _, tetrahedron := range tetrahedra {
			var room [2][4]corner
			in, out := room[0][:0], room[1][:0]
			for _, k := range tetrahedron {
				c := corner{point{float64(at[0] + k&1), float64(at[1] + k>>1&1), float64(at[2] + k>>2)}, float64(levels[i+steps[k]])}
				if c.level > 0 {
					in = append(in, c)
				} else {
					out = append(out, c)
				}
			}
			cross(in, out, visit)
		}
	}
}

// cross visits the one or two triangles between a tetrahedron's inner and outer corners.
func cross(in, out []corner, visit func([3]point)) {
	emit := func(edges ...[2]int) {
		var triangle, middles [3]point
		var outwards point
		for k, edge := range edges {
			a, b := in[edge[0]], out[edge[1]]
			for axis := range outwards {
				outwards[axis] = b.at[axis] - a.at[axis]
				triangle[k][axis] = a.at[axis] + outwards[axis]*a.level/(a.level-b.level)
				middles[k][axis] = a.at[axis] + outwards[axis]/2
			}
		}
		if volume.Dot(normalOf(middles), outwards) < 0 {
			triangle[1], triangle[2] = triangle[2], triangle[1]
		}
		visit(triangle)
	}
	switch len(in) {
	case 1:
		emit([2]int{0, 0}, [2]int{0, 1}, [2]int{0, 2})
	case 2:
		emit([2]int{0, 0}, [2]int{0, 1}, [2]int{1, 1})
		emit([2]int{0, 0}, [2]int{1, 1}, [2]int{1, 0})
	case 3:
		emit([2]int{0, 0}, [2]int{1, 0}, [2]int{2, 0})
	}
}

func normalOf(t [3]point) point {
	var first, second point
	for axis := range first {
		first[axis], second[axis] = t[1][axis]-t[0][axis], t[2][axis]-t[0][axis]
	}
	return volume.Cross(first, second)
}
