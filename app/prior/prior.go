// Package prior reads what other tools believe about an image: masks, label maps
// and probabilities. docs/formats.md says how each is told from the others.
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
	"scribblecut/solver"
)

const arrayExtension = ".npy"

// Extensions lists the endings of the files that can be read.
func Extensions() []string { return append(imageio.Extensions(), arrayExtension) }

// HasName reports whether a file in a folder may be a prior.
func HasName(name string) bool {
	return imageio.HasImageName(name) || strings.EqualFold(filepath.Ext(name), arrayExtension)
}

// Into gives a state the prior in a file, with the labels that it needs. Its errors name the file.
// A volume that was cropped to a region may have a prior that is whole.
func Into(state document.State, path string, region imageio.Region) (document.State, error) {
	p, err := open(path, state.Source.Image, region)
	if err != nil {
		return state, err
	}
	if len(p.Labels()) > solver.MaxLabels {
		return state, fmt.Errorf("%s: it has %d labels, and there can be at most %d", path, len(p.Labels()), solver.MaxLabels)
	}
	state.Prior = p
	state.Legend = state.Including(p.Labels()...)
	return state, nil
}

func open(path string, m *imageio.Image, region imageio.Region) (*document.Prior, error) {
	if !m.IsVolume() {
		return safefile.Open(path, func(content safefile.Content) (*document.Prior, error) { return read(content, m.Size()) })
	}
	planes, err := imageio.ReadOnto(m, path, region)
	if err != nil {
		return nil, err
	}
	p, err := fromPlanes(slices.Concat(planes...), m.Size(), len(planes), len(planes[0]), 1)
	return p, safefile.Named(path, err)
}

func read(content safefile.Content, size image.Point) (*document.Prior, error) {
	head := safefile.Head(content, len(npy.Magic))
	if string(head) == npy.Magic || bytes.HasPrefix(head, []byte("PK")) {
		array, err := npy.ReadNumbers(content)
		if err != nil {
			return nil, err
		}
		return fromArray(array, size)
	}

	data, err := imageio.Load(content)
	if err != nil {
		return nil, err
	}
	picture, err := imageio.Decode(data, 1)
	if err != nil {
		return nil, err
	}
	if !sameShape(picture.Size(), size) {
		return nil, fmt.Errorf("the prior is %d×%d, which is not the shape of the image, %d×%d", picture.Width, picture.Height, size.X, size.Y)
	}
	return fromImage(picture)
}

// sameShape allows for each side having been rounded, and for a little more.
func sameShape(a, b image.Point) bool {
	const slack = 0.01
	rounding := 1/float64(min(a.X, a.Y)) + 1/float64(min(b.X, b.Y))
	return math.Abs(math.Log(float64(a.X)*float64(b.Y)/float64(a.Y)/float64(b.X))) <= slack+rounding/2
}
