package main

import (
	"image"
	_ "image/jpeg"
	_ "image/png"
	"slices"

	_ "golang.org/x/image/bmp"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/parallel"
	"scribblecut/solver/cost/internal/evidence"
	"scribblecut/solver/cost/internal/regions"
)

const boxMargin = 10 // image pixels

// A photo is one benchmark image at the working size. Labels count from 1; 0 is none.
type photo struct {
	*evidence.Scene
	full   labelled
	grid   ndimage.Grid
	kind   evidence.Kind
	shape  []bool  // the first label, which a box leaves whole
	scale  float64 // working pixels to an image pixel
	truth  []uint8
	counts []evidence.Values // for each label, its true pixels in each region
	box    image.Rectangle
	rounds [][]uint8 // the strokes after 0, 1, … corrections
}

func photosOf(set []labelled, kind evidence.Kind) []*photo {
	photos := make([]*photo, len(set))
	parallel.Each(len(set), 0, func(n int) { photos[n] = newPhoto(set[n], kind) })
	return photos
}

func newPhoto(full labelled, kind evidence.Kind) *photo {
	small := regions.Shrink(ndimage.Source{Grid: full.Grid(), Channels: full.Source.Channels, Row: full.Source.Row}, 1)
	p := &photo{Scene: evidence.NewScene(regions.NewPicture(small, 1), 0, 1), full: full, kind: kind}
	p.grid, p.scale = ndimage.Flat(small.Width, small.Height), float64(small.Width)/float64(full.Source.Width)
	var number [256]uint8
	for k, id := range full.Scribbles.Used() {
		p.counts = append(p.counts, make(evidence.Values, len(p.Regions)))
		number[id] = uint8(k + 1)
	}

	fullGrid, strokes := full.Grid(), make([]uint8, p.grid.Cells())
	for i := range p.grid.Cells() {
		p.truth = append(p.truth, number[full.truth[fullGrid.Index(p.grid.Nearest(fullGrid, p.grid.Place(i)))]])
		p.shape = append(p.shape, p.truth[i] == object)
	}
	for i, id := range full.strokes {
		if id > 0 && kind != evidence.Boxed {
			strokes[p.grid.Index(fullGrid.Nearest(p.grid, fullGrid.Place(i)))] = number[id]
		}
	}
	p.rounds = [][]uint8{strokes}
	if kind == evidence.Boxed {
		p.box = boxAround(p.truth, p.grid, int(boxMargin*p.scale))
	}

	for i, label := range p.truth {
		if kind == evidence.Boxed && !image.Pt(i%p.Width, i/p.Width).In(p.box) {
			p.truth[i] = 0 // the box decides these
		} else if label > 0 {
			p.counts[label-1][p.Owner[i]]++
		}
	}
	return p
}

// correct makes the training strokes, one dab a round.
func (p *photo) correct(weights evidence.Weights) {
	p.rounds = p.rounds[:1]
	for round := range corrections {
		best, labels := winners(p.Weigh(p.features(round), weights)), make([]uint8, len(p.Owner))
		for i, region := range p.Owner {
			labels[i] = best[region]
		}
		p.rounds = append(p.rounds, p.dabbed(labels, p.rounds[round]))
	}
}

func (p *photo) dabbed(labels, strokes []uint8) []uint8 {
	return withDab(p.grid, p.truth, labels, strokes, dabRadius*p.scale)
}

func (p *photo) features(round int) []evidence.Feature { return p.Features(p.marks(p.rounds[round])) }

func (p *photo) marks(strokes []uint8) evidence.Marks {
	m := evidence.Marks{Background: 1, Box: p.box}
	if p.kind == evidence.Parts {
		m.Background = -1
	}
	for range p.counts {
		m.Painted = append(m.Painted, make(evidence.Values, len(p.Regions)))
	}
	for i, label := range strokes {
		if label > 0 {
			m.Painted[label-1][p.Owner[i]]++
		}
	}
	return m
}

// winners returns each region's best label.
func winners(scores []evidence.Values) []uint8 {
	best := slices.Repeat([]uint8{1}, len(scores[0]))
	for l, values := range scores {
		for k, v := range values {
			if v > scores[best[k]-1][k] {
				best[k] = uint8(l + 1)
			}
		}
	}
	return best
}

// accuracy is the object's IoU, or for parts the mean Dice.
func (p *photo) accuracy(labels []uint8) float64 {
	var sum, scored float64
	for l, counts := range p.counts {
		var both, actual, found float64
		for k, count := range counts {
			actual += float64(count)
			if int(labels[k]) == l+1 {
				both += float64(count)
				for _, other := range p.counts {
					found += float64(other[k])
				}
			}
		}
		if p.kind != evidence.Parts {
			return both / (actual + found - both)
		} else if actual > 0 {
			sum, scored = sum+2*both/(actual+found), scored+1
		}
	}
	return sum / scored
}
