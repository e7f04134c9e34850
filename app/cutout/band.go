package cutout

import (
	"context"
	"image"
	"math"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/parallel"
)

// A band is the unpainted pixels of a trimap, whose alpha is to be found.
type band struct {
	photo   pixelBuffer
	cover   ndimage.Image
	painted []uint8
	pixels  []int
}

// solveBand mattes every unpainted pixel. Each first takes the pair of sure
// colours that explains it best; those guesses are then smoothed along the
// image's own structure by the matting Laplacian of Levin, Lischinski and Weiss.
func solveBand(ctx context.Context, out pixelBuffer, cover ndimage.Image, photo pixelBuffer, painted []uint8) {
	b := band{photo: photo, cover: cover, painted: painted}
	for i, label := range painted {
		if label == 0 {
			b.pixels = append(b.pixels, i)
		}
	}
	guesses := make([]guess, len(b.pixels))
	parallel.Rows(len(b.pixels), 0, func(from, to int) {
		for n := from; n < to && ctx.Err() == nil; n++ {
			guesses[n] = b.guessAt(b.pixels[n])
		}
	})
	b.smooth(ctx, guesses)

	for n, i := range b.pixels {
		const grain = 0.03 // of the photo, which must leave neither haze nor holes
		cover.Values[i] = ramp(cover.Values[i], grain, 1-grain)
		if cover.Values[i] < 1 {
			out.setColour(i, ownColour(photo.colour(i), photo.colour(guesses[n].front), photo.colour(guesses[n].back), float64(cover.Values[i])))
		}
	}
}

type guess struct {
	alpha, trust float32
	front, back  int // the pixels with those colours
}

// A sample is the first painted pixel along a ray.
type sample struct {
	pixel    int
	distance float64
}

func (b band) samplesAround(i int) (fronts, backs []sample) {
	const rays, strideGrowth = 8, 1.08
	x, y := i%b.cover.Width(), i/b.cover.Width()
	turn := float64(x%3+3*(y%3)) / 9 // neighbours look in other directions
	for ray := range rays {
		dy, dx := math.Sincos(2 * math.Pi * (float64(ray) + turn) / rays)
		for d := 1.0; ; d = max(d+1, d*strideGrowth) {
			at := image.Pt(x+int(math.Round(d*dx)), y+int(math.Round(d*dy)))
			if !at.In(b.photo.rect) {
				break
			}
			j := b.photo.index(at.X, at.Y)
			if b.painted[j] == 0 {
				continue
			}
			if b.cover.Values[j] == 1 {
				fronts = append(fronts, sample{j, d})
			} else {
				backs = append(backs, sample{j, d})
			}
			break
		}
	}
	return fronts, backs
}

// guessAt falls back on the min-cut, which it also prefers among pairs that fit alike.
func (b band) guessAt(i int) guess {
	const noise, perPixel, againstCut, leastTrust = 6.0, 0.03, 6.0, 0.02
	seen, cut := b.photo.colour(i), float64(b.cover.Values[i])
	best, least := guess{alpha: float32(cut), trust: leastTrust, front: i, back: i}, math.Inf(1)
	fronts, backs := b.samplesAround(i)
	for _, f := range fronts {
		for _, k := range backs {
			back := b.photo.colour(k.pixel)
			axis, offset := b.photo.colour(f.pixel).minus(back), seen.minus(back)
			contrast := axis.dot(axis) + 1e-9
			alpha := min(max(offset.dot(axis)/contrast, 0), 1)
			astray := math.Sqrt(max(offset.dot(offset)-2*alpha*offset.dot(axis)+alpha*alpha*contrast, 0))
			price := astray + perPixel*(f.distance+k.distance) + againstCut*math.Abs(alpha-cut)
			if price < least {
				fit := contrast / (contrast + 16*(astray+noise)*(astray+noise))
				best, least = guess{float32(cut + min(2*fit, 1)*(alpha-cut)), float32(max(fit*fit, leastTrust)), f.pixel, k.pixel}, price
			}
		}
	}
	return best
}

// smooth solves (L + T)α = T·guess by conjugate gradients, where T is each guess's trust.
func (b band) smooth(ctx context.Context, guesses []guess) {
	const iterations, weight = 40, 0.3
	l := b.newLaplacian()
	for n, i := range b.pixels {
		b.cover.Values[i] = guesses[n].alpha
	}
	product, direction := make([]float32, len(b.painted)), make([]float32, len(b.painted))
	residual, size := make([]float32, len(b.pixels)), 0.0
	l.apply(product, b.cover.Values)
	for n, i := range b.pixels {
		residual[n], direction[i] = -product[i], -product[i]
		size += float64(residual[n] * residual[n])
	}

	for k := 0; k < iterations && size > 1e-9 && ctx.Err() == nil; k++ {
		l.apply(product, direction)
		curvature := 0.0
		for n, i := range b.pixels {
			product[i] += weight * guesses[n].trust * direction[i]
			curvature += float64(direction[i] * product[i])
		}
		step, before := float32(size/curvature), size
		size = 0
		for n, i := range b.pixels {
			b.cover.Values[i] += step * direction[i]
			residual[n] -= step * product[i]
			size += float64(residual[n] * residual[n])
		}
		for n, i := range b.pixels {
			direction[i] = residual[n] + float32(size/before)*direction[i]
		}
	}
}
