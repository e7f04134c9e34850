package evidence

import (
	"image"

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
	seeds     Values // how fully a region is painted, 0 to 1
	authority Values // how far its stroke speaks for the whole label, 0 to 1
	marked    []int  // the regions with a seed

	alike, alikeNearby Values // density of the strokes' looks at each region's look
	distance           Values // to the nearest stroke; a dab counts as further away
}

// dabDistance is how much further away a stroke of no authority counts.
const dabDistance = 120

func (s *Scene) readStrokes(painted Values) *strokes {
	const enoughPixels = 8
	t := &strokes{seeds: painted.each(func(_ int, pixels float32) float32 { return min(pixels/enoughPixels, 1) })}
	t.marked, t.authority = nonZero(t.seeds), s.authority(t.seeds)
	t.alike = s.density(t.seeds.each(func(k int, seed float32) float32 { return seed * t.authority[k] }))
	t.alikeNearby, t.distance = make(Values, len(painted)), make(Values, len(painted))
	for k := range painted {
		const lookSpread, reach, furthest = 3, 40, 400
		sum, nearest := float32(0), float32(furthest)
		for _, j := range t.marked {
			apart2 := s.apart2(k, j)
			unlike, far := 1+s.looks[k].distance2(&s.looks[j])*(1.0/lookSpread/lookSpread), 1+apart2*(1.0/reach/reach)
			sum += t.seeds[j] / (unlike * unlike * unlike * far * far)
			if d := raster.Sqrt(apart2) + dabDistance*(1-t.authority[j]); d < nearest {
				nearest = d
			}
		}
		t.alikeNearby[k], t.distance[k] = sum/30, nearest
	}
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

// authority tells dabs from strokes by their extent. A dab beside longer
// strokes of its label is a correction: it should mend its own place, and not
// change what the label looks like everywhere else.
func (s *Scene) authority(seeds Values) Values {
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

// density estimates how common each region's look is among weighted samples.
// The kernel's heavy tail still ranks looks that no sample has.
func (s *Scene) density(weights Values) Values {
	const lookSpread, mostSamples = 5, 300
	type sample struct {
		look
		weight float32
	}
	var samples []sample
	marked, total := nonZero(weights), float32(10)
	for n := 0; n < len(marked); n += 1 + len(marked)/mostSamples {
		samples, total = append(samples, sample{s.looks[marked[n]], weights[marked[n]]}), total+weights[marked[n]]
	}
	return weights.each(func(k int, _ float32) (sum float32) {
		own := s.looks[k]
		for n := range samples {
			unlike := 1 + own.distance2(&samples[n].look)*(1.0/lookSpread/lookSpread)
			sum += samples[n].weight / (unlike * unlike * unlike)
		}
		return sum / total
	})
}
