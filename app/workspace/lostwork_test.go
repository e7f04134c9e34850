package workspace

import (
	"os"
	"path/filepath"
	"testing"

	"scribblecut/app/document"
	"scribblecut/app/input"
	"scribblecut/internal/fixture"
	"scribblecut/internal/safefile"
)

func TestSavesKeepTheirDocumentWhileAnotherOpens(t *testing.T) {
	folder, home := newFolder(t)
	path := filepath.Join(t.TempDir(), "stack.scribblecut")
	r := start(t, home, folder.ImagePath("stack.tif"))
	r.saveAs(path)
	r.dab(1, 1, 1)
	r.Save()
	r.dab(2, 2, 2)
	r.Save()
	r.Open(folder.ImagePath("a.png"))

	if name := r.finish().View().Source.Name; name != "a.png" || stored(t, path).Source.Name != "stack.tif" {
		t.Errorf("%s is open, and the project holds %s", name, stored(t, path).Source.Name)
	}
	expectDabs(t, stored(t, path), "1 1,1 Foreground", "1 2,2 Background")
}

func TestASliderInASecondWindowDeletesNothing(t *testing.T) {
	folder, home := newFolder(t)
	first, second := start(t, home, folder.Path), start(t, home, folder.Path)
	first.dab(1, 1, 1)
	first.move(1)
	second.ChangeSettings(func(s *document.Settings) { s.Alpha = 2 })
	second.move(1)

	kept := stored(t, folder.ProjectPath("a.png"))
	expectDabs(t, kept, "1 1,1 Foreground")
	if v := second.View(); v.Question != nil || v.Source.Name != "b.png" || kept.Settings.Alpha != 2 {
		t.Errorf("it asks %+v on %s, and alpha is %v", v.Question, v.Source.Name, kept.Settings.Alpha)
	}
}

func TestTwoWindowsThatPaintOneImageKeepBothVersions(t *testing.T) {
	const theirs, mine = "1 1,1 Foreground", "1 2,2 Background"
	for choice, want := range map[string][2]string{
		"Decide later": {theirs, mine}, "Use the other": {theirs, mine}, "Use mine": {mine, theirs},
	} {
		t.Run(choice, func(t *testing.T) {
			folder, home := newFolder(t)
			first, second := start(t, home, folder.Path), start(t, home, folder.Path)
			first.dab(1, 1, 1)
			first.move(1)
			second.dab(2, 2, 2)
			second.Move(1)
			second.answer("There are two versions", choice)

			copies, _ := filepath.Glob(filepath.Join(folder.ConflictsPath(), "*"))
			if len(copies) != 1 {
				t.Fatal("the copies are ", copies)
			}
			expectDabs(t, stored(t, folder.ProjectPath("a.png")), want[0])
			expectDabs(t, stored(t, copies[0]), want[1])
		})
	}
}

func TestARecoveredAutosaveDoesNotReplaceNewerWork(t *testing.T) {
	folder, home := newFolder(t)
	other, crashed := start(t, home, folder.Path), start(t, home, folder.Path)
	crashed.dab(1, 1, 1)
	crashed.finish().crash(0)
	other.dab(2, 2, 2)
	other.move(1)

	r := start(t, home, folder.Path)
	r.answer("Recover your strokes?", "Recover")
	expectDabs(t, r.View().State, "1 1,1 Foreground")
	r.Save()
	r.asks("There are two versions")
	expectDabs(t, stored(t, folder.ProjectPath("a.png")), "1 2,2 Background")
}

func TestANewLabelDoesNotTakeOverADeletedOnesStrokes(t *testing.T) {
	folder, home := newFolder(t)
	r := start(t, home, folder.Path)
	cat := r.addLabel("cat")
	r.dab(1, 1, cat)
	r.move(1)
	r.DeleteLabel(cat)
	r.dab(2, 2, r.addLabel("dog"))
	r.move(-1)

	expectDabs(t, r.View().State, "1 1,1 cat")
	expectDabs(t, stored(t, folder.ProjectPath("a.png")), "1 1,1 cat")
	expectDabs(t, stored(t, folder.ProjectPath("b.png")), "1 2,2 dog")
}

func TestLabelsAddedInTwoWindowsStayApart(t *testing.T) {
	folder, home := newFolder(t)
	first, second := start(t, home, folder.Path), start(t, home, folder.Path)
	second.move(1)
	first.dab(1, 1, first.addLabel("cat"))
	second.dab(2, 2, second.addLabel("dog"))
	first.move(2)
	second.move(1)

	a, b := stored(t, folder.ProjectPath("a.png")), stored(t, folder.ProjectPath("b.png"))
	expectDabs(t, a, "1 1,1 cat")
	expectDabs(t, b, "1 2,2 dog")
	if a.Scribbles.Used()[0] == b.Scribbles.Used()[0] {
		t.Error("both have the number ", a.Scribbles.Used())
	}
}

func TestEachPageKeepsItsStrokesAndHistory(t *testing.T) {
	folder, home := newFolder(t)
	r := start(t, home, folder.Path)
	r.move(2)
	r.dab(1, 1, r.addLabel("cell"))
	r.dab(5, 5, 1)
	r.turn(1)
	if v := r.View(); v.Source.Width != 14 || !v.Scribbles.Blank() || v.CanUndo || v.Labels.Get(3).Name != "cell" {
		t.Errorf("page 2 has the width %d, the strokes %v and the labels %v", v.Source.Width, v.Scribbles.Runs(), v.Labels)
	}
	r.dab(2, 15, 2)
	r.turn(-1)
	r.Undo()
	r.turn(2)
	r.move(-1)
	expectDabs(t, stored(t, folder.ProjectPath("stack.tif")), "1 1,1 cell", "2 2,15 Background")
}

func TestSaveAsInAFolderMakesACopy(t *testing.T) {
	folder, home := newFolder(t)
	path := filepath.Join(t.TempDir(), "copy.scribblecut")
	r := start(t, home, folder.Path)
	r.dab(1, 1, 1)
	r.saveAs(path)
	r.move(1)
	r.move(-1)
	expectDabs(t, r.View().State, "1 1,1 Foreground")
	expectDabs(t, stored(t, path), "1 1,1 Foreground")
}

func TestAFailedWriteDoesNotDivertLaterSaves(t *testing.T) {
	folder, home := newFolder(t)
	r := start(t, home, folder.Path)
	r.dab(1, 1, 1)
	r.finish().failAt = 1
	r.Move(1)
	fixture.Refused(t, stringError(r.asks("The work is not saved").Text), "a.png.scribblecut", errDisk.Error())
	r.answer("The work is not saved", "Cancel")
	if v := r.View(); !v.Dirty || v.Source.Name != "a.png" {
		t.Errorf("it is on %s; unsaved: %v", v.Source.Name, v.Dirty)
	}
	r.move(1)
	expectDabs(t, stored(t, folder.ProjectPath("a.png")), "1 1,1 Foreground")
}

type stringError string

func (s stringError) Error() string { return string(s) }

func TestAReadOnlyProjectIsNotReplaced(t *testing.T) {
	folder, home := newFolder(t)
	r := start(t, home, folder.Path)
	r.dab(1, 1, 1)
	r.Save()
	r.finish()
	fixture.Check(t, os.Chmod(folder.ProjectPath("a.png"), 0o444))
	r.dab(2, 2, 2)
	r.Save()
	fixture.Refused(t, stringError(r.asks("The work is not saved").Text), "read-only")
	expectDabs(t, stored(t, folder.ProjectPath("a.png")), "1 1,1 Foreground")
}

func TestLeavingUnsavedStrokesAsksFirst(t *testing.T) {
	folder, home := newFolder(t)
	r := start(t, home, folder.ImagePath("a.png"))
	r.dab(1, 1, 1)
	for _, leave := range []func(){
		func() { r.Open(folder.ImagePath("b.png")) },
		func() { r.Paste(images["b.png"]) },
		func() { r.Quit(func() { t.Error("it quit") }) },
	} {
		leave()
		r.answer("Save your work?", "Cancel")
		expectDabs(t, r.View().State, "1 1,1 Foreground")
	}

	r.Paste(images["stack.tif"])
	r.answer("Save your work?", "Discard")
	autosaves, _ := filepath.Glob(filepath.Join(home, "recovery", "*", "work"))
	if name := r.View().Source.Name; name != "pasted.tif" || len(autosaves) > 0 {
		t.Errorf("%s is open, with the autosaves %v", name, autosaves)
	}
}

func TestAnUnreadableFileLeavesTheDocument(t *testing.T) {
	folder, home := newFolder(t)
	r := start(t, home, folder.ImagePath("a.png"))
	r.dab(1, 1, 1)
	r.Open(fixture.Write(t, folder.ImagePath("broken.png"), []byte("text")))
	r.answer("Save your work?", "Discard")
	fixture.Refused(t, stringError(r.asks("That did not work").Text), "broken.png")
	expectDabs(t, r.View().State, "1 1,1 Foreground")
}

func TestAStoredResultIsNeverOlderThanItsStrokes(t *testing.T) {
	folder, home := newFolder(t)
	r := start(t, home, folder.Path)
	r.dab(1, 1, 1)
	r.dab(9, 9, 2)
	r.solve()
	for _, wantResult := range []bool{true, false} {
		r.Save()
		r.finish()
		o, err := input.Read(input.Request{Path: folder.ProjectPath("a.png")})
		if err != nil || (o.Result != nil) != wantResult || !safefile.Exists(folder.SharedPath()) {
			t.Errorf("%v; the result is %v", err, o.Result)
		}
		r.dab(2, 2, 2)
	}
}
