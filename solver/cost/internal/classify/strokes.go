package classify

import (
	"context"
	"math"
	"slices"

	"scribblecut/internal/ndimage"
)

// A Stroke is samples of one label that belong together, and so are left out together in validation.
type Stroke struct {
	Label   uint8
	Samples [][]float32
	places  []int // of the samples in the picture; nil if they are from another
}

// Strokes samples each connected stroke. A short one gets more than its share, so that a correction counts beside any amount of paint.
func (p *Picture) Strokes(ctx context.Context, runs []ndimage.LabelRun) (strokes []Stroke) {
	const samplesPerLabel, sizePower = 400, 0.4
	byLabel := make([][]ndimage.Run, math.MaxUint8+1)
	for _, r := range runs {
		byLabel[r.Label] = append(byLabel[r.Label], r.Run())
	}
	for label, own := range byLabel {
		parts, total := thinned(ndimage.Join(ndimage.InReadingOrder(own), func(int, int) bool { return true }), mostSamples), 0.0
		say := func(part ndimage.Region) float64 { return math.Pow(float64(part.Area), sizePower) }
		for _, part := range parts {
			total += say(part)
		}
		for _, part := range parts {
			count := int(math.Ceil(samplesPerLabel * say(part) / total))
			strokes = append(strokes, Stroke{Label: uint8(label), places: evenlyOver(part, count, p.Width)})
		}
	}

	var places []int
	for _, s := range strokes {
		places = append(places, s.places...)
	}
	samples := p.featuresAt(ctx, places)
	for k, s := range strokes {
		strokes[k].Samples, samples = samples[:len(s.places)], samples[len(s.places):]
	}
	return strokes
}

// evenlyOver lists so many of a region's pixels. If it has fewer, they repeat.
func evenlyOver(region ndimage.Region, count, width int) (places []int) {
	passed := 0
	for _, r := range region.Runs {
		for {
			x := r.From + len(places)*region.Area/count - passed
			if x >= r.To {
				break
			}
			places = append(places, r.Y*width+x)
		}
		passed += r.To - r.From
	}
	return places
}

// SamplesOf gathers strokes by label.
func SamplesOf(strokes []Stroke) Samples {
	samples := Samples{}
	for _, s := range strokes {
		samples[s.Label] = append(samples[s.Label], s.Samples...)
	}
	return samples
}

// AsStrokes cuts each label's samples, which are stored stroke after stroke, into a few parts.
func (s Samples) AsStrokes() (strokes []Stroke) {
	for label := range math.MaxUint8 + 1 {
		samples := s[uint8(label)]
		for part := range slices.Chunk(samples, max((len(samples)+folds-1)/folds, 1)) {
			strokes = append(strokes, Stroke{Label: uint8(label), Samples: part})
		}
	}
	return strokes
}

// featuresAt returns a sample for each of some pixels.
func (p *Picture) featuresAt(ctx context.Context, places []int) [][]float32 {
	samples, wanted := make([][]float32, len(places)), make([][]int, len(p.tiles))
	for n, place := range places {
		k := p.tileAt(place%p.Width, place/p.Width)
		samples[n], wanted[k] = make([]float32, p.featureCount()), append(wanted[k], n)
	}
	p.eachTile(ctx, func(k int, d *scratchPool) {
		if wanted[k] == nil {
			return
		}
		features, width := p.featuresOf(k, d), p.tiles[k].Dx()
		for _, n := range wanted[k] {
			x, y := places[n]%p.Width%tileWidth, places[n]/p.Width%p.Height%tileHeight
			for f := range samples[n] {
				samples[n][f] = float32(features[(y*len(samples[n])+f)*width+x]) / packing
			}
		}
	})
	return samples
}

// survey samples a few tiles all over the picture, whatever is painted.
func (p *Picture) survey(ctx context.Context) [][]float32 {
	const mostTiles, samples = 24, 1024
	const goldenRatio = 0.6180339887 // its multiples spread evenly, with no period
	tiles, area := thinned(p.tiles, mostTiles), 0
	for _, t := range tiles {
		area += t.Dx() * t.Dy()
	}
	var places []int
	for _, t := range tiles {
		count := samples*t.Dx()*t.Dy()/area + 1
		for k := range count {
			_, across := math.Modf(float64(k) * goldenRatio)
			places = append(places, (t.z*p.Height+t.Min.Y+k*t.Dy()/count)*p.Width+t.Min.X+int(across*float64(t.Dx())))
		}
	}
	return p.featuresAt(ctx, places)
}

func (p *Picture) tileAt(x, row int) int {
	across, down := (p.Width+tileWidth-1)/tileWidth, (p.Height+tileHeight-1)/tileHeight
	return (row/p.Height*down+row%p.Height/tileHeight)*across + x/tileWidth
}
