// Package evidence scores each label for each region of an image.
//
// A score is a weighted sum of features, such as colour likeness or geodesic
// distance to the strokes; docs/costs.md lists them. The weights in fitted.go
// come from make fit. Lengths are in working pixels, colours in Lab units.
package evidence

import (
	"scribblecut/solver/cost/internal/pairs"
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
	out := make(Values, len(v))
	for k, value := range v {
		out[k] = raster.Log(min(value, most) + floor)
	}
	return out
}

// A Scene is the region graph with what the features need from the image alone.
type Scene struct {
	*regions.Graph
	threads int

	points         *pairs.Set
	subsets        [subsets]subset
	farSteps       []float32  // link costs that let a stroke reach across an even area
	nearSteps      []float32  // link costs that keep it close
	affinities     []affinity // one for each link, weaker across an outline
	affinityTotals Values
}

// NewScene analyses a picture, divided by one of the regions.Lattices.
func NewScene(picture *regions.Picture, lattice, threads int) *Scene {
	const textureWeight = 5
	s := &Scene{Graph: regions.NewGraph(regions.NewMap(picture, lattice, threads)), threads: threads}
	s.farSteps, s.nearSteps, s.affinities = make([]float32, len(s.Links)), make([]float32, len(s.Links)), make([]affinity, len(s.Links))
	for n, l := range s.Links {
		crossing := l.Contrast * (1 + l.Contrast) / 2
		s.farSteps[n], s.nearSteps[n] = crossing+0.01*l.Distance, crossing+0.05*l.Distance
		s.affinities[n] = affinity{l.To, l.Border * raster.Decay(l.Contrast)}
	}
	s.affinityTotals = make(Values, len(s.Regions))
	for k := range s.Regions {
		for _, t := range s.affinities[s.First[k]:s.First[k+1]] {
			s.affinityTotals[k] += t.weight
		}
	}
	s.points = pairs.NewSet(len(s.Regions), func(k int) pairs.Point {
		r := &s.Regions[k]
		return pairs.Point{r.Colour[0], r.Colour[1], r.Colour[2], textureWeight * r.Texture, r.X, r.Y}
	})
	s.findSubsets()
	return s
}

func (s *Scene) apart2(a, b int) float32 {
	dx, dy := s.Regions[a].X-s.Regions[b].X, s.Regions[a].Y-s.Regions[b].Y
	return dx*dx + dy*dy
}

// reach returns the geodesic distance from the regions with a positive seed,
// each of which starts at its handicap. It goes no further than most.
func (s *Scene) reach(seeds Values, steps []float32, most float32, handicap func(region int, seed float32) float32) Values {
	distance := seeds.each(func(k int, seed float32) float32 {
		if seed > 0 {
			return max(handicap(k, seed), 0)
		}
		return regions.Unreached
	})
	s.Distances(distance, steps, most)
	return distance
}
