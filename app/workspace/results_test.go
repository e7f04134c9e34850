package workspace

import (
	"bytes"
	"context"
	"image"
	"image/color"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"scribblecut/app/batch"
	"scribblecut/app/document"
	"scribblecut/app/export"
	"scribblecut/app/input"
	"scribblecut/app/project"
	"scribblecut/app/segment"
	"scribblecut/internal/fixture"
	"scribblecut/solver"
)

// solveOddly hands over a result that no solver would give.
func (r *rig) solveOddly() []uint8 {
	state := r.View().State
	labels := make([]uint8, state.Source.Width*state.Source.Height)
	for i := range labels {
		labels[i] = uint8(1 + (i/3+state.Source.Page)%2)
	}
	coded := document.NewLabelMap(labels)
	r.Solved(state, &document.Result{Labels: coded, Solved: coded, From: state.Inputs()})
	return labels
}

func TestEveryPageKeepsItsResultUntilItsInputsChange(t *testing.T) {
	folder, home := newFolder(t)
	r := start(t, home, folder.Path)
	r.move(2)
	var want [][]uint8
	for range 3 {
		r.dab(2, 2, 1)
		r.dab(9, 9, 2)
		want = append(want, r.solveOddly())
		r.turn(1)
	}
	r.move(-1)
	r.ChangeSettings(func(s *document.Settings) { s.Method, s.Cutout.Hard = solver.RPDRQ, true })
	r.move(-1)

	for page, labels := range want {
		state, err := stored(t, folder.ProjectPath("stack.tif")).Turned(page + 1)
		fixture.Check(t, err)
		if !slices.Equal(resultOf(t, state).Map, labels) {
			t.Errorf("page %d has another result", page+1)
		}
		for name, change := range map[string]func(*document.State){
			"alpha":    func(s *document.State) { s.Settings.Alpha = 2 },
			"a box":    func(s *document.State) { s.Box = image.Rect(1, 1, 8, 8) },
			"a stroke": func(s *document.State) { s.Scribbles = s.Scribbles.Paint(document.Point{}, document.Point{}, 2, 2) },
		} {
			changed := state
			change(&changed)
			if differences(resultOf(t, changed).Map, labels) < 20 {
				t.Errorf("page %d keeps its result after %s", page+1, name)
			}
		}
	}

	r.ChangeSettings(func(s *document.Settings) { s.Alpha = 2 })
	r.move(2)
	if message := r.View().Message; !strings.Contains(message, "settings have changed") {
		t.Errorf("it says %q", message)
	}
}

func TestAResultThatComesAfterTheSaveIsSavedToo(t *testing.T) {
	r, _ := markedFolder(t)
	r.Save()
	want := r.finish().solveOddly()
	if got := storedLabels(t, r.finish().open.ProjectPath); !slices.Equal(got, want) {
		t.Error("the project has another result")
	}
}

func TestFinishAndCopyNeverTakeAnIterate(t *testing.T) {
	root, disc := t.TempDir(), fixture.Disc(40, 40, 20)
	path := fixture.Write(t, filepath.Join(root, "a.png"), fixture.PNG(fixture.Paint(120, 80, 4, disc.On(fixture.Red, fixture.Green))))
	r := start(t, filepath.Join(root, "home"), path)
	r.pause()
	r.line(35, 40, 45, 40, 1)
	r.line(90, 10, 90, 70, 2)

	var copied image.Config
	r.Copy(func(file []byte) (err error) {
		copied, err = png.DecodeConfig(bytes.NewReader(file))
		return err
	})
	r.FinishObject()
	if area := r.finish().open.Objects.List[0].Area; area < 1200 || copied.Height < 39 {
		t.Errorf("the object has %d pixels, and the copy a height of %d", area, copied.Height)
	}
}

// pause makes the session answer with its first iterate.
func (r *rig) pause() {
	r.config.Await = func(context.Context, bool) (*segment.Result, error) {
		iterate := segment.Unsolved(r.open.State, false)
		iterate.Report.Status = solver.Running
		return iterate, nil
	}
}

const personAndTie = `{"images": [{"id": 1, "file_name": "a.png"}], "categories": [{"id": 1, "name": "person"}, {"id": 3, "name": "tie"}],
	"annotations": [{"image_id": 1, "category_id": 1, "bbox": [20, 10, 60, 70]}, {"image_id": 1, "category_id": 3, "bbox": [44, 20, 12, 48]}]}`

func openPersonAndTie(t *testing.T) *rig {
	root := t.TempDir()
	photo := fixture.Paint(120, 90, 4, func(x, y int) color.NRGBA {
		switch p := image.Pt(x, y); {
		case p.In(image.Rect(44, 20, 56, 74)):
			return fixture.Red
		case p.In(image.Rect(20, 10, 90, 80)):
			return fixture.Blue
		}
		return fixture.Green
	})
	r := start(t, filepath.Join(root, "home"), fixture.Write(t, filepath.Join(root, "a.png"), fixture.PNG(photo)))
	r.Import(Imports()[3], fixture.Write(t, filepath.Join(root, "coco.json"), []byte(personAndTie)))
	return r.finish()
}

func TestMendingAnObjectChangesNoOther(t *testing.T) {
	for name, c := range map[string]struct {
		pick        document.Point
		x, y        int
		label       uint8
		target      int
		least, most int
	}{
		"more tie":            {document.Point{X: 50, Y: 40}, 50, 71, 3, 1, 630, 660},
		"a dab on the tie":    {document.Point{X: 50, Y: 40}, 50, 40, 3, 1, 576, 576},
		"less tie":            {document.Point{X: 50, Y: 40}, 45, 21, 2, 1, 150, 575},
		"more person":         {document.Point{X: 30, Y: 40}, 85, 40, 1, 0, 4201, 4950},
		"a dab on the person": {document.Point{X: 30, Y: 40}, 30, 40, 1, 0, 4200, 4200},
	} {
		t.Run(name, func(t *testing.T) {
			r := openPersonAndTie(t)
			before := r.open.Objects.List
			r.PickAt(c.pick)
			r.finish().dab(c.x, c.y, c.label)
			r.FinishObject()
			after := r.finish().open.Objects.List
			if len(after) != 2 || after[1-c.target] != before[1-c.target] {
				t.Fatalf("the other object has changed: %v", after)
			}
			if area := after[c.target].Area; area < c.least || area > c.most || after[0].Overlap(before[1].Region) != 576 {
				t.Errorf("it has %d pixels, and the person %d of the tie's", area, after[0].Overlap(before[1].Region))
			}
		})
	}
}

func TestAPickedObjectKeepsItsPlace(t *testing.T) {
	r := openPersonAndTie(t)
	before := r.solve()
	r.PickAt(document.Point{X: 30, Y: 40})
	path := filepath.Join(t.TempDir(), "a.scribblecut")
	r.finish().saveAs(path)
	r.FinishObject()
	for _, state := range []document.State{stored(t, path), r.finish().open.State} {
		if !slices.Equal(resultOf(t, state).Map, before.Map) {
			t.Error("the person hides the tie")
		}
	}
}

func TestANewObjectMayLieWithinAFinishedOne(t *testing.T) {
	r := openPersonAndTie(t)
	r.PickAt(document.Point{X: 50, Y: 40})
	r.finish().DeletePicked()
	r.line(50, 30, 50, 60, 3)
	r.line(30, 20, 30, 85, 2)
	r.FinishObject()
	if all := r.finish().open.Objects.List; len(all) != 2 || all[0].Area != 4200 || all[1].Area < 600 || all[1].Area > 700 {
		t.Errorf("%+v", all)
	}
}

func TestAnImportErasesNoObjectUnasked(t *testing.T) {
	r := openPersonAndTie(t)
	set := t.TempDir()
	description := fixture.Write(t, filepath.Join(set, "data.yaml"), []byte("names: [dog]"))
	fixture.Write(t, filepath.Join(set, "labels", "other.txt"), []byte("0 0.5 0.5 0.2 0.2"))
	r.Import(Imports()[3], description)
	fixture.Refused(t, stringError(r.asks("That did not work").Text), "data.yaml", "a.png")
	r.answer("That did not work", "OK")

	fixture.Write(t, filepath.Join(set, "labels", "a.txt"), []byte("0 0.1 0.5 0.2 0.2"))
	r.Import(Imports()[3], description)
	r.answer("How is this file meant?", "Add to them")
	expectObjects(t, r.open.State, "person at 20;tie at 40;dog at 0;")
}

func TestCOCOObjectsLandOnTheirOwnPage(t *testing.T) {
	folder, home := newFolder(t)
	path := fixture.Write(t, filepath.Join(home, "coco.json"), []byte(`{"images": [{"id": 1, "file_name": "stack.tif", "page": 3}],
		"categories": [{"id": 1, "name": "dog"}], "annotations": [{"image_id": 1, "category_id": 1, "bbox": [2, 2, 5, 5]}]}`))
	r := start(t, home, folder.Path)
	r.move(2)
	r.Import(Imports()[3], path)
	fixture.Refused(t, stringError(r.asks("That did not work").Text), "coco.json", "[3]", "page 1")
	r.answer("That did not work", "OK")

	r.ImportAll(path)
	r.finish()
	if pages := stored(t, folder.ProjectPath("stack.tif")).Marked().Numbers(); !slices.Equal(pages, []int{3}) {
		t.Error("the objects are on the pages ", pages)
	}
}

func TestAnImageIsTickedOnlyOnceItHasAResult(t *testing.T) {
	r, mask := markedFolder(t)
	r.move(1)
	r.Fill([]document.Point{{X: 1, Y: 1}, {X: 6, Y: 1}, {X: 6, Y: 6}}, 2) // a lasso alone selects nothing
	r.EndStroke()
	r.move(1)
	for _, v := range []*FolderView{r.View().Folder, start(t, t.TempDir(), r.View().Folder.Path).View().Folder} {
		if !slices.Equal(v.Finished, []bool{true, false, false}) {
			t.Error("finished: ", v.Finished)
		}
	}
	r.ExportAll(t.TempDir(), mask, export.Options{})
	fixture.Refused(t, stringError(r.asks("1 exported, 1 with problems").Text), "b.png", "no result yet")
}

func TestExportAllNamesTheLabelFilesThatItWouldReplace(t *testing.T) {
	for format, name := range map[string]string{"yolo": "labels/a.txt", "voc": "SegmentationClass/a.png"} {
		r, _ := markedFolder(t)
		target := t.TempDir()
		theirs := fixture.Write(t, filepath.Join(target, name), []byte("theirs"))
		r.ExportAll(target, formatNamed(t, format), export.Options{})
		fixture.Refused(t, stringError(r.asks("Replace the files?").Text), "1 of the files", filepath.FromSlash(name))
		r.answer("Replace the files?", "Cancel")
		if string(fixture.Read(t, theirs)) != "theirs" {
			t.Errorf("%s was replaced", name)
		}
	}
}

// petProjects makes dog.scribblecut and cat.scribblecut, in each of which the pet has label 1.
func petProjects(t *testing.T) (requests []input.Request) {
	root := t.TempDir()
	for _, pet := range []string{"dog", "cat"} {
		r := start(t, t.TempDir(), fixture.Write(t, filepath.Join(root, pet+".png"), images["a.png"]))
		r.RenameLabel(1, pet)
		r.line(2, 2, 2, 10, 1)
		r.line(13, 2, 13, 10, 2)
		requests = append(requests, input.Request{Path: filepath.Join(root, pet+project.Extension)})
		r.saveAs(requests[len(requests)-1].Path)
	}
	return requests
}

func TestClassesGoByNameAcrossProjectsAndExports(t *testing.T) {
	pets := petProjects(t)
	for name, runs := range map[string][][]input.Request{"together": {pets}, "in turn": {pets[:1], pets[1:], pets[:1]}} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			for _, requests := range runs {
				for _, format := range []string{"yolo", "voc", "coco", "coco-instances"} {
					job := batch.Job{Requests: requests, Target: format, Format: formatNamed(t, format)}
					fixture.Check(t, job.Run(t.Context(), func(o batch.Outcome) { fixture.Check(t, o.Err) }))
				}
			}
			sets := []string{"yolo", "coco/annotations.json", "coco-instances/annotations.json"}
			for _, set := range sets[:max(4-len(runs), 1)] { // a COCO file is replaced whole
				for _, pet := range []string{"dog", "cat"} {
					o, err := input.Read(input.Request{Path: filepath.Join("yolo", "images", pet+".png"), Priors: input.PairPriors(set, false)})
					fixture.Check(t, err)
					expectObjects(t, o.State, pet+" at 0;")
				}
			}
			lists := string(fixture.Read(t, "voc/class_names.txt")) + string(fixture.Read(t, "voc/ImageSets/Segmentation/train.txt"))
			cat := fixture.ReadPNG(t, "voc/SegmentationClass/cat.png").(*image.Paletted).ColorIndexAt(2, 5)
			if lists != "_background_\ndog\ncat\ndog\ncat\n" || cat != 2 {
				t.Errorf("VOC lists %q, and has %d on the cat", lists, cat)
			}
		})
	}
}

func TestADamagedResultIsSaidAndComputedAgain(t *testing.T) {
	r, _ := markedFolder(t)
	r.solveOddly()
	r.Save()
	path := r.finish().open.ProjectPath
	data := fixture.Read(t, path)
	data[bytes.Index(data, []byte("result.pngUT"))+80] ^= 0xff
	fixture.Check(t, os.WriteFile(path, data, 0o600))
	o, err := input.Read(input.Request{Path: path})
	if err != nil || o.Result != nil || len(o.Notes) != 1 || !strings.Contains(o.Notes[0], "result.png") {
		t.Errorf("%v; %q", err, o.Notes)
	}
}
