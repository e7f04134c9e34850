package project

import (
	"archive/zip"
	"bytes"
	"image"
	"io"
	"path/filepath"
	"reflect"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"scribblecut/app/document"
	"scribblecut/internal/fixture"
	"scribblecut/solver"
)

// version1 is never rewritten: every release must open it whole.
const version1 = "testdata/version1.scribblecut"

// filled is a project in which nothing has its default value.
func filled(t testing.TB) Project {
	state, err := document.Decode("写真 1.png", fixture.PNG(&image.Gray{Pix: []uint8{9, 8, 7, 6, 5, 4}, Stride: 3, Rect: image.Rect(0, 0, 3, 2)}), 1)
	fixture.Check(t, err)
	state.Scribbles, state.Box = document.NewScribbles(3, 2, []uint8{1, 0, 0, 0, 7, 2}), image.Rect(0, 1, 2, 2)
	state.Labels = document.Labels{
		{ID: 1, Name: "cup", Colour: document.Colour(fixture.Red)}, {ID: 2, Name: "table", Colour: document.Colour(fixture.Green)},
		{ID: 7, Name: `"spoon" <&>`, Colour: document.Colour(fixture.Blue), Hidden: true},
	}
	state.Settings = document.Settings{
		Method: solver.RPDRQ, Alpha: 2, C: 3, Tau: 4, Rho: 1.5, R: 1.25, Ramp: 50, Tol: 1e-4, MaxIter: 999, Plain: true,
		Threshold: 0.4, Similar: 0.3, Edges: 0.2, Phases: 2, Means: [][3]float32{{0, 0.5, 1}, {1, 1, 1}},
	}
	return Project{state, []uint8{1, 1, 2, 7, 7, 2}}
}

func encoded(t testing.TB, p Project) []byte {
	var file bytes.Buffer
	fixture.Check(t, p.Encode(&file))
	return file.Bytes()
}

func expectSame(t *testing.T, got, want Project) {
	t.Helper()
	parts := func(p Project) []any {
		return []any{p.Source.Name, p.Source.Display.Pix, p.Scribbles.Dense(), p.Box, p.Labels, p.Settings, p.Result}
	}
	if !reflect.DeepEqual(parts(got), parts(want)) {
		t.Errorf("got  %+v\nwant %+v", parts(got), parts(want))
	}
}

func TestVersion1AndANewFileOpenWhole(t *testing.T) {
	for _, path := range []string{version1, fixture.Write(t, filepath.Join(t.TempDir(), "no extension"), encoded(t, filled(t)))} {
		p, isProject, err := Open(path, 1)
		if err != nil || !isProject {
			t.Fatal(path, err)
		}
		expectSame(t, p, filled(t))
	}
}

func TestMembersHaveADateThatZipToolsAccept(t *testing.T) {
	data := encoded(t, filled(t))
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	fixture.Check(t, err)
	for _, member := range archive.File {
		if member.Modified.Year() < 1980 {
			t.Errorf("%s is from %v", member.Name, member.Modified)
		}
	}
}

// withManifest zips the version 1 file again, as a person editing it would.
func withManifest(t testing.TB, change func(string) string) []byte {
	old, err := zip.OpenReader(version1)
	fixture.Check(t, err)
	defer old.Close()
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	for _, member := range old.File {
		r, _ := member.Open()
		content, _ := io.ReadAll(r)
		if member.Name == manifestMember {
			content = []byte(change(string(content)))
		}
		w, _ := archive.Create(member.Name)
		_, _ = w.Write(content)
	}
	fixture.Check(t, archive.Close())
	return file.Bytes()
}

func TestManifestSavedByAWindowsEditor(t *testing.T) {
	utf16 := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder()
	for _, change := range []func(string) string{
		func(text string) string { return "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n") },
		func(text string) string { text, _ = utf16.String(text); return text },
	} {
		p, err := decode(withManifest(t, change), nil)
		fixture.Check(t, err)
		expectSame(t, p, filled(t))
	}
}

func TestRefusalsNameTheFileAndTheCause(t *testing.T) {
	replacing := func(old, now string) []byte {
		return withManifest(t, func(text string) string { return strings.Replace(text, old, now, 1) })
	}
	whole := fixture.Read(t, version1)
	for want, data := range map[string][]byte{
		"format version 2":  replacing(`"version": 1`, `"version": 2`),
		"JSON is damaged":   replacing("{", "["),
		"rho is 5":          replacing(`"rho": 1.5`, `"rho": 5`),
		"save it as UTF-8":  replacing("cup", "caf\xe9"),
		`has no "other.png`: replacing("image.png", "other.png"),
		"cut short":         whole[:len(whole)/2],
		"checksum":          bytes.Replace(whole, []byte("table"), []byte("fable"), 1),
	} {
		_, _, err := Open(fixture.Write(t, filepath.Join(t.TempDir(), "a.scribblecut"), data), 1)
		fixture.Refused(t, err, "a.scribblecut", want)
	}
}

func TestRecoveryOffersOnlyWhatAnEndedWindowLeftUnsaved(t *testing.T) {
	root, p := t.TempDir(), filled(t)
	window := func(work ...*Unsaved) *Autosaver {
		a := NewAutosaver(root, func(err error) { t.Error(err) })
		for _, w := range work {
			a.store(w)
		}
		return a
	}
	defer window(&Unsaved{State: p.State, Origin: "still open"}).Close()
	window(&Unsaved{State: p.State, Origin: "saved"}, nil).Close()
	window(&Unsaved{State: p.State, Origin: "lost"}).Close()
	found := Recoveries(root)
	if len(found) != 1 || found[0].Origin != "lost" || len(Recoveries(root)) > 0 {
		t.Fatalf("%+v", found)
	}
	got, err := found[0].Open()
	fixture.Check(t, err)
	expectSame(t, got, Project{State: p.State})

	window(&Unsaved{State: p.State, Origin: "lost again", Replaces: found[0]}).Close()
	if found = Recoveries(root); len(found) != 1 || found[0].Origin != "lost again" {
		t.Fatalf("%+v", found)
	}
}

func TestAnAutosaveStaysUntilItsSuccessorIsWritten(t *testing.T) {
	root := t.TempDir()
	var failure error
	a := NewAutosaver(root, func(err error) { failure = err })
	defer a.Close()
	a.store(&Unsaved{State: filled(t).State})
	a.root = fixture.Write(t, filepath.Join(t.TempDir(), "not a folder"), nil)
	a.store(&Unsaved{State: filled(t).State})
	fixture.Refused(t, failure, "autosave failed")
	if kept, _ := filepath.Glob(filepath.Join(root, "*", workName)); len(kept) != 1 {
		t.Errorf("the autosaves are %v", kept)
	}
}

func TestFolderKeepsWorkAndSharesLabels(t *testing.T) {
	root, p := t.TempDir(), filled(t)
	for _, name := range []string{"cell 10.png", "cell 9.png", "notes.txt", ".hidden.png"} {
		fixture.Write(t, filepath.Join(root, name), p.Source.Data)
	}
	folder, _, err := OpenFolder(root)
	fixture.Check(t, err)
	_, err = folder.Save(t.Context(), 1, p)
	fixture.Check(t, err)
	folder, shared, err := OpenFolder(root)
	fixture.Check(t, err)
	if !slices.Equal(folder.Names, []string{"cell 9.png", "cell 10.png"}) || !slices.Equal(folder.Finished(), []bool{false, true}) {
		t.Fatal(folder.Names, folder.Finished())
	}
	if other, err := folder.Open(0, shared); err != nil || !slices.Equal(other.Labels, p.Labels) || other.Settings.Alpha != 2 {
		t.Errorf("%+v, %v", other, err)
	}
	shared.Labels = shared.Labels.Without(7)
	saved, err := folder.Open(1, shared)
	fixture.Check(t, err)
	expectSame(t, saved, p)
}

func TestVersion1FolderFileOpens(t *testing.T) {
	root, p := t.TempDir(), filled(t)
	fixture.Write(t, filepath.Join(root, "a.png"), p.Source.Data)
	fixture.Write(t, filepath.Join(root, "scribblecut", "folder.json"), fixture.Read(t, "testdata/version1-folder.json"))
	if _, shared, err := OpenFolder(root); err != nil || !reflect.DeepEqual(shared, Shared{p.Labels, p.Settings}) {
		t.Errorf("%+v, %v", shared, err)
	}
}

func FuzzManifest(f *testing.F) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(200 << 20))
	withManifest(f, func(text string) string { f.Add(text); return text })
	f.Fuzz(func(t *testing.T, text string) {
		if p, err := decode(withManifest(t, func(string) string { return text }), nil); err == nil {
			again, err := decode(encoded(t, p), nil)
			if err != nil || !slices.Equal(again.Labels, p.Labels) || !again.Box.Eq(p.Box) {
				t.Fatalf("%+v did not survive saving: %v", p, err)
			}
		}
	})
}
