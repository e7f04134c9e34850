// Package prior reads what other tools believe about an image: masks, label maps
// and probabilities. docs/priors.md says how each is told from the others.
package prior

import (
	"bytes"
	"fmt"
	"image"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/internal/npy"
	"scribblecut/internal/safefile"
)

const arrayExtension = ".npy"

// Extensions lists the endings of the files that can be read.
func Extensions() []string { return append(imageio.Extensions(), arrayExtension) }

// HasName reports whether a file in a folder may be a prior.
func HasName(name string) bool {
	return imageio.HasImageName(name) || strings.EqualFold(filepath.Ext(name), arrayExtension)
}

// A Meaning is what the numbers in a mask stand for.
type Meaning string

// The meanings. The zero value leaves it to the mask's looks.
const (
	Classes Meaning = "classes"
	Objects Meaning = "objects"
)

// A Reading is a state with what a file has added.
type Reading struct {
	document.State
	Meaning   Meaning // empty for a mask or probabilities
	Ambiguous bool    // the file could have the other meaning too
	Count     int     // of its classes or objects
	Note      string  // what was assumed, if anything
}

// A mask is a file's content: probabilities, or one number for each pixel.
type mask struct {
	soft   *document.Prior
	values valueMap

	deep    bool                          // it is a picture of more than 8 bits
	classes map[int]func(*document.Label) // what the file says of each number's label
}

// Into gives a state the prior or the objects in a file, with the labels that they need. Its errors name the file.
func Into(state document.State, path string, meaning Meaning) (r Reading, err error) {
	if !state.Source.IsVolume() {
		m, err := open(path, state.Source.Size())
		if err != nil {
			return Reading{State: state}, err
		}
		r, err = m.into(state, path, meaning)
		return r, safefile.Named(path, err)
	}

	aligned, err := imageio.ReadOnto(state.Source.Image, path)
	if err != nil {
		return Reading{State: state}, err
	}
	if aligned.Segments != nil {
		state, err = withSegments(state, aligned)
		return Reading{State: state, Meaning: Objects, Note: aligned.Note}, safefile.Named(path, err)
	}
	m, err := fromPlanes(slices.Concat(aligned.Planes...), state.Source.Size(), len(aligned.Planes), len(aligned.Planes[0]), 1)
	if err == nil {
		r, err = m.into(state, path, meaning)
	}
	r.Note = aligned.Note
	return r, safefile.Named(path, err)
}

func (m mask) into(state document.State, path string, meaning Meaning) (r Reading, err error) {
	if m.soft == nil {
		if r, isNumbered, err := m.numberedInto(state, path, meaning); isNumbered {
			return r, err
		}
		m.soft = m.values.probabilities()
	}
	return Reading{State: withPrior(state, m.soft)}, nil
}

func withPrior(state document.State, p *document.Prior) document.State {
	state.Prior = p
	state.Legend = state.Including(p.Labels()...)
	return state
}

func open(path string, size image.Point) (mask, error) {
	return safefile.Open(path, func(content safefile.Content) (mask, error) { return read(content, size) })
}

func read(content safefile.Content, size image.Point) (mask, error) {
	head := safefile.Head(content, len(npy.Magic))
	if string(head) == npy.Magic || bytes.HasPrefix(head, []byte("PK")) {
		array, err := npy.ReadNumbers(content)
		if err != nil {
			return mask{}, err
		}
		return fromArray(array, size)
	}

	data, err := imageio.Load(content)
	if err != nil {
		return mask{}, err
	}
	picture, err := imageio.Decode(data, 1)
	if err != nil {
		return mask{}, err
	}
	if !sameShape(picture.Size(), size) {
		return mask{}, fmt.Errorf("the prior is %d×%d, which is not the shape of the image, %d×%d", picture.Width, picture.Height, size.X, size.Y)
	}
	return fromImage(picture)
}

// sameShape allows for each side having been rounded, and for a little more.
func sameShape(a, b image.Point) bool {
	const slack = 0.01
	rounding := 1/float64(min(a.X, a.Y)) + 1/float64(min(b.X, b.Y))
	return math.Abs(math.Log(float64(a.X)*float64(b.Y)/float64(a.Y)/float64(b.X))) <= slack+rounding/2
}
