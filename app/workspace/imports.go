package workspace

import (
	"errors"
	"fmt"
	"slices"
	"strings"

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
	tally         annotation.Tally
	note          string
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
	target := input.Target{State: im.w.open.State, FirstIsFree: input.FirstIsFree(im.w.open.State)}
	target.Image = annotation.Image{Name: im.w.open.Source.Name, Path: im.w.open.ImagePath}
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
			im.report(r.tally, nil)
			if r.note != "" {
				im.w.tell("Check the import", path+": "+r.note+".")
			}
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
	likelier, err := prior.Into(into.State, path, "")
	if err != nil {
		return nil, err
	}
	all := []prior.Reading{likelier}
	if likelier.Ambiguous {
		meaning := map[prior.Meaning]prior.Meaning{prior.Classes: prior.Objects, prior.Objects: prior.Classes}[likelier.Meaning]
		if other, err := prior.Into(into.State, path, meaning); err == nil {
			all = []prior.Reading{other, likelier}
		}
	}

	var readings []reading
	for _, r := range all {
		if r.Objects != into.Objects { // they are added, so that none is lost
			r.Objects = &document.Objects{List: slices.Concat(into.AllObjects(), r.Objects.All())}
		}
		doubt := fmt.Sprintf("has %d numbers, which may stand for classes or for objects.", r.Count)
		readings = append(readings, reading{State: r.State, choice: "As " + string(r.Meaning), doubt: doubt, note: r.Note})
	}
	return readings, nil
}

// report sums an import up, and lists what could not be used.
func (im *importer) report(tally annotation.Tally, problems []string) {
	if line := tally.String(); line != "" {
		im.w.Say(strings.ToUpper(line[:1]) + line[1:] + ".")
	}
	if problems = append(problems, tally.Skipped...); len(problems) > 0 {
		im.w.tell(fmt.Sprintf("%d imported, %d with problems", tally.Matched, len(problems)), listed(problems))
	}
}

func readTrimap(into input.Target, path string) ([]reading, error) {
	return only(input.WithTrimapFile(into.State, path))
}

func readAnnotations(into input.Target, path string) ([]reading, error) {
	set, err := annotation.Open(path)
	if err != nil {
		return nil, err
	}
	if !set.Lists(into.Image) {
		return nil, set.NotListed(into.Name)
	}
	var tally annotation.Tally
	replaced, err := into.AnnotatedBy(set, false, &tally)
	if err != nil || len(into.AllObjects()) == 0 {
		return []reading{{State: replaced, tally: tally}}, err
	}

	added := replaced
	added.Objects = &document.Objects{List: slices.Concat(into.Objects.All(), replaced.Objects.All())}
	added.Picked, added.PickedAt = into.Picked, into.PickedAt
	doubt := fmt.Sprintf("has %d objects for this image, which has %d already.", len(replaced.Objects.All()), len(into.AllObjects()))
	return []reading{{replaced, "Replace them", doubt, tally, ""}, {added, "Add to them", doubt, tally, ""}}, nil
}

// readStrokes replaces the strokes, and offers the other reading of a file that is in doubt.
func readStrokes(into input.Target, path string) ([]reading, error) {
	if into.Source.IsVolume() {
		state, note, err := into.WithStrokeVolume(path)
		return []reading{{State: state, note: note}}, err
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
