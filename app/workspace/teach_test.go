package workspace

import (
	"image"
	"image/color"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"scribblecut/app/document"
	"scribblecut/app/input"
	"scribblecut/app/project"
	"scribblecut/internal/fixture"
)

func TestTheNextImageStartsFromWhatTheLastTaught(t *testing.T) {
	root, cells := t.TempDir(), map[string]fixture.Shape{"a.png": fixture.Disc(30, 30, 12), "b.png": fixture.Disc(70, 45, 14)}
	folder := project.FolderAt(filepath.Join(root, "slides"))
	for name, cell := range cells {
		fixture.Write(t, folder.ImagePath(name), fixture.PNG(fixture.Paint(100, 70, 5, cell.On(fixture.Red, color.NRGBA{A: 255}))))
	}
	r := start(t, filepath.Join(root, "home"), folder.Path)
	r.Paint(document.Point{X: 25, Y: 30}, document.Point{X: 35, Y: 30}, 4, 1)
	r.Paint(document.Point{X: 10, Y: 55}, document.Point{X: 60, Y: 55}, 4, 2)
	r.ChangeSettings(func(s *document.Settings) { s.Similar = 1 })
	r.move(1)
	if r.View().Dirty {
		t.Error("a lesson alone counts as work")
	}

	r.Save()
	r.finish()
	if got := cells["b.png"].Overlap(resultOf(t, stored(t, folder.ProjectPath("b.png"))).Map, 100, 1); got < 0.9 {
		t.Errorf("IoU %.2f", got)
	}
}

var (
	nuclei   = fixture.Shape(func(x, y int) bool { return fixture.Disc(30, 30, 12)(x, y) || fixture.Disc(75, 20, 9)(x, y) })
	vesicles = fixture.Disc(70, 50, 11)
)

func stain(shape fixture.Shape) *image.NRGBA {
	return fixture.Paint(100, 70, 4, shape.On(color.NRGBA{110, 110, 110, 255}, color.NRGBA{30, 30, 30, 255}))
}

func scaled(picture *image.NRGBA, gain, offset float64) *image.Gray16 {
	deep := image.NewGray16(picture.Rect)
	for i := range len(picture.Pix) / 4 {
		deep.SetGray16(i%100, i/100, color.Gray16{Y: uint16(gain*float64(picture.Pix[4*i]) + offset)})
	}
	return deep
}

// teacherOf paints one nucleus, does something more, and saves.
func teacherOf(t *testing.T, name string, file []byte, more func(*rig)) *input.Teacher {
	root := t.TempDir()
	r := start(t, root, fixture.Write(t, filepath.Join(root, name), file))
	r.RenameLabel(1, "nucleus")
	r.line(25, 30, 35, 30, 1)
	r.line(10, 52, 76, 52, 2)
	r.ChangeSettings(func(s *document.Settings) { s.Similar = 1 })
	more(r)
	r.finish().saveAs(filepath.Join(root, "first.scribblecut"))
	teacher, err := input.ReadTeacher(t.Context(), r.open.ProjectPath, func(*document.State) error { return nil }, 1)
	fixture.Check(t, err)
	return teacher
}

func expectNuclei(t *testing.T, teacher *input.Teacher, path string, label uint8, note string) {
	t.Helper()
	o, err := input.Read(input.Request{Path: path, Teacher: teacher})
	fixture.Check(t, err)
	notes := strings.Join(o.Notes, "; ")
	if got := nuclei.Overlap(resultOf(t, o.State).Map, 100, label); got < 0.9 || !strings.Contains(notes, note) || note == "" && notes != "" {
		t.Errorf("%s has an IoU of %.2f, and the notes %q", filepath.Base(path), got, notes)
	}
}

func TestFinishedObjectsStillTeach(t *testing.T) {
	file := fixture.PNG(stain(nuclei))
	for _, finish := range []func(*rig){
		(*rig).FinishObject,
		func(r *rig) { r.PickAt(document.Point{X: 30, Y: 30}) },
		func(r *rig) { // as earlier releases left them
			r.FinishObject()
			r.finish().open.Training = nil
		},
	} {
		expectNuclei(t, teacherOf(t, "a.png", file, finish), fixture.Write(t, filepath.Join(t.TempDir(), "b.png"), file), 1, "")
	}
}

func TestASamplesAllowsForDepthAndExposure(t *testing.T) {
	root, slide := t.TempDir(), stain(nuclei)
	teacher := teacherOf(t, "a.png", fixture.PNG(slide), func(*rig) {})
	write := func(name string, picture image.Image) string {
		return fixture.Write(t, filepath.Join(root, name), fixture.PNG(picture))
	}
	expectNuclei(t, teacher, write("16-bit.png", scaled(slide, 257, 0)), 1, "exposure")
	expectNuclei(t, teacher, write("12-bit.png", scaled(slide, 9, 400)), 1, "exposure")
	expectNuclei(t, teacher, write("dim.png", scaled(slide, 0.4, 0)), 1, "exposure")

	empty := stain(fixture.Disc(0, 0, 0))
	for name, picture := range map[string]image.Image{"empty": scaled(empty, 1, 0), "deep and empty": scaled(empty, 257, 0)} {
		o, err := input.Read(input.Request{Path: write(name+".png", picture), Teacher: teacher})
		fixture.Check(t, err)
		if slices.Contains(resultOf(t, o.State).Map, 1) || !strings.Contains(strings.Join(o.Notes, ""), "unlike") {
			t.Errorf("%s has objects, or the notes %q", name, o.Notes)
		}
	}
}

func TestASamplesFindsItsChannelsByName(t *testing.T) {
	dapi, gfp := stain(nuclei), stain(vesicles)
	other := fixture.Write(t, filepath.Join(t.TempDir(), "b.tif"), fixture.Channels([]string{"GFP", "DAPI"}, gfp, dapi))
	for _, channels := range [][]int{nil, {1}} {
		teacher := teacherOf(t, "a.tif", fixture.Channels([]string{"DAPI", "GFP"}, dapi, gfp), func(r *rig) {
			r.ChangeSettings(func(s *document.Settings) { s.Channels = channels })
		})
		expectNuclei(t, teacher, other, 1, "")
	}
}

func TestAProjectLearnsUnderItsOwnLabels(t *testing.T) {
	root, file := t.TempDir(), fixture.PNG(stain(nuclei))
	r := start(t, root, fixture.Write(t, filepath.Join(root, "b.png"), file))
	r.RenameLabel(1, "debris")
	nucleus := r.addLabel("nucleus")
	r.dab(5, 5, 2)
	r.saveAs(filepath.Join(root, "b.scribblecut"))
	expectNuclei(t, teacherOf(t, "a.png", file, func(*rig) {}), r.open.ProjectPath, nucleus, "")
}
