package view

import (
	"image"
	"image/color"
	"image/draw"
	"math"

	"scribblecut/app/segment"
	"scribblecut/app/session"
	"scribblecut/internal/ndimage"
)

// A Turn is how a volume's objects are seen as solids: from the front, turned by two angles.
type Turn struct{ Yaw, Pitch float64 }

type vector3 = [3]float64

// A solid is the surface of a frame's objects as small flat spots, in a world of x to the right, y down and z away.
type solid struct {
	frame  *session.Frame
	spots  []spot
	centre vector3
	radius float64 // of a ball round them
	side   float64 // of a spot
	depths []float32
}

type spot struct {
	at, normal vector3
	label      uint8
}

func (s *solid) adopt(f *session.Frame) {
	const mostCells, smoothing = 600_000, 1.6
	if s.frame == f {
		return
	}
	grid := f.Grid().Shrunk(mostCells)
	cells := shownLabels(f, grid)

	// A rim of empty cells closes what reaches the volume's faces.
	box := ndimage.Grid{Size: [3]int{grid.Size[0] + 2, grid.Size[1] + 2, grid.Size[2] + 2}, Spacing: grid.Spacing}
	labels, density := make([]uint8, box.Cells()), make([]float32, box.Cells())
	for first := 0; first < grid.Cells(); first += grid.Width() {
		at := grid.Place(first)
		to := box.Index([3]int{1, at[1] + 1, at[2] + 1})
		for x, id := range cells[first:][:grid.Width()] {
			labels[to+x], density[to+x] = id, float32(min(id, 1))
		}
	}
	box.Blur(density, smoothing*max(box.Spacing[0], box.Spacing[1], box.Spacing[2]), 1)
	*s = solid{frame: f, spots: s.spots[:0], depths: s.depths}
	s.findSpots(box, labels, density)
	s.measure()
}

// shownLabels puts a frame's result and its finished objects on a grid. What is not shown is 0.
func shownLabels(f *session.Frame, grid ndimage.Grid) []uint8 {
	var shown [256]uint8
	for _, id := range f.IDs {
		if segment.IsObject(id, f.IDs) && !f.Labels.Get(id).Hidden {
			shown[id] = id
		}
	}
	cells := make([]uint8, grid.Cells())
	for first := 0; f.Map != nil && first < len(cells); first += grid.Width() {
		whole := ndimage.Grid{Size: [3]int{f.Width, f.Height / f.Depth, f.Depth}}
		from := grid.Nearest(whole, grid.Place(first))
		row := f.Map[whole.Index([3]int{0, from[1], from[2]}):]
		for x := range grid.Width() {
			cells[first+x] = shown[row[(2*x+1)*whole.Width()/(2*grid.Width())]]
		}
	}
	for _, o := range f.Objects.All() {
		if !f.Labels.Get(o.Label).Hidden {
			ndimage.Paint(cells, grid.Width(), ndimage.Regridded(o.Runs, f.Grid(), grid), o.Label)
		}
	}
	return cells
}

func (s *solid) findSpots(box ndimage.Grid, labels []uint8, density []float32) {
	// The second pane looks from the front, and the first from below, with the front at its top.
	panes, strides := s.frame.Panes(), box.Strides()
	axes := [3]int{panes[1].Axes[0], panes[1].Axes[1], panes[0].Axes[1]}
	flipped := [3]bool{panes[1].Flipped[0], panes[1].Flipped[1], panes[0].Flipped[1]}
	for i, label := range labels {
		if label == 0 {
			continue
		}
		open := false
		for _, stride := range strides {
			open = open || labels[i-stride] == 0 || labels[i+stride] == 0
		}
		if !open {
			continue
		}
		p, at := spot{label: label}, box.Place(i)
		for k, axis := range axes {
			h := box.Spacing[axis]
			if flipped[k] {
				h = -h
			}
			p.at[k], p.normal[k] = float64(at[axis])*h, float64(density[i-strides[axis]]-density[i+strides[axis]])/h
		}
		// A step along the gradient, to where the smoothed density is one half, takes the voxels' stairs out of the surface.
		if slope := length(p.normal) / 2; slope > 0 {
			shift := min(max(float64(density[i]-0.5)/slope, -1), 1)
			for k := range p.at {
				p.at[k] += shift * p.normal[k] / (2 * slope)
			}
		}
		s.spots = append(s.spots, p)
	}
	s.side = max(box.Spacing[0], box.Spacing[1], box.Spacing[2])
}

func (s *solid) measure() {
	for axis := range s.centre {
		low, high := math.Inf(1), math.Inf(-1)
		for _, p := range s.spots {
			low, high = min(low, p.at[axis]), max(high, p.at[axis])
		}
		s.centre[axis] = (low + high) / 2
	}
	for _, p := range s.spots {
		s.radius = max(s.radius, length(vector3{p.at[0] - s.centre[0], p.at[1] - s.centre[1], p.at[2] - s.centre[2]}))
	}
}

func length(v vector3) float64 { return math.Sqrt(v[0]*v[0] + v[1]*v[1] + v[2]*v[2]) }

func (t Turn) rotation() func(vector3) vector3 {
	sinYaw, cosYaw := math.Sincos(t.Yaw)
	sinPitch, cosPitch := math.Sincos(t.Pitch)
	return func(v vector3) vector3 {
		x, z := cosYaw*v[0]-sinYaw*v[2], sinYaw*v[0]+cosYaw*v[2]
		return vector3{x, cosPitch*v[1] - sinPitch*z, sinPitch*v[1] + cosPitch*z}
	}
}

// drawSolid lights the objects from above the viewer's left shoulder.
func (r *Renderer) drawSolid(dst *image.RGBA, s Scene) {
	const ambient, spotOverCell, room = 0.25, 0.95, 0.85
	draw.Draw(dst, dst.Rect, image.NewUniform(color.NRGBA(s.Style.Surround)), image.Point{}, draw.Src)
	if s.Frame == nil || s.Frame.Source != s.Source || s.Frame.Map == nil && s.Frame.Objects == nil {
		return
	}
	o, size, rotate := &r.solid, dst.Rect.Max, s.Turn.rotation()
	o.adopt(s.Frame)
	o.depths = append(o.depths[:0], make([]float32, size.X*size.Y)...)
	var colours [256]pixel
	for _, id := range s.Frame.IDs {
		colours[id] = pack(s.Labels.Get(id).Colour)
	}

	zoom := room * float64(min(size.X, size.Y)) / 2 / (o.radius + o.side)
	reach := max(spotOverCell*o.side*zoom, 1)
	for _, p := range o.spots {
		at, normal := rotate(vector3{p.at[0] - o.centre[0], p.at[1] - o.centre[1], p.at[2] - o.centre[2]}), rotate(p.normal)
		lit := max(-0.35*normal[0]-0.45*normal[1]-0.82*normal[2], 0) / (length(normal) + 1e-9)
		shade := mix(opaque, colours[p.label], uint32(256*(ambient+(1-ambient)*min(lit, 1))))
		x, y := float64(size.X)/2+zoom*at[0], float64(size.Y)/2+zoom*at[1]

		// Each spot is a small ball, so that neighbours meet halfway. Nearer is more.
		square := image.Rect(int(x-reach), int(y-reach), int(x+reach)+1, int(y+reach)+1).Intersect(dst.Rect)
		for row := square.Min.Y; row < square.Max.Y; row++ {
			for column := square.Min.X; column < square.Max.X; column++ {
				dx, dy := float64(column)-x, float64(row)-y
				within := reach*reach - dx*dx - dy*dy
				nearness, i := float32(zoom*(o.radius+o.side-at[2])+within/reach), row*size.X+column
				if within > 0 && nearness > o.depths[i] {
					o.depths[i] = nearness
					store(dst.Pix, i, shade)
				}
			}
		}
	}
	r.drawCompass(dst, s, rotate)
}

// drawCompass writes the patient's sides round the solid.
func (r *Renderer) drawCompass(dst *image.RGBA, s Scene, rotate func(vector3) vector3) {
	const room, facingAway = 0.46, 0.5
	panes, size := s.Panes(), dst.Rect.Max
	names := [3][2]string{[2]string(panes[1].Sides[:]), [2]string(panes[1].Sides[2:]), [2]string(panes[0].Sides[2:])}
	for axis, pair := range names {
		for end, name := range pair {
			var towards vector3
			towards[axis] = float64(2*end - 1)
			towards = rotate(towards)
			if math.Abs(towards[2]) < facingAway {
				scale := room * float64(min(size.X, size.Y)) / math.Hypot(towards[0], towards[1])
				r.pen.write(dst, name, size.Div(2).Add(image.Pt(int(scale*towards[0]), int(scale*towards[1]))))
			}
		}
	}
}
