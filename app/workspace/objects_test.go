package workspace

import (
	"fmt"
	"image/color"
	"path/filepath"
	"testing"

	"scribblecut/app/document"
	"scribblecut/app/project"
	"scribblecut/internal/fixture"
)

func expectObjects(t *testing.T, state document.State, want string) {
	t.Helper()
	got := ""
	for _, o := range state.Objects.All() {
		got += fmt.Sprintf("%s at %d;", state.Lookup(o.Label).Name, (o.Bounds.Min.X+5)/10*10)
	}
	if got != want {
		t.Errorf("the objects are %q, want %q", got, want)
	}
}

func TestTwoTouchingDogsAreTwoObjects(t *testing.T) {
	root, first, second := t.TempDir(), fixture.Disc(40, 40, 20), fixture.Disc(78, 40, 20)
	photo := fixture.Paint(120, 80, 4, func(x, y int) color.NRGBA {
		return first.On(fixture.Red, second.On(fixture.Blue, fixture.Green)(x, y))(x, y)
	})
	r := start(t, filepath.Join(root, "home"), fixture.Write(t, filepath.Join(root, "dogs.png"), fixture.PNG(photo)))
	line := func(x0, x1, y float64, label uint8) {
		r.Paint(document.Point{X: x0, Y: y}, document.Point{X: x1, Y: y}, 3, label)
		r.EndStroke()
	}
	r.RenameLabel(1, "dog")
	cat := r.addLabel("cat")

	line(30, 50, 40, 1)
	line(70, 90, 40, 2)
	line(5, 115, 72, 2)
	r.FinishObject()
	r.finish()
	line(70, 90, 40, 1)
	line(5, 115, 72, 2)
	r.FinishObject()
	expectObjects(t, r.finish().open.State, "dog at 20;dog at 60;")

	r.PickAt(document.Point{X: 40, Y: 40})
	r.finish().RelabelPicked(cat)
	r.PickAt(document.Point{X: 80, Y: 40})
	expectObjects(t, r.finish().open.State, "cat at 20;")
	r.saveAs(filepath.Join(root, "dogs.scribblecut"))
	saved := stored(t, filepath.Join(root, "dogs.scribblecut"))
	expectObjects(t, saved, "cat at 20;")
	if saved.Picked == nil || saved.Picked.Area != r.open.Picked.Area {
		t.Error("the object in hand was not saved")
	}

	r.DeletePicked()
	if r.open.Drawing() {
		t.Error("the object is still in hand")
	}
	r.Undo()
	r.Undo()
	expectObjects(t, r.open.State, "cat at 20;dog at 60;")
}

func TestImportingAFolderSparesWorkAndTheKeysPassOverWhatIsFinished(t *testing.T) {
	folder, home := newFolder(t)
	labels := filepath.Join(home, "labels")
	fixture.Write(t, filepath.Join(labels, "classes.txt"), []byte("dog\r\ncat\r\n"))
	for _, name := range []string{"a.txt", "b.txt"} {
		fixture.Write(t, filepath.Join(labels, name), []byte("1 0.8 0.5 0.3 0.5\r\n"))
	}

	r := start(t, home, folder.Path)
	r.dab(3, 3, 1)
	r.ImportAll(filepath.Join(labels, "a.txt"))
	r.finish()
	expectDabs(t, stored(t, folder.ProjectPath("a.png")), "1 3,3 Foreground")
	expectObjects(t, stored(t, folder.ProjectPath("a.png")), "")
	expectObjects(t, stored(t, folder.ProjectPath("b.png")), "cat at 10;")

	r.ShowOnlyUnfinished(true)
	r.move(1)
	if r.open.Source.Name != "stack.tif" {
		t.Error("it moved to ", r.open.Source.Name)
	}
}

func TestAFoldersSubfoldersAreLabelledWithIt(t *testing.T) {
	root := t.TempDir()
	folder := project.FolderAt(filepath.Join(root, "photos"))
	for _, name := range []string{"a.png", "deep/a.png"} {
		fixture.Write(t, folder.ImagePath(name), images["a.png"])
	}
	r := start(t, filepath.Join(root, "home"), folder.Path)
	r.move(1)
	r.dab(2, 2, 1)
	r.move(-1)
	expectDabs(t, r.open.State)
	expectDabs(t, stored(t, folder.ProjectPath("deep/a.png")), "1 2,2 Foreground")
}

func TestAnObjectIsFinishedWhateverComesNext(t *testing.T) {
	for name, next := range map[string]func(*rig){
		"a question": func(r *rig) {
			r.tell("News", "")
			r.answer("News", "OK")
			r.Save()
		},
		"a save": func(r *rig) { r.Save() },
		"a page": func(r *rig) {
			r.TurnPage(1)
			r.finish().turn(-1)
			r.Save()
		},
		"an undo and a redo": func(r *rig) {
			r.Undo()
			r.Redo()
			r.Save()
		},
		"another image": func(r *rig) { r.Move(-1) },
	} {
		t.Run(name, func(t *testing.T) {
			folder, home := newFolder(t)
			r := start(t, home, folder.Path)
			r.move(2)
			r.dab(3, 3, 1)
			r.FinishObject()
			next(r)
			r.finish()
			expectObjects(t, stored(t, folder.ProjectPath("stack.tif")), "Foreground at 0;")
		})
	}
}
