package workspace

import (
	"image"
	"os"
	"path/filepath"
	"testing"

	"scribblecut/app/segment"
	"scribblecut/internal/fixture"
)

// enterVersion1 moves to a copy of what the first release wrote.
func enterVersion1(t *testing.T) {
	root := t.TempDir()
	fixture.Check(t, os.CopyFS(root, os.DirFS("testdata/version1")))
	t.Chdir(root)
}

func TestAVersion1FolderOpensWholeAndStaysSo(t *testing.T) {
	enterVersion1(t)
	for range 2 {
		r := start(t, t.TempDir(), "photos/scribblecut/a.png.scribblecut")
		v := r.View()
		expectDabs(t, v.State, "1 8,8 kitten", "1 20,2 Background", "1 2,14 bird")
		if v.Box != image.Rect(1, 1, 22, 15) || v.Settings.Alpha != 0.75 || v.Folder == nil || v.Dirty || v.Question != nil {
			t.Errorf("%+v", v)
		}
		r.Save()
		r.move(3)
		expectDabs(t, r.View().State, "2 1,1 Foreground")
		r.Save()
		r.finish()
	}
}

func TestAVersion1StackOpensOnItsPage(t *testing.T) {
	enterVersion1(t)
	r := start(t, t.TempDir(), "stack.scribblecut")
	if page := r.View().Source.Page; page != 2 {
		t.Error("it is on page ", page)
	}
	r.turn(1)
	r.dab(0, 0, 1)
	r.Save()
	r.finish()
	expectDabs(t, stored(t, "stack.scribblecut"), "2 1,1 Foreground", "3 0,0 Foreground")
}

func TestAVersion1AutosaveIsRecovered(t *testing.T) {
	enterVersion1(t)
	r := start(t, ".", "")
	r.answer("Recover your strokes?", "Recover")
	r.Save()
	if q := r.finish().View().Question; q != nil {
		t.Errorf("it asks %+v", q)
	}
	expectDabs(t, stored(t, filepath.Join("photos", "scribblecut", "b.png.scribblecut")), "1 9,8 kitten", "1 21,3 Background")
}

func TestAVersion1ProjectOfSimilarThingsKeepsItsLabelsUntilItIsEdited(t *testing.T) {
	enterVersion1(t)
	r := start(t, t.TempDir(), "similar.scribblecut")
	released := r.View().Result
	differing := func() (count int) {
		r.Save()
		r.finish()
		run, err := segment.Run(t.Context(), stored(t, "similar.scribblecut"), 0)
		fixture.Check(t, err)
		for i, label := range run.Labels() {
			if label != released[i] {
				count++
			}
		}
		return count
	}
	r.RenameLabel(1, "cup")
	before := differing()
	r.dab(0, 0, 2)
	if after := differing(); before > 1 || after < 10 {
		t.Errorf("%d pixels differ before the edit, and %d after", before, after)
	}
}
