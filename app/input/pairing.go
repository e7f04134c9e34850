package input

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"scribblecut/app/annotation"
	"scribblecut/app/imageio"
	"scribblecut/app/internal/listing"
	"scribblecut/app/prior"
	"scribblecut/internal/safefile"
)

// A Pairing finds the file that goes with an image: one file for every image, or
// in a folder the one with the image's stem, in the same subfolder. The zero value finds nothing.
type Pairing struct {
	path   string
	kind   string              // what its files are called in errors
	byStem map[string][]string // nil unless path is a folder
	err    error

	annotations func() (*annotation.Set, error) // nil, or returns nil, unless it holds any
}

const priorKind = "prior"

// PairScribbles returns the pairing for a scribble file or a folder of them, or for "" the zero value.
func PairScribbles(path string, recursive bool) Pairing {
	return newPairing(path, "scribble file", prior.HasName, recursive)
}

// PairPriors is PairScribbles for priors, which may be annotations.
func PairPriors(path string, recursive bool) Pairing {
	p := newPairing(path, priorKind, prior.HasName, recursive)
	if safefile.IsDir(path) || annotation.HasName(path) {
		p.annotations = sync.OnceValues(func() (*annotation.Set, error) { return annotation.Open(path) })
	}
	return p
}

func newPairing(path, kind string, wanted func(name string) bool, recursive bool) Pairing {
	if !safefile.IsDir(path) {
		return Pairing{path: path}
	}
	names, err := listing.Tree(path, wanted, func(string) bool { return recursive })
	p := Pairing{path: path, kind: kind, byStem: map[string][]string{}, err: err}
	for _, name := range names {
		p.byStem[withoutExtension(name)] = append(p.byStem[withoutExtension(name)], filepath.Join(path, name))
	}
	return p
}

func withoutExtension(name string) string { return strings.TrimSuffix(name, safefile.Extension(name)) }

// Path is the file or folder, or empty.
func (p Pairing) Path() string { return p.path }

// maskSuffixes are what tools add to an image's name for that of its mask.
var maskSuffixes = append([]string{"_mask", "_label", "_labels", "_seg"}, prior.ObjectSuffixes...)

// IsMaskIn reports whether a file of a folder is, by its name, the mask of another file there.
func (p Pairing) IsMaskIn(folder, name string) bool {
	return p.byStem != nil && safefile.Same(folder, p.path) && slices.ContainsFunc(maskSuffixes, func(suffix string) bool {
		stem, isMask := strings.CutSuffix(withoutExtension(name), suffix)
		return isMask && p.byStem[stem] != nil
	})
}

// Check returns the error of a file that every image would need, so that it is told once.
func (p Pairing) Check() error {
	if p.annotations == nil || len(p.byStem) > 0 || p.err != nil {
		return p.err
	}
	_, err := p.annotations()
	return err
}

var errUnpaired = errors.New("there is no")

// find prefers a file named after the image with its extension, as in x.jpg.png.
func (p Pairing) find(request Request) (string, error) {
	if p.byStem == nil || p.err != nil {
		return p.path, p.err
	}
	stem := withoutExtension(request.NameInFolder())
	if p.byStem[request.NameInFolder()] != nil {
		stem = request.NameInFolder()
	}
	isInput := func(path string) bool { return safefile.Same(path, request.Path) }
	found := slices.DeleteFunc(slices.Clone(p.byStem[stem]), isInput)
	for _, suffix := range maskSuffixes {
		if len(found) == 0 && p.kind == priorKind {
			found = p.byStem[stem+suffix]
		}
	}
	if p.kind != priorKind && !imageio.HasVolumeName(request.Path) { // an array beside an image's strokes is something else
		found = slices.DeleteFunc(found, func(path string) bool { return !imageio.HasImageName(path) })
	}
	switch len(found) {
	case 0:
		return "", fmt.Errorf("%s: %w %s named %s.* in %s", request.Path, errUnpaired, p.kind, stem, p.path)
	case 1:
		return found[0], nil
	}
	return "", fmt.Errorf("%s: it has several %ss: %s", request.Path, p.kind, strings.Join(found, ", "))
}

// findFor takes a folder that goes with a folder of slices for slices too, unless it has a file of that folder's name.
func (p Pairing) findFor(request Request) (string, error) {
	path, err := p.find(request)
	if errors.Is(err, errUnpaired) && safefile.IsDir(request.Path) {
		return p.path, nil
	}
	return path, err
}

// setFor returns the annotations, unless there are none or the image has a mask instead.
func (p Pairing) setFor(request Request) (*annotation.Set, error) {
	if p.annotations == nil {
		return nil, nil
	}
	set, err := p.annotations()
	_, noMask := p.find(request)
	if p.byStem != nil && noMask == nil && (set == nil || !set.Lists(request.image())) {
		return nil, nil
	}
	return set, err
}

// files lists everything that the pairing could find.
func (p Pairing) files() []string {
	all := []string{p.path}
	for _, paths := range p.byStem {
		all = append(all, paths...)
	}
	if p.annotations == nil {
		return all
	}
	set, _ := p.annotations() // using them tells of a fault
	if set != nil {
		all = append(all, set.Files...)
	}
	return all
}
