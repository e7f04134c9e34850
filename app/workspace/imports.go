package workspace

import (
	"errors"
	"fmt"
	"slices"

	"scribblecut/app/annotation"
	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/prior"
	"scribblecut/internal/safefile"
)

// An Import is a kind of file that adds to the open document.
type Import struct {
	Title      string
	Extensions []string

	read func(into importTarget, path string) ([]reading, error)
}

// An importTarget is a document with its place in a folder.
type importTarget struct {
	document.State
	name        string // its path within the folder
	firstIsFree bool   // nothing has label 1, here or on other images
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
func (w *Workspace) Import(kind Import, path string) {
	if !w.editable() || w.putOff(func() { w.Import(kind, path) }) {
		return
	}
	target := importTarget{w.open.State, w.open.Source.Name, firstIsFree(w.open.State)}
	if w.folder != nil {
		target.name = w.folder.view.Names[w.folder.view.Current]
		target.firstIsFree = target.firstIsFree && !slices.Contains(w.folder.view.Started, true)
	}

	var readings []reading
	w.loading = true
	w.background(w.lanes.reads, func() (err error) {
		readings, err = kind.read(target, path)
		return err
	}, func(err error) {
		w.loading = false
		if err != nil {
			w.fail(err)
		} else {
			w.chooseReading(path, readings)
		}
	})
	w.settle()
}

func (w *Workspace) chooseReading(path string, readings []reading) {
	choices := []choice{{text: "Cancel"}}
	for _, r := range readings {
		choices = append(choices, choice{r.choice, func() {
			d := w.open
			d.importedPaths = append(slices.Clone(d.importedPaths), path)
			d.Commit()
			d.State = r.State
			d.Commit()
			w.edited()
		}})
	}
	if len(readings) == 1 {
		choices[1].do()
	} else {
		w.ask("How is this file meant?", path+" "+readings[len(readings)-1].doubt, choices...)
	}
}

func firstIsFree(state document.State) bool {
	for _, marks := range state.Marked() {
		if slices.Contains(marks.Used(), document.Foreground) {
			return false
		}
	}
	return true
}

func only(state document.State, err error) ([]reading, error) { return []reading{{State: state}}, err }

func readPrior(into importTarget, path string) ([]reading, error) {
	return only(prior.Into(into.State, path, imageio.Region{}))
}

func readTrimap(into importTarget, path string) ([]reading, error) {
	return only(withTrimapFile(into.State, path))
}

func withTrimapFile(state document.State, path string) (document.State, error) {
	if state.Source.IsVolume() {
		return state, fmt.Errorf("%s: a trimap is for an image, and this is a volume", path)
	}
	data, err := safefile.Open(path, imageio.Load)
	if err != nil {
		return state, err
	}
	state, err = state.WithTrimap(data)
	return state, safefile.Named(path, err)
}

func readAnnotations(into importTarget, path string) ([]reading, error) {
	set, err := annotation.Open(path)
	if err != nil {
		return nil, err
	}
	if !set.Lists(into.name) {
		return nil, set.NotListed(into.name)
	}
	replaced, err := into.annotatedBy(set, false)
	if err != nil || len(into.AllObjects()) == 0 {
		return only(replaced, err)
	}

	added := replaced
	added.Objects = &document.Objects{List: slices.Concat(into.Objects.All(), replaced.Objects.All())}
	added.Picked, added.PickedAt = into.Picked, into.PickedAt
	doubt := fmt.Sprintf("has %d objects for this image, which has %d already.", len(replaced.Objects.All()), len(into.AllObjects()))
	return []reading{{replaced, "Replace them", doubt}, {added, "Add to them", doubt}}, nil
}

// annotatedBy gives the page that is shown its objects, or every page that the set lists.
func (t importTarget) annotatedBy(set *annotation.Set, allPages bool) (state document.State, err error) {
	if t.Source.IsVolume() {
		return t.State, fmt.Errorf("%s: annotations are for images, and this is a volume", set.Path)
	}
	var labels []uint8
	t.Legend, labels, err = set.Admit(t.Legend, t.firstIsFree)
	if err != nil {
		return t.State, err
	}
	if allPages {
		return set.IntoAllPages(t.State, t.name, labels)
	}
	return set.Into(t.State, t.name, labels)
}

// readStrokes replaces the strokes, and offers the other reading of a file that is in doubt.
func readStrokes(into importTarget, path string) ([]reading, error) {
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
