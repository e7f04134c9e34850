package count

import (
	"math"
	"slices"
)

// A texture is what the intensity shows at each cell of a height map's box, smoothed a little.
type texture struct {
	level  []float32
	slope  []float32
	valley []float32 // how much it curves upwards across its most curved direction, or 0
}

func (r *heightMap) textureOf(levels []float32, radius float64) texture {
	const share, least = 0.1, 0.8 // of the radius; in pixels
	blur := max(share*radius, least)
	t := texture{slices.Clone(levels), make([]float32, len(levels)), make([]float32, len(levels))}
	r.box.Blur(t.level, blur, 1)
	width, height := r.box.Size[0], r.box.Size[1]
	for i := range levels {
		x, y := i%width, i/width
		at := func(dx, dy int) float64 {
			return float64(t.level[min(max(y+dy, 0), height-1)*width+min(max(x+dx, 0), width-1)])
		}
		if !r.inside[i] {
			continue
		}
		xx, yy := (at(2, 0)+at(-2, 0)-2*at(0, 0))/4, (at(0, 2)+at(0, -2)-2*at(0, 0))/4
		xy := (at(1, 1) + at(-1, -1) - at(1, -1) - at(-1, 1)) / 4
		t.slope[i] = float32(blur * math.Hypot(at(1, 0)-at(-1, 0), at(0, 1)-at(0, -1)) / 2)
		t.valley[i] = float32(blur * blur * max((xx+yy)/2+math.Hypot((xx-yy)/2, xy), 0))
	}
	return t
}

// A sums adds up some pixels: those of a piece, or those along the contact between two.
type sums struct {
	count                float64
	level, slope, valley float64
	deepest, highest     float64
}

func (t *sums) add(other sums) {
	t.count += other.count
	t.level += other.level
	t.slope += other.slope
	t.valley += other.valley
	t.deepest, t.highest = max(t.deepest, other.deepest), max(t.highest, other.highest)
}

// A piece is a part of a region that may be an object, or a part of one.
type piece struct {
	sums
	x, y, xx, yy, xy float64 // sums over its pixels
	rim              float64 // its pixels beside the background
	reviewed         float64 // its area when the merge rule was last asked about all its neighbours
}

func (p *piece) join(other *piece) {
	p.add(other.sums)
	p.x, p.y, p.rim = p.x+other.x, p.y+other.y, p.rim+other.rim
	p.xx, p.yy, p.xy = p.xx+other.xx, p.yy+other.yy, p.xy+other.xy
}

// shape is 0 and 0 for a disc. An ellipse has no misfit.
func (p *piece) shape() (misfit, elongation float64) {
	const ofOnePixel = 1.0 / 12
	x, y := p.x/p.count, p.y/p.count
	xx, yy, xy := p.xx/p.count-x*x+ofOnePixel, p.yy/p.count-y*y+ofOnePixel, p.xy/p.count-x*y
	spread := math.Sqrt(xx*yy - xy*xy)
	return 1 - p.count/(4*math.Pi*spread), math.Sqrt(max(math.Log((xx+yy)/2/spread), 0))
}

// The number of things that the MLP knows of two pieces that touch, and the places of two of them.
const (
	Features    = 24
	AreaFeature = 0  // the logarithm of the smaller piece's area, over the usual one
	RiseFeature = 16 // from 0 to 1, as the lower local maximum rises above the saddle
)

// featuresOf describes two pieces and their contact, whatever the objects' size and contrast. Changing any needs make fit.
func featuresOf(small, large *piece, contact sums, radius float64) []float32 {
	const faint, shallow, largest = 0.1, 0.5, 3
	if small.count > large.count {
		small, large = large, small
	}
	both := *small
	both.join(large)

	var features []float32
	add := func(values ...float64) {
		for _, v := range values {
			features = append(features, float32(v))
		}
	}
	for _, p := range []*piece{small, large, &both} {
		misfit, elongation := p.shape()
		add(min(math.Log(p.count/(math.Pi*radius*radius)), largest), 10*misfit, elongation)
	}
	for _, p := range []*piece{small, large} {
		add(contact.deepest/max(p.deepest, shallow), min(p.deepest/radius, largest), p.rim/(p.rim+contact.count))
	}
	rise := min(small.highest, large.highest) - contact.highest
	add(min(contact.count/math.Sqrt(small.count), 2*largest), math.Tanh(3*rise/radius), min(math.Log(radius)-2, 1))

	first, second := small.level/small.count, large.level/large.count
	contrast := max(min(first, second), faint)
	add(math.Tanh(3*(1-contact.level/contact.count/contrast)), math.Tanh(3*math.Abs(first-second)/contrast))
	for _, t := range []sums{contact, both.sums} {
		add(math.Tanh(8*t.slope/t.count/contrast), math.Tanh(12*t.valley/t.count/contrast))
	}
	return features
}
