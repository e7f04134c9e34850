package ui

import (
	"errors"
	"fmt"
	"image"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/cli"
	"scribblecut/app/session"
	"scribblecut/internal/fixture"
	"scribblecut/solver"
)

// A rig is an editor on the test driver, with the test as Fyne's goroutine.
type rig struct {
	*editor
	t     testing.TB
	queue chan func()
}

func newRig(t testing.TB, width, height int) *rig {
	shape := fixture.Disc(float64(width)/2, float64(height)/2, float64(height)/4)
	path := fixture.Write(t, filepath.Join(t.TempDir(), "disc.png"), fixture.PNG(fixture.Paint(width, height, 3, shape.On(fixture.Red, fixture.Green))))
	r := &rig{t: t, queue: make(chan func(), 1000)}
	r.editor = newEditor(test.NewTempApp(t), 0, t.TempDir(), func(do func()) { r.queue <- do })
	t.Cleanup(r.shutDown)
	r.start(cli.Launch{Path: path})
	r.until(func() bool { return r.doc != nil })
	r.canvas.picture(int(r.canvas.Size().Width), int(r.canvas.Size().Height))
	r.stroke(desktop.MouseButtonPrimary, 350, 260)
	r.stroke(desktop.MouseButtonSecondary, 100, 60)
	r.until(func() bool { return r.report().Status == solver.Converged })
	return r
}

func (r *rig) until(done func() bool) {
	r.t.Helper()
	for !done() {
		select {
		case do := <-r.queue:
			do()
		case <-time.After(time.Minute):
			r.t.Fatal("nothing happens")
		}
	}
}

func mouse(button desktop.MouseButton, x, y float32) *desktop.MouseEvent {
	return &desktop.MouseEvent{PointEvent: fyne.PointEvent{Position: fyne.NewPos(x, y)}, Button: button}
}

func (r *rig) stroke(button desktop.MouseButton, x, y float32) {
	r.canvas.MouseDown(mouse(button, x, y))
	r.canvas.MouseUp(mouse(button, x+40, y))
}

// dialogText returns the wrapped text of the open dialog as an error, or nil.
func (r *rig) dialogText() error {
	if top := r.window.Canvas().Overlays().Top(); top != nil {
		for _, object := range test.LaidOutObjects(top) {
			if label, ok := object.(*widget.Label); ok && label.Wrapping == fyne.TextWrapWord {
				return errors.New(label.Text)
			}
		}
	}
	return nil
}

func TestASolverFaultIsShownAndKeepsTheStrokes(t *testing.T) {
	r := newRig(t, 200, 150)
	strokes := r.doc.Scribbles
	r.showFrame(&session.Frame{State: r.doc.State, Err: errors.New("internal error: broken kernel")})
	if fixture.Refused(t, r.dialogText(), "broken kernel", "strokes are unchanged"); r.doc.Scribbles != strokes {
		t.Error("the strokes changed")
	}
}

func TestAFailedSaveSaysSoAndStaysUnsaved(t *testing.T) {
	r := newRig(t, 200, 150)
	r.saveTo(filepath.Join(t.TempDir(), "missing", "a.scribblecut"), func() { t.Error("it went on as if saved") })
	r.until(func() bool { return !r.saving })
	if fixture.Refused(t, r.dialogText(), "cannot write", "a.scribblecut"); !r.dirty() {
		t.Error("the work counts as saved")
	}
}

func TestAnUnreadableFileLeavesTheDocument(t *testing.T) {
	r := newRig(t, 200, 150)
	doc := r.doc
	r.load("", func() (opening, error) { return readPath(os.Args[0], 1) }, nil)
	r.until(func() bool { return !r.loading })
	if fixture.Refused(t, r.dialogText(), filepath.Base(os.Args[0])); r.doc != doc || !r.dirty() {
		t.Error("the document changed")
	}
}

func TestNoKeyHasTwoActions(t *testing.T) {
	seen := map[string]string{}
	var visit func([]action)
	visit = func(list []action) {
		for _, a := range list {
			if other, taken := seen[a.keyText()]; taken && a.key != "" {
				t.Errorf("%s is both %q and %q", a.keyText(), other, a.name)
			}
			seen[a.keyText()] = a.name
			visit(a.items)
		}
	}
	visit(newRig(t, 200, 150).actions())
}

// BenchmarkUIThread reports the work of our own code on Fyne's goroutine in a
// frame of 60 Hz. The toolkit's upload and drawing are not in it.
func BenchmarkUIThread(b *testing.B) {
	for _, size := range []image.Point{{640, 480}, {4000, 3000}} {
		for _, activity := range []string{"painting", "zooming", "solving"} {
			b.Run(fmt.Sprint(size.X, "x", size.Y, "/", activity), func(b *testing.B) {
				r := newRig(b, size.X, size.Y)
				r.chart.toggle()
				if activity == "solving" {
					r.doc.Settings.Tol = 0
					r.documentChanged()
				}
				var frames []float64
				for k := 0.0; b.Loop(); k++ {
					time.Sleep(time.Second / 60)
					start := time.Now()
					switch x, y := float32(370+90*math.Sin(k/9)), float32(260+90*math.Cos(k/13)); {
					case activity == "painting" && int(k)%30 == 0:
						r.canvas.MouseDown(mouse(desktop.MouseButtonPrimary, x, y))
					case activity == "painting":
						r.canvas.moveTo(fyne.NewPos(x, y))
					case activity == "zooming":
						r.canvas.zoom(math.Exp(math.Sin(k/20) / 10))
					}
					for range len(r.queue) {
						(<-r.queue)()
					}
					frames = append(frames, 1e3*time.Since(start).Seconds())
				}
				slices.Sort(frames)
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(frames[len(frames)/2], "ms-median")
				b.ReportMetric(frames[len(frames)*99/100], "ms-99%")
			})
		}
	}
}
