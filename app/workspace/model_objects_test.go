package workspace

import (
	"bytes"
	"flag"
	"fmt"
	"image"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"scribblecut/app/annotation"
	"scribblecut/app/document"
	"scribblecut/app/export"
	"scribblecut/app/input"
	"scribblecut/app/project"
	"scribblecut/internal/fixture"
	"scribblecut/internal/ndimage"
	"scribblecut/internal/npy"
)

// A place is one page of one image.
type place struct {
	image string
	page  int
}

type finishedObject struct {
	class string
	ndimage.Region
}

// An objectModel is one window on a folder, with the objects and results that its user has left there.
type objectModel struct {
	folder                project.Folder
	home, dataSet, volume string
	w                     *rig

	objects      map[place][]finishedObject
	volumeResult []uint8
}

func TestFinishedWorkStaysAsItWasLeft(t *testing.T) {
	fixture.Check(t, flag.Set("rapid.steps", "12"))
	var cube bytes.Buffer
	fixture.Check(t, npy.Encode(&cube, npy.Array{Shape: []int{6, 7, 8}, Values: make([]float32, 6*7*8)}))
	rapid.Check(t, func(rt *rapid.T) {
		m := &objectModel{objects: map[place][]finishedObject{}}
		m.folder, m.home = newFolder(t)
		m.volume = fixture.Write(t, filepath.Join(m.home, "cube.npy"), cube.Bytes())
		m.dataSet = filepath.Join(m.home, "set")
		fixture.Write(t, filepath.Join(m.dataSet, "data.yaml"), []byte("names: [zebra]"))
		fixture.Write(t, filepath.Join(m.dataSet, "labels", "earlier.txt"), []byte("0 0.5 0.5 0.5 0.5"))
		m.open(rt)
		defer func() { m.w.Close() }()
		rt.Repeat(rapid.StateMachineActions(m))
	})
}

func (m *objectModel) open(t *rapid.T) {
	m.w = newRig(t, m.home)
	m.w.Start(input.Request{Path: m.folder.Path})
	m.w.finish()
}

func (m *objectModel) here() place { return place{m.w.open.Source.Name, m.w.open.Source.Page} }

func (m *objectModel) describe(objects []*document.Object) []finishedObject {
	return describeObjects(m.w.open.Legend, objects)
}

func describeObjects(legend document.Legend, objects []*document.Object) (described []finishedObject) {
	for _, o := range objects {
		described = append(described, finishedObject{legend.Lookup(o.Label).Name, o.Region})
	}
	return described
}

func sameObjects(a, b []finishedObject) bool {
	return slices.EqualFunc(a, b, func(a, b finishedObject) bool { return a.class == b.class && slices.Equal(a.Runs, b.Runs) })
}

func drawPixel(t *rapid.T) image.Point {
	return image.Pt(rapid.IntRange(0, 13).Draw(t, "x"), rapid.IntRange(0, 13).Draw(t, "y"))
}

func (m *objectModel) Pause(*rapid.T)  { m.w.pause() }
func (m *objectModel) Resume(*rapid.T) { m.w.config.Await = nil }

func (m *objectModel) Move(t *rapid.T) {
	m.w.GoTo(rapid.IntRange(0, 2).Draw(t, "image"))
	m.w.finish().turn(rapid.IntRange(-1, 1).Draw(t, "pages"))
}

func (m *objectModel) Restart(t *rapid.T) {
	m.w.Quit(func() {})
	m.w.finish().Close()
	m.open(t)
}

func (m *objectModel) Finish(t *rapid.T) {
	at := drawPixel(t)
	m.w.dab(at.X, at.Y, 1)
	m.w.dab((at.X+7)%14, (at.Y+7)%14, 2)
	converged := resultOf(t, m.w.open.State).Unfinished(true)
	m.objects[m.here()] = append(m.objects[m.here()], m.describe(converged)...)
	m.w.FinishObject()
	m.w.finish()
}

// Import adds an object with another inside it.
func (m *objectModel) Import(t *rapid.T) {
	at := drawPixel(t).Div(3)
	text := fmt.Sprintf(`{"images": [{"id": 1, "file_name": %q, "page": %d}],
		"categories": [{"id": 1, "name": "person"}, {"id": 2, "name": "tie"}], "annotations": [
		{"image_id": 1, "category_id": 1, "bbox": [%[3]d, %[4]d, 9, 9]}, {"image_id": 1, "category_id": 2, "bbox": [%[3]d, %[4]d, 4, 6]}]}`,
		m.here().image, m.here().page, at.X, at.Y)
	path := filepath.Join(m.home, "import.json")
	must(t, os.WriteFile(path, []byte(text), 0o600))
	m.w.Import(Imports()[3], path)
	if len(m.objects[m.here()]) > 0 {
		m.w.answer("How is this file meant?", "Add to them")
	}
	m.w.finish()
	box := func(width, height int) ndimage.Region {
		return ndimage.RegionOf(0, ndimage.Block([3]int{at.X, at.Y, 0}, [3]int{at.X + width, at.Y + height, 1}, 0))
	}
	m.objects[m.here()] = append(m.objects[m.here()], finishedObject{"person", box(9, 9)}, finishedObject{"tie", box(4, 6)})
}

// pick takes up an object, and returns its place among them.
func (m *objectModel) pick(t *rapid.T) int {
	all := m.w.open.Objects.All()
	if len(all) == 0 {
		t.Skip()
	}
	runs := rapid.SampledFrom(all).Draw(t, "object").Runs
	run := runs[len(runs)-1]
	m.w.PickAt(document.Point{X: float64(run.To - 1), Y: float64(run.Y)})
	return slices.Index(all, m.w.finish().open.Picked)
}

func (m *objectModel) PickAndLeave(t *rapid.T) {
	m.pick(t)
	m.w.FinishObject()
	m.w.finish()
}

func (m *objectModel) Delete(t *rapid.T) {
	k := m.pick(t)
	m.w.DeletePicked()
	m.objects[m.here()] = slices.Delete(m.objects[m.here()], k, k+1)
}

func (m *objectModel) Mend(t *rapid.T) {
	k, at := m.pick(t), drawPixel(t)
	before, adds := m.w.open.Picked, rapid.Bool().Draw(t, "it adds")
	label := document.Background
	if adds || before.Area == 1 {
		adds, label = true, before.Label
	}
	m.w.dab(at.X, at.Y, label)
	m.w.FinishObject()
	all := m.w.finish().open.Objects.List
	if k >= len(all) {
		t.Fatal("the object is gone")
	}
	if kept := all[k].Overlap(before.Region); all[k].Contains(at) != adds || adds && kept < before.Area || kept < before.Area/4 {
		t.Fatalf("%d of its %d pixels are left", kept, before.Area)
	}
	m.objects[m.here()][k].Region = all[k].Region
}

func (m *objectModel) Export(t *rapid.T) {
	m.w.ExportAll(m.dataSet, formatNamed(t, "yolo"), export.Options{Validation: 0.2})
	if m.w.finish().View().Question != nil {
		m.w.answer("Replace the files?", "Replace")
	}
	set, err := annotation.Open(m.dataSet)
	must(t, err)
	for name, want := range map[string][]finishedObject{"earlier.png": {{class: "zebra"}}, "a.png": m.objects[place{"a.png", 1}]} {
		state, err := document.Decode(name, images["a.png"], 0)
		must(t, err)
		target := input.Target{State: state, Image: annotation.Image{Name: name}, FirstIsFree: true}
		state, err = target.AnnotatedBy(set, false, new(annotation.Tally))
		must(t, err)
		got := describeObjects(state.Legend, state.Objects.All())
		if !slices.EqualFunc(got, want, func(a, b finishedObject) bool { return a.class == b.class }) {
			t.Fatalf("the data set has %+v for %s, want %+v", got, name, want)
		}
	}
}

// OpenAVolume saves a result the first time, and finds it again after that.
func (m *objectModel) OpenAVolume(t *rapid.T) {
	path := m.volume + project.Extension
	if m.volumeResult == nil {
		m.w.Open(m.volume)
		m.w.finish().dab(1, 1, 1)
		m.w.dab(6, 30, 2)
		m.volumeResult = m.w.solveOddly()
		m.w.saveAs(path)
	}
	m.w.Open(path)
	if !slices.Equal(resultOf(t, m.w.finish().open.State).Map, m.volumeResult) {
		t.Fatal("the volume has another result")
	}
	m.w.Open(m.folder.Path)
	m.w.finish()
}

// Check runs after every step, on the window and on the files of the other images.
func (m *objectModel) Check(t *rapid.T) {
	for where, want := range m.objects {
		state := m.w.open.State
		if where.image != state.Source.Name {
			o, err := input.Read(input.Request{Path: m.folder.ProjectPath(where.image)})
			must(t, err)
			state = o.State
		}
		if got := describeObjects(state.Legend, state.Marked()[where.page].Objects.All()); !sameObjects(got, want) {
			t.Fatalf("%v has %+v, want %+v", where, got, want)
		}
	}
}
