package cost

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/solver/cost/internal/raster"
	"scribblecut/solver/cost/internal/regions"
)

// Phases makes the costs of classical multi-phase segmentation, which needs no
// strokes: C_i = |f − m_i| and w = 1. For colours, |·| is the root mean square
// over the channels.
type Phases struct {
	picture Image
	small   raster.Pixels // all slices, as one image
	threads int
}

// NewPhases prepares an image on this many threads, or all for 0.
func NewPhases(picture Image, threads int) *Phases {
	flat := picture.source()
	flat.Grid = ndimage.Flat(flat.Width(), flat.Rows())
	return &Phases{picture, regions.Shrink(flat, threads), threads}
}

// WithMeans returns the Source whose Maps are those for some means.
func (p *Phases) WithMeans(means [][3]float32) Source { return phasesWithMeans{p, means} }

type phasesWithMeans struct {
	phases *Phases
	means  [][3]float32
}

func (p phasesWithMeans) Maps(marks Marks, _ Options) (*Maps, error) {
	return p.phases.Maps(marks, p.means)
}

func colourAt(row []float32, x, channels int) [3]float32 {
	if channels == 1 {
		return [3]float32{row[x], row[x], row[x]}
	}
	return [3]float32(row[3*x:])
}

func byBrightness(a, b [3]float32) int { return cmp.Compare(a[0]+a[1]+a[2], b[0]+b[1]+b[2]) }

// Means finds n mean colours by k-means, the darkest first.
func (p *Phases) Means(n int) [][3]float32 {
	var samples, means [][3]float32
	for i := 0; i < p.small.Width*p.small.Height; i += 13 {
		samples = append(samples, colourAt(p.small.Values, i, p.small.Channels))
	}
	// Each new mean starts where it takes most error away, which is repeatable
	// and finds a small phase beside a large one.
	errors := slices.Repeat([]float32{3}, len(samples))
	for range n {
		best, bestGain := samples[0], float32(0)
		for k := 0; k < len(samples); k += 1 + len(samples)/150 {
			var gain float32
			for i := range samples {
				gain += max(errors[i]-raster.Distance2(&samples[i], &samples[k]), 0)
			}
			if gain > bestGain {
				best, bestGain = samples[k], gain
			}
		}
		means = append(means, best)
		for i := range samples {
			errors[i] = min(errors[i], raster.Distance2(&samples[i], &best))
		}
	}
	for range 25 {
		moveMeans(means, samples)
	}
	slices.SortFunc(means, byBrightness)
	return means
}

func moveMeans(means, samples [][3]float32) {
	sums := make([][4]float32, len(means))
	for i := range samples {
		nearest := 0
		for k := range means {
			if raster.Distance2(&samples[i], &means[k]) < raster.Distance2(&samples[i], &means[nearest]) {
				nearest = k
			}
		}
		for c, v := range [4]float32{samples[i][0], samples[i][1], samples[i][2], 1} {
			sums[nearest][c] += v
		}
	}
	for k, sum := range sums {
		if sum[3] > 0 {
			means[k] = [3]float32{sum[0] / sum[3], sum[1] / sum[3], sum[2] / sum[3]}
		}
	}
}

// Maps gives label i the mean colour means[i]. A further label takes the mean
// under its strokes. Marked pixels keep their label.
func (p *Phases) Maps(marks Marks, means [][3]float32) (*Maps, error) {
	if err := marks.validate(p.picture.grid()); err != nil {
		return nil, err
	} else if len(means) > marks.Labels {
		return nil, fmt.Errorf("there are %d means for %d labels", len(means), marks.Labels)
	}
	for means = slices.Clone(means); len(means) < marks.Labels; {
		means = append(means, p.meanUnder(marks.Runs, len(means)))
	}
	return &Maps{picture: p.picture, marks: marks, threads: p.threads, render: func(_ context.Context, costs canvas) []float32 {
		at, scale := p.pixelsFor(costs), float32(p.picture.Width)/float32(costs.Width())
		costs.paint(func() painter {
			pixels := make([]float32, at.Width*at.Channels)
			return func(run ndimage.Run, rows [][]float32) {
				at.Row(run.Y, pixels)
				for x := range at.Width {
					colour := colourAt(pixels, x, at.Channels)
					for l := range means {
						rows[l][x] = scale * raster.Sqrt(raster.Distance2(&colour, &means[l])/3)
					}
				}
			}
		})
		return nil
	}}, nil
}

func (p *Phases) pixelsFor(costs canvas) Image {
	switch source := p.picture.source(); {
	case !costs.preview:
		return p.picture
	case p.picture.Depth > 1:
		values := source.Resample(source.Bounds(), costs.Size, p.threads)
		return imageOf(raster.Pixels{Width: costs.Width(), Height: costs.Rows(), Channels: source.Channels, Values: values})
	}
	return imageOf(p.small)
}

func (p *Phases) meanUnder(runs []Run, label int) [3]float32 {
	var samples [][3]float32
	for _, r := range runs {
		for x := r.From; x < r.To && int(r.Label) == label; x += 4 {
			row := p.small.Row(r.Y * p.small.Height / p.picture.grid().Rows())
			samples = append(samples, colourAt(row, x*p.small.Width/p.picture.Width, p.small.Channels))
		}
	}
	mean := make([][3]float32, 1)
	moveMeans(mean, samples)
	return mean[0]
}
