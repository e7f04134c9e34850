package evidence

import (
	"image"
	"slices"

	"scribblecut/internal/parallel"
	"scribblecut/internal/vector"
	"scribblecut/solver/cost/internal/raster"
)

// Marks are the user's marks at the working size.
type Marks struct {
	Painted    []Values        // for each label, its stroke pixels in each region
	Background int             // the background's label, or −1
	Box        image.Rectangle // round the object, or empty
}

// strokes is one label's strokes as the regions see them.
type strokes struct {
	seeds        Values // how fully a region is painted, 0 to 1
	strokeWeight Values // how far its stroke speaks for the whole label, 0 to 1
	marked       []int  // the regions with a seed

	alike, alikeNearby Values // density of the strokes' appearances at each region's appearance
	distance           Values // to the nearest stroke; a dab counts as further away
}

// dabDistance is how much further away a stroke of no weight counts.
const dabDistance = 120

// seeds says how fully each label's strokes cover each region, leaving out
// slips of the hand: the short part of a stroke that has crossed an outline
// into what looks like another label. Its pixels stay pinned all the same.
func (s *Scene) seeds(painted []Values) []Values {
	const enoughPixels, longestSlip = 8, 18
	const foreign, typical = 0.3, 0.8 // a label's share of an appearance
	seeds, appearances := make([]Values, len(painted)), make([]appearanceSamples, len(painted))
	for l := range painted {
		seeds[l] = painted[l].each(func(_ int, pixels float32) float32 { return min(pixels/enoughPixels, 1) })
		appearances[l] = s.sample(seeds[l])
	}
	parallel.Each(len(seeds), s.threads, func(l int) {
		marked, share := nonZero(seeds[l]), make(Values, len(s.Regions))
		points := s.points.Subset(marked)
		own, rivals := points.Density(appearances[l].Set, appearances[l].weights), make([]float32, len(marked))
		for other, samples := range appearances {
			if other != l {
				vector.Max(rivals, rivals, points.Density(samples.Set, samples.weights))
			}
		}
		for n, k := range marked {
			share[k] = own[n] / (own[n] + rivals[n])
		}
		for _, k := range marked {
			typicalNearby := func(j int) bool { return share[j] > typical && s.apart2(k, j) < longestSlip*longestSlip }
			if share[k] < foreign && slices.ContainsFunc(marked, typicalNearby) {
				seeds[l][k] = 0
			}
		}
	})
	return seeds
}

func (s *Scene) readStrokes(seeds Values) *strokes {
	t := &strokes{seeds: seeds}
	t.marked, t.strokeWeight = nonZero(t.seeds), s.strokeWeight(t.seeds)
	t.alike = s.density(t.seeds.each(func(k int, seed float32) float32 { return seed * t.strokeWeight[k] }))
	const usualSeeds, furthest = 30, 400
	t.alikeNearby = s.points.DensityNearby(s.points.Subset(t.marked), gather(t.marked, func(k int) float32 { return seeds[k] / usualSeeds }))
	t.distance = s.distanceTo(t.marked, furthest, func(k int) float32 { return dabDistance * (1 - t.strokeWeight[k]) })
	return t
}

func nonZero(v Values) (regions []int) {
	for k, value := range v {
		if value > 0 {
			regions = append(regions, k)
		}
	}
	return regions
}

// strokeWeight tells dabs from strokes by their extent. A dab beside longer
// strokes of its label is a correction: it should mend its own place, and not
// change what the label looks like everywhere else.
func (s *Scene) strokeWeight(seeds Values) Values {
	const fullExtent = 50
	extent, longest := make(Values, len(seeds)), float32(1)
	for _, first := range nonZero(seeds) {
		if extent[first] > 0 {
			continue
		}
		stroke := []int32{int32(first)}
		extent[first] = 1
		var bounds image.Rectangle
		for n := 0; n < len(stroke); n++ {
			r := s.Regions[stroke[n]]
			bounds = bounds.Union(image.Rect(int(r.X), int(r.Y), int(r.X)+1, int(r.Y)+1))
			for _, l := range s.Around(int(stroke[n])) {
				if seeds[l.To] > 0 && extent[l.To] == 0 {
					extent[l.To], stroke = 1, append(stroke, l.To)
				}
			}
		}
		size := 3 + raster.Sqrt(float32(bounds.Dx()*bounds.Dx()+bounds.Dy()*bounds.Dy()))
		for _, k := range stroke {
			extent[k], longest = size, max(longest, size)
		}
	}
	return extent.each(func(_ int, size float32) float32 {
		share := min(size/min(longest, fullExtent), 1)
		return share * share
	})
}
