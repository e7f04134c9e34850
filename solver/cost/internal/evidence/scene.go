// Package evidence scores each label for each region of an image.
//
// A score is a weighted sum of clues, such as colour likeness or geodesic
// distance to the strokes; docs/costs.md lists them. The weights in fitted.go
// come from ../fit. Lengths are in working pixels, colours in Lab units.
package evidence

import (
	"scribblecut/internal/parallel"
	"scribblecut/solver/cost/internal/raster"
	"scribblecut/solver/cost/internal/regions"
)

// Values holds one number for each region.
type Values []float32

func (v Values) each(f func(region int, value float32) float32) Values {
	out := make(Values, len(v))
	for k, value := range v {
		out[k] = f(k, value)
	}
	return out
}

// log returns log(v + floor), with v capped at most.
func (v Values) log(floor, most float32) Values {
	return v.each(func(_ int, value float32) float32 { return raster.Log(min(value, most) + floor) })
}

// A Scene is the region graph with what the clues need from the image alone.
type Scene struct {
	*regions.Graph
	threads int

	looks      []look
	farSteps   []float32 // link costs that let a stroke reach across an even area
	nearSteps  []float32 // link costs that keep it close
	neighbours [][]tie   // touching regions, weaker across an outline
	kin        [][]tie   // regions nearby that look alike
}

// A look is a region's colour and texture.
type look [4]float32

func (a *look) distance2(b *look) float32 {
	l, p, q, t := a[0]-b[0], a[1]-b[1], a[2]-b[2], a[3]-b[3]
	return l*l + p*p + q*q + t*t
}

type tie struct {
	to     int32
	weight float32
}

// NewScene analyses a picture, divided by one of the regions.Lattices.
func NewScene(picture *regions.Picture, lattice, threads int) *Scene {
	s := &Scene{Graph: regions.NewGraph(regions.NewMap(picture, lattice, threads)), threads: threads}
	ties := make([]tie, len(s.Links))
	for n, l := range s.Links {
		crossing := l.Contrast * (1 + l.Contrast) / 2
		s.farSteps, s.nearSteps = append(s.farSteps, crossing+0.01*l.Distance), append(s.nearSteps, crossing+0.05*l.Distance)
		ties[n] = tie{l.To, l.Border * raster.Decay(l.Contrast)}
	}
	for k, r := range s.Regions {
		s.looks = append(s.looks, look{r.Colour[0], r.Colour[1], r.Colour[2], 5 * r.Texture})
		s.neighbours = append(s.neighbours, ties[s.First[k]:s.First[k+1]])
	}
	s.findKin()
	return s
}

func (s *Scene) apart2(a, b int) float32 {
	dx, dy := s.Regions[a].X-s.Regions[b].X, s.Regions[a].Y-s.Regions[b].Y
	return dx*dx + dy*dy
}

// findKin compares each region with a third of the others, which is enough for an average.
func (s *Scene) findKin() {
	const lookSpread, reach, negligible = 4, 80, 4
	s.kin = make([][]tie, len(s.Regions))
	parallel.Rows(len(s.Regions), s.threads, func(from, to int) {
		var ties []tie
		for k := from; k < to; k++ {
			ties = ties[:0]
			for other := k % 3; other < len(s.Regions); other += 3 {
				d := s.looks[k].distance2(&s.looks[other])*(0.5/lookSpread/lookSpread) + s.apart2(k, other)*(0.5/reach/reach)
				if d < negligible {
					ties = append(ties, tie{int32(other), raster.Decay(d) * s.Regions[other].Area / 20})
				}
			}
			s.kin[k] = append(s.kin[k], ties...)
		}
	})
}

// average is the mean of v over each region's ties, nearer 0 where they are weak.
func average(v Values, ties [][]tie, damping float32) Values {
	return v.each(func(k int, _ float32) float32 {
		sum, total := float32(0), damping
		for _, t := range ties[k] {
			sum += t.weight * v[t.to]
			total += t.weight
		}
		return sum / total
	})
}

// reach returns the geodesic distance from the regions with a positive seed,
// each of which starts at its handicap.
func (s *Scene) reach(seeds Values, steps []float32, handicap func(region int, seed float32) float32) Values {
	distance := seeds.each(func(k int, seed float32) float32 {
		if seed > 0 {
			return max(handicap(k, seed), 0)
		}
		return regions.Unreached
	})
	s.Distances(distance, steps)
	return distance
}
