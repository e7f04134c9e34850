package workspace

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"scribblecut/app/imageio"
	"scribblecut/app/project"
	"scribblecut/internal/safefile"
)

// A Pairing finds the file that goes with an image: one file for every image, or
// in a folder the one with the image's stem. The zero value finds nothing.
type Pairing struct {
	path   string
	byStem map[string][]string // nil unless path is a folder
	err    error
}

// NewPairing returns the pairing for a file or folder, or for "" the zero value.
func NewPairing(path string) Pairing {
	if !safefile.IsDir(path) {
		return Pairing{path: path}
	}
	names, err := project.List(path, imageio.HasImageName)
	p := Pairing{path: path, byStem: map[string][]string{}, err: err}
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
		return "", fmt.Errorf("%s: there is no scribble file named %s.* in %s", input, stem, p.path)
	case 1:
		return found[0], nil
	}
	return "", fmt.Errorf("%s: it has several scribble files: %s", input, strings.Join(found, ", "))
}

// files lists everything that the pairing could find.
func (p Pairing) files() []string {
	all := []string{p.path}
	for _, paths := range p.byStem {
		all = append(all, paths...)
	}
	return all
}
