package cost

import (
	"image"
	"math"

	"scribblecut/internal/parallel"
	"scribblecut/solver/cost/internal/evidence"
	"scribblecut/solver/cost/internal/raster"
	"scribblecut/solver/cost/internal/regions"
)

const (
	scorePrice = 0.05 // the cost of a unit of score at a working pixel, which sets the scale of α
	lookPrice  = 0.1
)

// A Model makes costs from strokes. It holds all that depends on the image alone.
type Model struct {
	levels
	picture   *regions.Picture
	divisions [regions.Lattices]division
}

// A division is the picture as one set of regions.
type division struct {
	*evidence.Scene
	blends []regions.Blend
}

// Options are the user's choices for a Model; each is from 0 to 1.
type Options struct {
	Similar float64 // 0 finds the marked object, 1 everything with its colours
	Edges   float64 // how much the boundary prefers edges; 0.5 is usual, 0 makes every weight 1
}

// NewModel analyses an image on this many threads, or all for 0.
func NewModel(picture Image, threads int) *Model {
	m := &Model{levels: newLevels(picture, threads)}
	m.picture = regions.NewPicture(m.small, threads)
	parallel.Each(len(m.divisions), threads, func(k int) {
		share := max(parallel.Threads(threads)/len(m.divisions), 1)
		scene := evidence.NewScene(m.picture, k, share)
		m.divisions[k] = division{scene, scene.Blends(share)}
	})
	return m
}

// Maps weighs the evidence for each label. The costs are scaled so that α = 0.5
// (0.25 for Potts) suits any resolution.
func (m *Model) Maps(marks Marks, options Options) (*Maps, error) {
	if err := marks.validate(m.full.bounds()); err != nil {
		return nil, err
	}
	scores := m.scoreGrids(marks)
	var looks [][]float32
	if options.Similar > 0 {
		looks = m.lookTables(marks)
	}
	return &Maps{
		levels: m.levels, marks: marks,
		weights: func(at *level) []float32 { return m.weightsAt(at, options.Edges) },
		painter: func(at *level) func() painter { return m.painterAt(at, scores, looks, options.Similar) },
	}, nil
}

// regionMarks finds how much of each region is painted, in working pixels.
func (m *Model) regionMarks(d division, marks Marks) evidence.Marks {
	out := evidence.Marks{Background: marks.Background, Box: m.working.shrink(marks.Box, m.full)}
	for range marks.Labels {
		out.Painted = append(out.Painted, make(evidence.Values, len(d.Regions)))
	}
	// A working pixel counts once however thinly it is painted, and for every label on it.
	painted := make([]uint32, len(d.Owner))
	for _, r := range marks.Runs {
		area := m.working.nearest(image.Rect(r.From, r.Y, r.To, r.Y+1), m.full)
		for y := area.Min.Y; y < area.Max.Y; y++ {
			for i := y*m.working.Width + area.Min.X; i < y*m.working.Width+area.Max.X; i++ {
				bit := uint32(1) << r.Label
				if painted[i]&bit == 0 {
					painted[i] |= bit
					out.Painted[r.Label][d.Owner[i]]++
				}
			}
		}
	}
	return out
}

// nearest is like shrink, but rounds to the nearest edges and keeps at least a pixel.
func (l *level) nearest(r image.Rectangle, from *level) image.Rectangle {
	span := func(low, high, size, fromSize int) (int, int) {
		a, b := (2*low*size+fromSize)/(2*fromSize), (2*high*size+fromSize)/(2*fromSize)
		if a < b {
			return a, b
		}
		middle := (low + high) * size / (2 * fromSize)
		return middle, middle + 1
	}
	x0, x1 := span(r.Min.X, r.Max.X, l.Width, from.Width)
	y0, y1 := span(r.Min.Y, r.Max.Y, l.Height, from.Height)
	return image.Rect(x0, y0, x1, y1)
}

// scoreGrids gives each working pixel the first label's lead over each of the others.
func (m *Model) scoreGrids(marks Marks) []raster.Grid {
	var scores [regions.Lattices][]evidence.Values
	parallel.Each(len(scores), m.threads, func(k int) { scores[k] = m.divisions[k].Scores(m.regionMarks(m.divisions[k], marks)) })
	grids := make([]raster.Grid, marks.Labels-1)
	parallel.Each(len(grids), m.threads, func(l int) {
		grids[l] = raster.NewGrid(m.working.Width, m.working.Height, 1)
		for k, d := range m.divisions {
			lead := make([]float32, len(d.Regions))
			for r := range lead {
				lead[r] = (scores[k][0][r] - scores[k][l+1][r]) / regions.Lattices
			}
			for i := range d.blends {
				b := &d.blends[i]
				grids[l].Values[i] += b.Share[0]*lead[b.Region[0]] + b.Share[1]*lead[b.Region[1]] + b.Share[2]*lead[b.Region[2]]
			}
		}
	})
	return grids
}

// pixelSide is the side of a pixel of at, in working pixels.
func (m *Model) pixelSide(at *level) float64 {
	return math.Sqrt(float64(m.working.Width*m.working.Height) / float64(at.Width*at.Height))
}

func (m *Model) painterAt(at *level, scores []raster.Grid, looks [][]float32, similar float64) func() painter {
	if looks == nil {
		similar = 0
	} else {
		m.binPixels(at)
	}
	// Areas grow faster with resolution than lengths, so a finer pixel costs less.
	// Looks fall off more slowly, since small objects are why a slide is large.
	side := m.pixelSide(at)
	scoreScale, lookScale := float32((1-similar)*side)*scorePrice, float32(similar*side/math.Sqrt(min(m.pixelSide(m.full), 1)))*lookPrice
	var enlargers []raster.Enlarger
	for _, grid := range scores {
		enlargers = append(enlargers, grid.Enlarger(at.Width, at.Height, 0.5))
	}
	return func() painter {
		scratch := make([]float32, m.working.Width+1)
		return func(y int, rows [][]float32) {
			clear(rows[0])
			for l, e := range enlargers {
				e.Row(y, scoreScale, rows[l+1], scratch)
			}
			for l, table := range looks {
				for x, bin := range at.bins[y*at.Width:][:at.Width] {
					rows[l][x] += lookScale * table[bin]
				}
			}
		}
	}
}
