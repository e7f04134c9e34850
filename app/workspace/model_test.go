package workspace

import (
	"bytes"
	"cmp"
	"flag"
	"fmt"
	"image"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"scribblecut/app/document"
	"scribblecut/app/input"
	"scribblecut/app/project"
	"scribblecut/internal/fixture"
	_ "scribblecut/internal/seeded"
)

// A stroke is one pixel, which no other stroke of the run shares.
type stroke struct {
	image string
	page  int
	names map[string]bool // all that its label has been called

	givenUp map[*rig]bool // the windows whose user has removed it
	wavered bool          // it has been removed at some time
	safe    bool          // it has been seen on disk, and must stay there
}

// A model is two windows on one folder, with what their users have done.
type model struct {
	outer   *testing.T
	folder  project.Folder
	home    string
	windows [2]*rig
	active  int

	strokes map[image.Point]*stroke
	names   map[string]map[string]bool // by label
	serial  int

	read map[string]document.State // by the content of the files, to save time
}

func TestNoStrokeIsLostByTwoWindowsOnAFolder(t *testing.T) {
	fixture.Check(t, flag.Set("rapid.steps", "120"))
	rapid.Check(t, func(rt *rapid.T) {
		m := &model{outer: t, strokes: map[image.Point]*stroke{}, names: map[string]map[string]bool{}}
		m.read = map[string]document.State{}
		m.folder, m.home = newFolder(t)
		for k := range m.windows {
			m.open(rt, k)
			defer func() { m.windows[k].Close() }()
		}
		actions := rapid.StateMachineActions(m)
		for _, common := range []string{"Paint", "Save", "Move", "Answer", "Finish", "TurnPage"} {
			actions[common+" again"] = actions[common]
		}
		rt.Repeat(actions)
	})
}

func (m *model) open(t *rapid.T, k int) {
	m.windows[k] = newRig(t, m.home)
	m.windows[k].Start(input.Request{Path: m.folder.Path})
	m.windows[k].finish()
}

func (m *model) window() *rig { return m.windows[m.active] }

func (m *model) editor(t *rapid.T) *rig {
	if !m.window().editable() {
		t.Skip()
	}
	return m.window()
}

func keyOf(label document.Label) string { return cmp.Or(label.Key, fmt.Sprint(label.ID)) }

func (m *model) namesOf(label document.Label) map[string]bool {
	key := keyOf(label)
	if m.names[key] == nil {
		m.names[key] = map[string]bool{label.Name: true}
	}
	return m.names[key]
}

func drawLabel(t *rapid.T, w *rig) document.Label {
	return rapid.SampledFrom(w.View().Labels).Draw(t, "label")
}

func (m *model) SwitchWindow(*rapid.T) { m.active = 1 - m.active }

func (m *model) Paint(t *rapid.T) {
	const side = 14
	w := m.editor(t)
	at := image.Pt(len(m.strokes)%side, len(m.strokes)/side)
	if at.Y >= side {
		t.Skip()
	}
	label, source := drawLabel(t, w), w.View().Source
	m.strokes[at] = &stroke{image: source.Name, page: source.Page, names: m.namesOf(label), givenUp: map[*rig]bool{}}
	w.dab(at.X, at.Y, label.ID)
}

// knowingly does an edit whose effect the user sees, and so has chosen. It may touch only the page that is shown.
func (m *model) knowingly(w *rig, edit func()) {
	before, page := dabsOf(w.View().State), w.View().Source.Page
	edit()
	after := dabsOf(w.View().State)
	for s := range before {
		if _, ok := after[s]; !ok && s.page == page {
			gone := m.strokes[s.at]
			gone.givenUp[w], gone.wavered, gone.safe = true, true, false
		}
	}
	for s := range after {
		delete(m.strokes[s.at].givenUp, w)
	}
}

func (m *model) Undo(t *rapid.T) { m.knowingly(m.editor(t), m.window().Undo) }
func (m *model) Redo(t *rapid.T) { m.knowingly(m.editor(t), m.window().Redo) }

func (m *model) AddLabel(t *rapid.T) {
	w := m.editor(t)
	if len(w.View().Labels) > 6 {
		t.Skip()
	}
	id := w.AddLabel()
	label := w.View().Labels.Get(id)
	delete(m.names, keyOf(label)) // it is no earlier label, whatever its number
	m.rename(w, label)
}

func (m *model) RenameLabel(t *rapid.T) { m.rename(m.editor(t), drawLabel(t, m.window())) }

func (m *model) rename(w *rig, label document.Label) {
	m.serial++
	name := fmt.Sprint("name ", m.serial)
	m.namesOf(label)[name] = true
	w.RenameLabel(label.ID, name)
}

func (m *model) DeleteLabel(t *rapid.T) {
	w := m.editor(t)
	m.knowingly(w, func() { w.DeleteLabel(drawLabel(t, w).ID) })
}

func (m *model) MoveSlider(t *rapid.T) {
	m.editor(t).ChangeSettings(func(s *document.Settings) { s.Alpha = rapid.Float64Range(0.1, 2).Draw(t, "alpha") })
}

func (m *model) TurnPage(t *rapid.T) {
	m.window().TurnPage(rapid.SampledFrom([]int{1, -1, 2, -2}).Draw(t, "by"))
	m.perhapsFinish(t)
}

func (m *model) Move(t *rapid.T) {
	m.window().GoTo(rapid.SampledFrom([]int{2, 0, 1, 2}).Draw(t, "image"))
	m.perhapsFinish(t)
}

func (m *model) Save(t *rapid.T) {
	m.editor(t).Save()
	m.perhapsFinish(t)
}

// SaveTwiceAndLeave is what an impatient user does while the disk is slow.
func (m *model) SaveTwiceAndLeave(t *rapid.T) {
	m.editor(t).Save()
	m.window().Save()
	m.Move(t)
}

func (m *model) SaveAs(t *rapid.T) { m.editor(t).SaveAs() }

func (m *model) Reopen(*rapid.T) { m.window().Open(m.folder.Path) }

func (m *model) perhapsFinish(t *rapid.T) {
	if rapid.Bool().Draw(t, "the disk is quick") {
		m.window().finish()
	}
}

func (m *model) Finish(*rapid.T) { m.window().finish() }

func (m *model) StepOneLane(t *rapid.T) {
	l := &m.window().hands[rapid.IntRange(0, 2).Draw(t, "lane")]
	if !l.report() && !l.work() {
		t.Skip()
	}
}

func (m *model) FailAWrite(t *rapid.T) { m.window().failAt = rapid.IntRange(1, 4).Draw(t, "change") }

func (m *model) Crash(t *rapid.T) {
	m.window().crash(rapid.IntRange(0, 5).Draw(t, "changes before it"))

	// What had not reached the disk goes with the window.
	onDisk := m.onDisk(t, true)
	for at, s := range m.strokes {
		if !s.safe && !onDisk[at] {
			s.givenUp[nil] = s.givenUp[nil] || !m.shownBy(m.windows[1-m.active], at) || s.wavered
		}
	}
	m.open(t, m.active)
}

func (m *model) shownBy(w *rig, at image.Point) bool {
	_, ok := dabsOf(w.View().State)[spot{m.strokes[at].page, at}]
	return ok
}

func (m *model) Answer(t *rapid.T) {
	w := m.window()
	q := w.View().Question
	if q == nil {
		t.Skip()
	}
	if q.FileName != "" {
		m.serial++
		w.AnswerPath(q, Target{Path: filepath.Join(filepath.Dir(m.home), fmt.Sprint("copy ", m.serial, project.Extension))})
		return
	}

	chosen := len(q.Choices) - 1 - rapid.IntRange(0, len(q.Choices)-1).Draw(t, q.Title)
	if q.Choices[chosen] == "Discard" {
		m.discard(t, w, q)
	}
	w.Answer(q, chosen)
	m.perhapsFinish(t)
}

// discard gives up the unsaved strokes that the question is about.
func (m *model) discard(t *rapid.T, w *rig, q *Question) {
	state := w.View().State
	if q.Title == "Recover your strokes?" {
		work, err := w.offered[0].Open()
		must(t, err)
		state = work.State
	}
	saved := m.onDisk(t, false)
	for s := range dabsOf(state) {
		if !saved[s.at] {
			m.strokes[s.at].givenUp[nil] = true
		}
	}
}

func must(t *rapid.T, err error) {
	if err != nil {
		t.Fatal(err)
	}
}

// Check runs after every step.
func (m *model) Check(t *rapid.T) {
	onDisk, shown := m.onDisk(t, true), map[image.Point]bool{}
	for _, w := range m.windows {
		own := m.verify(t, "a window", w.View().State)
		maps.Copy(shown, own)
		for at := range own {
			if w.idle() && !w.failed && !onDisk[at] && m.strokes[at].wanted() {
				t.Fatalf("the stroke at %v is in no file, though the window is idle", at)
			}
		}
	}

	allIdle := m.windows[0].idle() && m.windows[1].idle()
	for at, s := range m.strokes {
		switch {
		case !s.wanted():
		case !onDisk[at] && (s.safe || !shown[at]):
			t.Fatalf("the stroke at %v on %s, page %d, is lost", at, s.image, s.page)
		case onDisk[at] && (!s.wavered || allIdle && !m.windows[0].failed && !m.windows[1].failed):
			s.safe = true
		}
	}
}

func (s *stroke) wanted() bool { return !slices.Contains(slices.Collect(maps.Values(s.givenUp)), true) }

// verify returns a state's strokes, each of which must be where it was painted and have its label's name.
func (m *model) verify(t *rapid.T, where string, state document.State) map[image.Point]bool {
	if !bytes.Equal(state.Source.Data, images[state.Source.Name]) {
		t.Fatalf("%s holds another image than %s", where, state.Source.Name)
	}
	found := map[image.Point]bool{}
	for at, label := range dabsOf(state) {
		s := m.strokes[at.at]
		if s == nil || s.image != state.Source.Name || s.page != at.page || !s.names[label.Name] {
			t.Fatalf("%s has a stroke at %v of %s named %q; it was painted as %+v", where, at, state.Source.Name, label.Name, s)
		}
		found[at.at] = true
	}
	return found
}

// onDisk returns the strokes that a user could open if both windows vanished now.
func (m *model) onDisk(t *rapid.T, withAutosaves bool) map[image.Point]bool {
	found := map[image.Point]bool{}
	shared, _ := os.ReadFile(m.folder.SharedPath())
	must(t, filepath.WalkDir(filepath.Dir(m.home), func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !project.HasProjectName(path) {
			return err
		}
		state := m.cached(t, path, string(shared), func() (document.State, error) {
			o, err := input.Read(input.Request{Path: path})
			return o.State, err
		})
		if filepath.Dir(path) == m.folder.Work && path != m.folder.ProjectPath(state.Source.Name) {
			t.Fatalf("%s holds %s", path, state.Source.Name)
		}
		maps.Copy(found, m.verify(t, path, state))
		return nil
	}))
	if withAutosaves {
		works, _ := filepath.Glob(filepath.Join(m.home, "recovery", "*", "work"))
		for _, path := range works {
			state := m.cached(t, path, "", func() (document.State, error) { return m.readAutosave(t, filepath.Dir(path)) })
			maps.Copy(found, m.verify(t, "an autosave", state))
		}
	}
	return found
}

func (m *model) cached(t *rapid.T, path, context string, read func() (document.State, error)) document.State {
	content, err := os.ReadFile(path)
	must(t, err)
	key := path + context + string(content)
	if _, ok := m.read[key]; !ok {
		m.read[key], err = read()
		must(t, err)
	}
	return m.read[key]
}

// readAutosave reads a copy, since a living window has its own locked.
func (m *model) readAutosave(t *rapid.T, folder string) (document.State, error) {
	copies := filepath.Join(m.home, "copies")
	defer os.RemoveAll(copies)
	must(t, os.CopyFS(filepath.Join(copies, "window"), os.DirFS(folder)))
	r := project.Recoveries(copies)[0]
	defer r.Release()
	work, err := r.Open()
	return work.State, err
}
