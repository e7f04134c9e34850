package workspace

import (
	"archive/zip"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"scribblecut/app/batch"
	"scribblecut/app/document"
	"scribblecut/app/export"
	"scribblecut/app/input"
	"scribblecut/internal/fixture"
	"scribblecut/internal/ndimage"
	"scribblecut/internal/safefile"
	"scribblecut/solver"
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

// storedLabels reads result.png without the program's help.
func storedLabels(t *testing.T, path string) []uint8 {
	archive, err := zip.OpenReader(path)
	fixture.Check(t, err)
	defer archive.Close()
	member, err := archive.Open("result.png")
	fixture.Check(t, err)
	picture, err := png.Decode(member)
	fixture.Check(t, err)
	return picture.(*image.Paletted).Pix
}

func differences(a, b []uint8) (count int) {
	for i := range a {
		if a[i] != b[i] {
			count++
		}
	}
	return count
}

func TestAVersion1ResultStandsUntilItIsSolvedAfresh(t *testing.T) {
	enterVersion1(t)
	released := storedLabels(t, "similar.scribblecut")
	r := start(t, t.TempDir(), "similar.scribblecut")
	differing := func() int {
		r.solve()
		r.Save()
		r.finish()
		return differences(resultOf(t, stored(t, "similar.scribblecut")).Map, released)
	}
	r.RenameLabel(1, "cup")
	r.ChangeSettings(func(s *document.Settings) { s.Method = solver.RPDRQ })
	if n := differing(); n > 0 {
		t.Errorf("%d pixels differ", n)
	}
	r.dab(0, 0, released[0])
	if n := differing(); n > 0 {
		t.Errorf("%d pixels differ after a dab that agrees", n)
	}
	r.Recompute()
	if n := differing(); n < 10 {
		t.Errorf("%d pixels differ after solving afresh", n)
	}
	r.Undo()
	if n := differing(); n > 0 {
		t.Errorf("%d pixels differ after undoing that", n)
	}
}

func enterVersion2(t *testing.T) {
	root := t.TempDir()
	fixture.Check(t, os.CopyFS(root, os.DirFS("testdata/version2")))
	t.Chdir(root)
}

func exportOne(t *testing.T, request input.Request, format, target string) []float32 {
	t.Helper()
	job := batch.Job{Requests: []input.Request{request}, Target: target, OneFile: true, Format: formatNamed(t, format)}
	fixture.Check(t, job.Run(t.Context(), func(o batch.Outcome) { fixture.Check(t, o.Err) }))
	return valuesIn(t, target)
}

func formatNamed(t failer, name string) export.Format {
	format, err := export.Named(name)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return format
}

func valuesIn(t *testing.T, path string) (values []float32) {
	m := stored(t, path).Source
	for i := range m.Width * m.Height {
		values = append(values, m.Stored(0, i))
	}
	return values
}

func TestVersion2ProjectsExportWhatTheyDidAndStaySo(t *testing.T) {
	enterVersion2(t)
	alone, _ := filepath.Glob("*.scribblecut")
	inFolder, _ := filepath.Glob("photos/scribblecut/*.scribblecut")
	if len(alone) != 7 || len(inFolder) != 3 {
		t.Fatal(alone, inFolder)
	}
	for _, path := range append(alone, inFolder...) {
		for round := range 2 {
			for _, format := range []string{"labels", "instances"} {
				released, _ := filepath.Glob("exported/" + safefile.Stem(path) + "-" + format + ".*")
				got := exportOne(t, input.Request{Path: path}, format, "out"+safefile.Extension(released[0]))
				if !slices.Equal(got, valuesIn(t, released[0])) {
					t.Errorf("%s gives other %s after %d saves", path, format, round)
				}
			}
			r := start(t, t.TempDir(), path)
			r.solve()
			r.Save()
			if q := r.finish().View().Question; q != nil {
				t.Errorf("%s asks %+v", path, q)
			}
		}
	}
}

func TestAVersion2AutosaveIsRecovered(t *testing.T) {
	enterVersion2(t)
	r := start(t, ".", "")
	r.answer("Recover your strokes?", "Recover")
	if v := r.View(); len(v.Marked()) != 2 || v.Scribbles.At(15, 48) != 1 {
		t.Errorf("%+v", v.Marked())
	}
}

func TestADabOnAnEarlierResultMendsItsOwnPlace(t *testing.T) {
	for name, dab := range map[string]struct {
		at    image.Point
		label uint8
	}{
		"prior": {image.Pt(100, 70), 1}, "classifier": {image.Pt(70, 12), 2}, "count": {image.Pt(40, 56), 1},
		"lesson": {image.Pt(80, 48), 2}, "volume": {image.Pt(2, 7*24+12), 1},
	} {
		t.Run(name, func(t *testing.T) {
			enterVersion2(t)
			path := name + ".scribblecut"
			r := start(t, t.TempDir(), path)
			before, width := r.View().Result.Solved.Dense(), r.View().Source.Width
			r.dab(dab.at.X, dab.at.Y, dab.label)
			r.Save() // before the solver has caught up
			r.finish()

			state := stored(t, path)
			after := resultOf(t, state).Record().Solved.Dense()
			if after[dab.at.Y*width+dab.at.X] != dab.label {
				t.Error("the dab has not taken")
			}
			for i := range after {
				if after[i] == before[i] {
					after[i] = 0
				}
			}
			for _, change := range (ndimage.Map{Grid: state.Grid(), Labels: after}).Components() {
				if change.Label != 0 && (!change.Contains(dab.at) || change.Area > len(after)/8) {
					t.Errorf("%d pixels have changed in %v", change.Area, change.Bounds)
				}
			}
		})
	}
}
