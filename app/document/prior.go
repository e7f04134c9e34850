package document

import (
	"bytes"
	"image"
	"image/png"
	"maps"
	"slices"
	"sync"
)

// A Plane is a grey picture of any size, to be stretched over an image. It never changes.
type Plane struct {
	*image.Gray

	// PNG encodes it only once, since every autosave needs it.
	PNG func() ([]byte, error)
}

// NewPlane takes over a picture whose rows follow each other without gaps.
func NewPlane(picture *image.Gray) *Plane {
	return &Plane{picture, sync.OnceValues(func() ([]byte, error) {
		var file bytes.Buffer
		err := (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&file, picture)
		return file.Bytes(), err
	})}
}

// A Prior is what another tool believes about a page. It has either a map or probabilities, and never changes.
type Prior struct {
	Map           *Plane           // each pixel's label, or 0 for no opinion
	Probabilities map[uint8]*Plane // by label, with 255 for certain; of one label alone, the rest is background

	labels []uint8
}

// NewMapPrior returns the prior for a label map.
func NewMapPrior(labels *Plane) *Prior {
	var present [256]bool
	for _, id := range labels.Pix {
		present[id] = true
	}
	p := &Prior{Map: labels}
	for id := 1; id < len(present); id++ {
		if present[id] {
			p.labels = append(p.labels, uint8(id))
		}
	}
	return p
}

// NewSoftPrior returns the prior for some labels' probabilities.
func NewSoftPrior(probabilities map[uint8]*Plane) *Prior {
	return &Prior{Probabilities: probabilities, labels: slices.Sorted(maps.Keys(probabilities))}
}

// Labels lists those that the prior speaks of, in rising order. The prior may be nil.
func (p *Prior) Labels() []uint8 {
	if p == nil {
		return nil
	}
	return slices.Clone(p.labels)
}

// renumbered gives labels other numbers. A label that becomes 0 is dropped, and in a map becomes background.
func (p *Prior) renumbered(numbers map[uint8]uint8) *Prior {
	table := renumbering(numbers)
	if !slices.ContainsFunc(p.Labels(), func(id uint8) bool { return table[id] != id }) {
		return p
	}
	if p.Map != nil {
		changed := image.NewGray(p.Map.Rect)
		for i, id := range p.Map.Pix {
			changed.Pix[i] = table[id]
			if id != 0 && table[id] == 0 {
				changed.Pix[i] = Background
			}
		}
		return NewMapPrior(NewPlane(changed))
	}

	kept := map[uint8]*Plane{}
	for id, plane := range p.Probabilities {
		if table[id] != 0 {
			kept[table[id]] = plane
		}
	}
	if len(kept) == 0 {
		return nil
	}
	return NewSoftPrior(kept)
}

func renumbering(numbers map[uint8]uint8) (table [256]uint8) {
	for id := range table {
		table[id] = uint8(id)
	}
	for from, to := range numbers {
		table[from] = to
	}
	return table
}

// A Recognition is where a network sees an object on a page. It never changes.
type Recognition struct {
	Whole   *Plane
	CloseUp *Plane          // may be nil
	Area    image.Rectangle // of the close-up
}
