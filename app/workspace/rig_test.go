package workspace

import (
	"context"
	"errors"
	"fmt"
	"image"
	"path/filepath"
	"slices"
	"testing"

	"scribblecut/app/document"
	"scribblecut/app/input"
	"scribblecut/app/project"
	"scribblecut/app/segment"
	"scribblecut/internal/fixture"
	"scribblecut/internal/safefile"
)

// A handLane does nothing until the test steps it.
type handLane struct {
	waiting  []func() func()
	finished []func()
}

func (l *handLane) run(work func() error, done func(error)) {
	l.waiting = append(l.waiting, func() func() {
		err := work()
		return func() { done(err) }
	})
}

func (l *handLane) wait() {
	for l.work() {
	}
}

func (l *handLane) work() bool {
	if len(l.waiting) == 0 {
		return false
	}
	next := l.waiting[0]
	l.waiting = l.waiting[1:]
	l.finished = append(l.finished, next())
	return true
}

func (l *handLane) report() bool {
	if len(l.finished) == 0 {
		return false
	}
	next := l.finished[0]
	l.finished = l.finished[1:]
	next()
	return true
}

type failer interface {
	Helper()
	Fatalf(string, ...any)
}

// A rig is a workspace whose slow work, and whose luck with the disk, are in the test's hands.
type rig struct {
	*Workspace
	t     failer
	hands [5]handLane

	failAt  int  // counts down to the change that fails; 0 is none
	crashes bool // that change, and all after it
	dead    bool
	failed  bool // a change has failed
}

var errDisk = errors.New("the disk is full")

func newRig(t failer, home string) *rig {
	r := &rig{t: t}
	config := Config{Home: home, Threads: 1, Post: func(do func()) { do() }, Changed: func() {}}
	byHand := lanes{&r.hands[0], &r.hands[1], &r.hands[2], &r.hands[3], &r.hands[4]}
	r.Workspace = newWorkspace(config, byHand, safefile.Disk{Intercept: r.intercept})
	r.autosave.pause = 0
	return r
}

func (r *rig) intercept(string) error {
	r.failAt--
	if r.failAt == 0 || r.dead {
		r.dead, r.failed = r.crashes, true
		return errDisk
	}
	return nil
}

func start(t *testing.T, home, path string) *rig {
	r := newRig(t, home)
	t.Cleanup(r.Close)
	r.Start(input.Request{Path: path})
	return r.finish()
}

// finish does all slow work, and what follows from it.
func (r *rig) finish() *rig {
	for busy := true; busy; {
		busy = false
		for k := range r.hands {
			busy = r.hands[k].report() || r.hands[k].work() || busy
		}
	}
	return r
}

func (r *rig) idle() bool {
	return !slices.ContainsFunc(r.hands[:], func(l handLane) bool { return len(l.waiting)+len(l.finished) > 0 })
}

// crash lets a number of changes reach the disk, and no more.
func (r *rig) crash(changes int) {
	r.failAt, r.crashes = changes+1, true
	r.finish()
	r.dead = true
	r.Close()
}

func (r *rig) dab(x, y int, label uint8) {
	at := document.Point{X: float64(x) + 0.5, Y: float64(y) + 0.5}
	r.Paint(at, at, 1, label)
	r.EndStroke()
}

func (r *rig) line(x0, y0, x1, y1 float64, label uint8) {
	r.Paint(document.Point{X: x0, Y: y0}, document.Point{X: x1, Y: y1}, 3, label)
	r.EndStroke()
}

// solve does what the window's session would.
func (r *rig) solve() *segment.Result {
	r.t.Helper()
	result := resultOf(r.t, r.View().State)
	r.Solved(result.State, result.Record())
	return result
}

func resultOf(t failer, state document.State) *segment.Result {
	t.Helper()
	result, err := Config{Threads: 1}.solve(context.Background(), state, false)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return result
}

func (r *rig) addLabel(name string) uint8 {
	id := r.AddLabel()
	r.RenameLabel(id, name)
	return id
}

func (r *rig) move(by int) {
	r.Move(by)
	r.finish()
}

func (r *rig) turn(by int) {
	r.TurnPage(by)
	r.finish()
}

func (r *rig) asks(title string) *Question {
	r.t.Helper()
	q := r.finish().View().Question
	if q == nil || q.Title != title {
		r.t.Fatalf("it asks %+v, want %q", q, title)
	}
	return q
}

func (r *rig) answer(title, choice string) {
	r.t.Helper()
	q := r.asks(title)
	r.Answer(q, slices.Index(q.Choices, choice))
	r.finish()
}

func (r *rig) saveAs(path string) {
	r.t.Helper()
	r.SaveAs()
	r.AnswerPath(r.asks("Save project"), Target{Path: path})
	r.finish()
}

// A spot is a pixel of a page.
type spot struct {
	page int
	at   image.Point
}

// dabsOf gives the label of every marked pixel.
func dabsOf(state document.State) map[spot]document.Label {
	dabs := map[spot]document.Label{}
	for page, marks := range state.Marked() {
		for _, run := range marks.Scribbles.Runs() {
			for x := run.From; x < run.To; x++ {
				dabs[spot{page, image.Pt(x, run.Y)}] = state.Lookup(run.Label)
			}
		}
	}
	return dabs
}

// expectDabs takes each as "page x,y name".
func expectDabs(t *testing.T, state document.State, want ...string) {
	t.Helper()
	var got []string
	for s, label := range dabsOf(state) {
		got = append(got, fmt.Sprintf("%d %d,%d %s", s.page, s.at.X, s.at.Y, label.Name))
	}
	slices.Sort(got)
	slices.Sort(want)
	if !slices.Equal(got, want) {
		t.Errorf("the strokes are %q, want %q", got, want)
	}
}

func stored(t *testing.T, path string) document.State {
	t.Helper()
	o, err := input.Read(input.Request{Path: path})
	fixture.Check(t, err)
	return o.State
}

// images are those of every test's folder. The stack's second page has a size of its own.
var images = map[string][]byte{
	"a.png":     fixture.PNG(fixture.Ramp(16, 14, 0)),
	"b.png":     fixture.PNG(fixture.Ramp(16, 14, 9)),
	"stack.tif": fixture.Stack(fixture.Ramp(16, 14, 1), fixture.Ramp(14, 16, 2), fixture.Ramp(16, 14, 3)),
}

// newFolder returns a folder of images, and a home beside it.
func newFolder(t *testing.T) (folder project.Folder, home string) {
	root := t.TempDir()
	for name, data := range images {
		fixture.Write(t, filepath.Join(root, "photos", name), data)
	}
	return project.FolderAt(filepath.Join(root, "photos")), filepath.Join(root, "home")
}
