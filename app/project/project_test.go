package project

import (
	"archive/zip"
	"bytes"
	"image"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/internal/fixture"
	"scribblecut/internal/safefile"
	"scribblecut/solver"
)

// version1 is never rewritten: every release must open it whole.
const version1 = "testdata/version1.scribblecut"

// filled is a project in which nothing has its default value.
func filled(t testing.TB) Project {
	picture := &image.Gray{Pix: []uint8{9, 8, 7, 6, 5, 4}, Stride: 3, Rect: image.Rect(0, 0, 3, 2)}
	state, err := document.Decode("写真 1.png", fixture.PNG(picture), 1)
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
	labels := document.NewLabelMap([]uint8{1, 1, 2, 7, 7, 2})
	state.Result = &document.Result{Labels: labels, Solved: labels, From: state.Inputs()}
	return Project{state}
}

func encoded(t testing.TB, p Project) []byte {
	var file bytes.Buffer
	fixture.Check(t, p.Encode(&file))
	return file.Bytes()
}

func decode(data []byte) (Project, error) {
	stored, err := readProject(safefile.InMemory(data))
	return stored.Project, err
}

func expectSame(t *testing.T, got, want Project) {
	t.Helper()
	parts := func(p Project) []any {
		return []any{p.Source.Name, p.Source.Display.Pix, p.Scribbles.Dense(), p.Box, p.Labels, p.Settings, p.Result.Labels, p.ResultStands()}
	}
	if !reflect.DeepEqual(parts(got), parts(want)) {
		t.Errorf("got  %+v\nwant %+v", parts(got), parts(want))
	}
}

func TestVersion1AndANewFileOpenWhole(t *testing.T) {
	for _, path := range []string{version1, fixture.Write(t, filepath.Join(t.TempDir(), "no extension"), encoded(t, filled(t)))} {
		stored, err := Open(path, 0, imageio.ByChannel)
		if err != nil || stored.Stamp == safefile.Absent {
			t.Fatal(path, err)
		}
		expectSame(t, stored.Project, filled(t))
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

func TestManifestSavedByAnEditorOrAScript(t *testing.T) {
	utf16 := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder()
	for _, change := range []func(string) string{
		func(text string) string { return "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n") },
		func(text string) string { text, _ = utf16.String(text); return text },
		strings.NewReplacer(`"version": 1`, `"version": 1.0`, `"page": 1`, `"page": 1.00`, `: 999`, `: 9.99e2`, `"id": 7`, `"id": 7.0`).Replace,
	} {
		p, err := decode(withManifest(t, change))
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
		"format version 3":        replacing(`"version": 1`, `"version": 3`),
		"cannot read (holograms)": replacing(`"version": 1`, `"version": 2, "needs": ["holograms"]`),
		`"version" must be a whole number, and is: number 1.5`: replacing(`"version": 1`, `"version": 1.5`),
		"page 4 is listed twice, or is not among":              replacing(`"version": 1`, `"version": 2, "pages": [{"page": 4}]`),
		"JSON is damaged":   replacing("{", "["),
		"rho is 5":          replacing(`"rho": 1.5`, `"rho": 5`),
		"save it as UTF-8":  replacing("cup", "caf\xe9"),
		`has no "other.png`: replacing("image.png", "other.png"),
		"cut short":         whole[:len(whole)/2],
		"checksum":          bytes.Replace(whole, []byte("table"), []byte("fable"), 1),
	} {
		_, err := Open(fixture.Write(t, filepath.Join(t.TempDir(), "a.scribblecut"), data), 0, imageio.ByChannel)
		fixture.Refused(t, err, "a.scribblecut", want)
	}
}

func TestOnlyWhatVersion1CannotHoldMakesVersion2(t *testing.T) {
	p := filled(t)
	p.Settings.Similar = 0
	if !bytes.Contains(encoded(t, p), []byte(`"version": 1`)) {
		t.Error("a plain project is closed to earlier releases")
	}
	p.Legend = p.Including(9).Deleting(9)
	data := encoded(t, p)
	again, err := decode(data)
	fixture.Check(t, err)
	if !bytes.Contains(data, []byte(`"version": 2`)) || !again.Equal(p.Legend) {
		t.Errorf("%+v", again.Legend)
	}
}

func TestRecoveryOffersOnlyWhatAnEndedWindowLeftUnsaved(t *testing.T) {
	root, p := t.TempDir(), filled(t)
	window := func(work ...*Unsaved) *Autosave {
		a := &Autosave{Root: root}
		for _, w := range work {
			fixture.Check(t, a.Store(w))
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
	expectSame(t, Project{State: got.State}, Project{State: p.State})

	successor := window()
	successor.Supersede(found[0])
	fixture.Check(t, successor.Store(&Unsaved{State: p.State, Origin: "lost again"}))
	successor.Close()
	found = Recoveries(root)
	if len(found) != 1 || found[0].Origin != "lost again" {
		t.Fatalf("%+v", found)
	}
	found[0].Release()
}

func TestAnAutosaveStaysUntilItsSuccessorIsWritten(t *testing.T) {
	root := t.TempDir()
	a := &Autosave{Root: root}
	defer a.Close()
	fixture.Check(t, a.Store(&Unsaved{State: filled(t).State}))
	a.Root = fixture.Write(t, filepath.Join(t.TempDir(), "not a folder"), nil)
	fixture.Refused(t, a.Store(&Unsaved{State: filled(t).State}), "not a folder")
	kept, _ := filepath.Glob(filepath.Join(root, "*", workFile))
	if len(kept) != 1 {
		t.Errorf("the autosaves are %v", kept)
	}
}

func TestAFolderListsItsImagesAsPeopleCount(t *testing.T) {
	folder := FolderAt(t.TempDir())
	for _, name := range []string{"cell 10.png", "cell 9.png", "notes.txt", ".hidden.png"} {
		fixture.Write(t, folder.ImagePath(name), nil)
	}
	fixture.Write(t, folder.ProjectPath("cell 10.png"), nil)
	names, err := folder.Images()
	fixture.Check(t, err)
	if !slices.Equal(names, []string{"cell 9.png", "cell 10.png"}) || !slices.Equal(folder.HaveProjects(names), []bool{false, true}) {
		t.Fatal(names, folder.HaveProjects(names))
	}
}

func TestVersion1FolderFileOpens(t *testing.T) {
	folder := FolderAt(t.TempDir())
	fixture.Write(t, folder.SharedPath(), fixture.Read(t, "testdata/version1-folder.json"))
	shared, _, err := folder.ReadShared()
	if err != nil || !shared.Equal(SharedOf(filled(t).State)) {
		t.Errorf("%+v, %v", shared, err)
	}
}

func TestAHugeFileThatIsNoImageIsRefusedUnread(t *testing.T) {
	const size = 1500 << 20
	for _, head := range []string{"", "BM", "\x89PNG", "II*\x00", "PK"} {
		path := fixture.Write(t, filepath.Join(t.TempDir(), "huge.png"), []byte(head))
		fixture.Check(t, os.Truncate(path, size))
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := Open(path, 0, imageio.ByChannel)
		runtime.ReadMemStats(&after)
		fixture.Refused(t, err, path)
		allocated := after.TotalAlloc - before.TotalAlloc
		if allocated > size/100 {
			t.Errorf("with the head %q, %d bytes were allocated", head, allocated)
		}
	}
}

func FuzzManifest(f *testing.F) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(200 << 20))
	withManifest(f, func(text string) string { f.Add(text); return text })
	f.Fuzz(func(t *testing.T, text string) {
		if p, err := decode(withManifest(t, func(string) string { return text })); err == nil {
			again, err := decode(encoded(t, p))
			if err != nil || !slices.Equal(again.Labels, p.Labels) || !again.Box.Eq(p.Box) {
				t.Fatalf("%+v did not survive saving: %v", p, err)
			}
		}
	})
}
