package workspace

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"scribblecut/app/imageio"
	"scribblecut/app/prior"
	"scribblecut/app/project"
	"scribblecut/internal/safefile"
)

// A Pairing finds the file that goes with an image: one file for every image, or
// in a folder the one with the image's stem. The zero value finds nothing.
type Pairing struct {
	path   string
	kind   string              // what its files are called in errors
	byStem map[string][]string // nil unless path is a folder
	err    error
}

// PairScribbles returns the pairing for a scribble file or a folder of them, or for "" the zero value.
func PairScribbles(path string) Pairing {
	return newPairing(path, "scribble file", imageio.HasImageName)
}

// PairPriors is PairScribbles for priors.
func PairPriors(path string) Pairing { return newPairing(path, "prior", prior.HasName) }

func newPairing(path, kind string, wanted func(name string) bool) Pairing {
	if !safefile.IsDir(path) {
		return Pairing{path: path}
	}
	names, err := project.List(path, wanted)
	p := Pairing{path: path, kind: kind, byStem: map[string][]string{}, err: err}
	for _, name := range names {
		stem := safefile.Stem(name)
		p.byStem[stem] = append(p.byStem[stem], filepath.Join(path, name))
	}
	return p
}

// Path is the file or folder, or empty.
func (p Pairing) Path() string { return p.path }

func (p Pairing) find(input string) (string, error) {
	if p.byStem == nil || p.err != nil {
		return p.path, p.err
	}
	stem := safefile.Stem(input)
	isInput := func(path string) bool { return safefile.Same(path, input) }
	found := slices.DeleteFunc(slices.Clone(p.byStem[stem]), isInput)
	switch len(found) {
	case 0:
		return "", fmt.Errorf("%s: there is no %s named %s.* in %s", input, p.kind, stem, p.path)
	case 1:
		return found[0], nil
	}
	return "", fmt.Errorf("%s: it has several %ss: %s", input, p.kind, strings.Join(found, ", "))
}

// files lists everything that the pairing could find.
func (p Pairing) files() []string {
	all := []string{p.path}
	for _, paths := range p.byStem {
		all = append(all, paths...)
	}
	return all
}
