package main

import (
	"bytes"
	"image"
	_ "image/jpeg"
	_ "image/png"
	"log"
	"os"
	"path/filepath"
	"slices"

	_ "golang.org/x/image/bmp"

	"scribblecut/internal/parallel"
	"scribblecut/internal/safefile"
	"scribblecut/solver/cost/internal/evidence"
	"scribblecut/solver/cost/internal/regions"
)

const boxMargin = 10 // image pixels

// A photo is one benchmark image at the working size. Labels count from 1; 0 is none.
type photo struct {
	*evidence.Scene
	path, name string // of the photo; of its other files
	kind       evidence.Kind
	shape      []bool  // the first label, which a box leaves whole
	scale      float64 // working pixels to an image pixel
	truth      []uint8
	counts     []evidence.Values // for each label, its true pixels in each region
	box        image.Rectangle
	rounds     [][]uint8 // the strokes after 0, 1, … corrections
}

func decode(path string) image.Image {
	data, err := os.ReadFile(path)
	if err != nil {
		log.Fatal(err)
	}
	picture, _, err := image.Decode(bytes.NewReader(data))
	if err != nil {
		log.Fatalf("%s: %v", path, err)
	}
	return picture
}

func indices(path string) []uint8 {
	switch picture := decode(path).(type) {
	case *image.Paletted:
		return picture.Pix
	case *image.Gray:
		return picture.Pix
	}
	log.Fatalf("%s: not an indexed or grey image", path)
	return nil
}

func loadSet(folder string, kind evidence.Kind) []*photo {
	paths, _ := filepath.Glob(filepath.Join(folder, "images", "*"))
	if len(paths) == 0 {
		log.Fatalf("%s: no images", folder)
	}
	photos := make([]*photo, len(paths))
	parallel.Each(len(paths), 0, func(n int) {
		name := safefile.Stem(paths[n]) + ".png"
		photos[n] = newPhoto(decode(paths[n]), indices(filepath.Join(folder, "scribbles", name)),
			indices(filepath.Join(folder, "truth", name)), kind)
		photos[n].path, photos[n].name = paths[n], name
	})
	return photos
}

func newPhoto(picture image.Image, scribbles, truth []uint8, kind evidence.Kind) *photo {
	width, height := picture.Bounds().Dx(), picture.Bounds().Dy()
	small := regions.Shrink(width, height, 3, imageOf(picture).Row, 1)
	w, h := small.Width, small.Height
	p := &photo{Scene: evidence.NewScene(regions.NewPicture(small, 1), 0, 1), kind: kind, scale: float64(w) / float64(width)}
	p.truth = make([]uint8, w*h)
	p.rounds = [][]uint8{make([]uint8, w*h)}
	var number [256]uint8
	for id := 1; id < len(number); id++ {
		if slices.Contains(scribbles, uint8(id)) {
			p.counts = append(p.counts, make(evidence.Values, len(p.Regions)))
			number[id] = uint8(len(p.counts))
		}
	}
	for i := range p.truth {
		p.truth[i] = number[truth[(2*(i/w)+1)*height/(2*h)*width+(2*(i%w)+1)*width/(2*w)]]
		p.shape = append(p.shape, p.truth[i] == 1)
		if p.truth[i] == 1 && kind == evidence.Boxed {
			p.box = p.box.Union(image.Rect(i%w, i/w, i%w+1, i/w+1))
		}
	}
	if kind == evidence.Boxed {
		p.box, scribbles = p.box.Inset(-int(boxMargin*p.scale)).Intersect(image.Rect(0, 0, w, h)), nil
	}
	for i, id := range scribbles {
		if id > 0 {
			p.rounds[0][i/width*h/height*w+i%width*w/width] = number[id]
		}
	}
	for i, label := range p.truth {
		if kind == evidence.Boxed && !image.Pt(i%w, i/w).In(p.box) {
			p.truth[i] = 0 // the box decides these
		} else if label > 0 {
			p.counts[label-1][p.Owner[i]]++
		}
	}
	return p
}

func (p *photo) clues(round int) []evidence.Clue { return p.Clues(p.marks(p.rounds[round])) }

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
