package workspace

import (
	"errors"
	"fmt"
	"slices"

	"scribblecut/app/annotation"
	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/input"
	"scribblecut/app/prior"
	"scribblecut/internal/safefile"
)

// The importer adds other tools' files to the open document or folder.
type importer struct{ w *Workspace }

// An Import is a kind of file that adds to the open document.
type Import struct {
	Title      string
	Extensions []string

	read func(into input.Target, path string) ([]reading, error)
}

// A reading is one way to understand a file. Where there are two, the likelier comes last.
type reading struct {
	document.State
	choice, doubt string
}

// Imports is the one table of what can be imported. What can be opened is in package imageio.
func Imports() []Import {
	return []Import{
		{"Strokes", prior.Extensions(), readStrokes},
		{"Another tool's mask", prior.Extensions(), readPrior},
		{"A trimap", imageio.Extensions(), readTrimap},
		{"Annotations for this image", annotation.Extensions(), readAnnotations},
	}
}

// Import reads a file into the page that is shown, as one undo step.
func (im *importer) Import(kind Import, path string) {
	if !im.w.editable() || im.w.putOff(func() { im.Import(kind, path) }) {
		return
	}
	target := input.Target{State: im.w.open.State, Name: im.w.open.Source.Name, FirstIsFree: input.FirstIsFree(im.w.open.State)}
	if im.w.folder != nil {
		target.Name = im.w.folder.view.Names[im.w.folder.view.Current]
		target.FirstIsFree = target.FirstIsFree && !slices.Contains(im.w.folder.view.Started, true)
	}

	var readings []reading
	im.w.loading = true
	im.w.background(im.w.lanes.reads, func() (err error) {
		readings, err = kind.read(target, path)
		return err
	}, func(err error) {
		im.w.loading = false
		if err != nil {
			im.w.fail(err)
		} else {
			im.chooseReading(path, readings)
		}
	})
	im.w.settle()
}

func (im *importer) chooseReading(path string, readings []reading) {
	choices := []choice{{text: "Cancel"}}
	for _, r := range readings {
		choices = append(choices, choice{r.choice, func() {
			d := im.w.open
			d.ImportedPaths = append(slices.Clone(d.ImportedPaths), path)
			d.Commit()
			d.State = r.State
			d.Commit()
			im.w.edited()
		}})
	}
	if len(readings) == 1 {
		choices[1].do()
	} else {
		im.w.ask("How is this file meant?", path+" "+readings[len(readings)-1].doubt, choices...)
	}
}

func only(state document.State, err error) ([]reading, error) { return []reading{{State: state}}, err }

func readPrior(into input.Target, path string) ([]reading, error) {
	return only(prior.Into(into.State, path, imageio.Region{}))
}

func readTrimap(into input.Target, path string) ([]reading, error) {
	return only(input.WithTrimapFile(into.State, path))
}

func readAnnotations(into input.Target, path string) ([]reading, error) {
	set, err := annotation.Open(path)
	if err != nil {
		return nil, err
	}
	if !set.Lists(into.Name) {
		return nil, set.NotListed(into.Name)
	}
	replaced, err := into.AnnotatedBy(set, false)
	if err != nil || len(into.AllObjects()) == 0 {
		return only(replaced, err)
	}

	added := replaced
	added.Objects = &document.Objects{List: slices.Concat(into.Objects.All(), replaced.Objects.All())}
	added.Picked, added.PickedAt = into.Picked, into.PickedAt
	doubt := fmt.Sprintf("has %d objects for this image, which has %d already.", len(replaced.Objects.All()), len(into.AllObjects()))
	return []reading{{replaced, "Replace them", doubt}, {added, "Add to them", doubt}}, nil
}

// readStrokes replaces the strokes, and offers the other reading of a file that is in doubt.
func readStrokes(into input.Target, path string) ([]reading, error) {
	if into.Source.IsVolume() {
		return only(into.WithStrokeVolume(path, imageio.Region{}))
	}
	data, err := safefile.Open(path, imageio.Load)
	if err != nil {
		return nil, err
	}
	byValue, err := withAnyColours(into.State, data)
	doubt := imageio.DoubtScribbles(data)
	if doubt == nil {
		return only(byValue, safefile.Named(path, err))
	}

	var readings []reading
	if err == nil {
		readings = []reading{{State: byValue, choice: "As label numbers"}}
	}
	meant := reading{choice: "As a trimap", doubt: "looks like a trimap: white on the object, black on the background, and grey between."}
	if doubt.Trimap {
		meant.State, err = into.WithTrimap(data)
	} else {
		meant = reading{choice: "By colour", doubt: "has green and red strokes, but its palette does not number them 1 and 2."}
		meant.State, err = into.WithScribbles(data, doubt.Colours)
	}
	return append(readings, meant), safefile.Named(path, err)
}

// withAnyColours makes further labels of colours other than green and red.
func withAnyColours(state document.State, data []byte) (document.State, error) {
	const mostColours = 12 // more are a photo, or anti-aliasing
	after, err := state.WithScribbles(data, nil)
	unknown, ok := errors.AsType[*imageio.UnknownColours](err)
	if !ok || len(unknown.Found) > mostColours {
		return after, err
	}

	colours := imageio.Colours{}
	for k, colour := range unknown.Found {
		colours[colour] = document.Background + 1 + uint8(k)
	}
	return state.WithScribbles(data, colours)
}
