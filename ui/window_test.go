package ui

import (
	"errors"
	"fmt"
	"image"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/document"
	"scribblecut/app/input"
	"scribblecut/app/session"
	"scribblecut/app/studio"
	"scribblecut/internal/fixture"
	"scribblecut/solver"
	"scribblecut/ui/internal/keys"
	"scribblecut/ui/internal/kit"
	"scribblecut/ui/internal/menus"
)

// A rig is a window on the test driver, with the test as Fyne's goroutine.
type rig struct {
	*window
	t     testing.TB
	queue chan func()
}

func newRig(t testing.TB, width, height int) *rig {
	shape := fixture.Disc(float64(width)/2, float64(height)/2, float64(height)/4)
	photo := fixture.PNG(fixture.Paint(width, height, 3, shape.On(fixture.Red, fixture.Green)))
	r := &rig{t: t, queue: make(chan func(), 1000)}
	application := test.NewTempApp(t)
	application.Preferences().SetBool(prefFullSpeed, true)
	r.window = newWindow(application, 0, t.TempDir(), func(do func()) { r.queue <- do })
	t.Cleanup(r.shutDown)

	r.work.Start(input.Request{Path: fixture.Write(t, filepath.Join(t.TempDir(), "disc.png"), photo)})
	r.until(func() bool { return r.shown.Source != nil })
	r.host.Window.Canvas().Capture() // which tells the canvas its size
	r.stroke(desktop.MouseButtonPrimary, 350, 260)
	r.stroke(desktop.MouseButtonSecondary, 100, 60)
	r.until(func() bool { return r.player.Report().Status == solver.Converged })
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
	r.canvas.Active().MouseDown(mouse(button, x, y))
	r.canvas.Active().MouseUp(mouse(button, x+40, y))
}

// dialogText returns the wrapped text of the open dialog as an error, or nil.
func (r *rig) dialogText() error {
	if !r.host.Covered() {
		return nil
	}
	for _, object := range test.LaidOutObjects(r.host.Window.Canvas().Overlays().Top()) {
		if label, ok := object.(*widget.Label); ok && label.Wrapping == fyne.TextWrapWord {
			return errors.New(label.Text)
		}
	}
	return nil
}

func TestASolverFaultIsShownAndKeepsTheStrokes(t *testing.T) {
	r := newRig(t, 200, 150)
	strokes := r.shown.Scribbles
	r.showFrame(&session.Frame{State: r.shown.State, Err: errors.New("internal error: broken kernel")})
	fixture.Refused(t, r.dialogText(), "broken kernel", "strokes are unchanged")
	if r.work.View().Scribbles != strokes {
		t.Error("the strokes changed")
	}
}

func TestAWorkspacesQuestionIsADialogThatKeysAnswer(t *testing.T) {
	r := newRig(t, 200, 150)
	r.quit()
	r.until(r.host.Covered)
	fixture.Refused(t, r.dialogText(), "disc.png", "not saved")
	r.menus.TypedKey(&fyne.KeyEvent{Name: fyne.KeyEscape})
	if v := r.work.View(); r.host.Covered() || v.Question != nil || !v.Dirty {
		t.Errorf("it still asks %+v", v.Question)
	}
}

func TestNoKeyHasTwoActions(t *testing.T) {
	seen := map[keys.Key]string{}
	var visit func([]menus.Action)
	visit = func(list []menus.Action) {
		for _, a := range list {
			if other, ok := seen[a.Key]; ok && a.Key != (keys.Key{}) {
				t.Errorf("%s is both %q and %q", a.Key, other, a.Name)
			}
			seen[a.Key] = a.Name
			visit(a.Items)
		}
	}
	visit(newRig(t, 200, 150).actions())
}

func TestEveryIconAndSliderHasATooltipWithAKey(t *testing.T) {
	tips := 0
	for _, object := range test.LaidOutObjects(newRig(t, 200, 150).host.Window.Content()) {
		button, isButton := object.(*kit.Button)
		slider, isSlider := object.(*kit.Slider)
		switch {
		case isButton && button.Text == "" && !strings.HasSuffix(button.Tip, ")"):
			t.Errorf("the button %s has the tip %q", button.Icon.Name(), button.Tip)
		case isSlider && !strings.HasSuffix(slider.Tip, ")"):
			t.Errorf("a slider has the tip %q", slider.Tip)
		case isButton || isSlider:
			tips++
		}
	}
	if tips < 40 {
		t.Errorf("only %d controls were found", tips)
	}
}

func TestTabReachesEveryControlOnASmallScreen(t *testing.T) {
	r := newRig(t, 200, 150)
	surface := r.host.Window.Canvas()
	reached := map[string]bool{}
	for range 100 {
		surface.FocusNext()
		if control, ok := surface.Focused().(interface{ Tooltip() string }); ok {
			reached[control.Tooltip()] = true
		}
	}
	all := fmt.Sprint(reached)
	for _, key := range []keys.Key{
		keys.Open, keys.Lasso, keys.Split, keys.Export, keys.Hide, keys.SpeedUp, keys.Method, keys.Watch, keys.Chart,
	} {
		if !strings.Contains(all, "("+key.String()) {
			t.Errorf("Tab never comes to the control for %v", key)
		}
	}
	if least := r.host.Window.Content().MinSize(); least.Width > 1000 || least.Height > 500 {
		t.Errorf("the window needs %v", least)
	}
}

func TestWatchingIsTheFirstPaceAndAChangeIsRemembered(t *testing.T) {
	r := newRig(t, 200, 150)
	r.memory.RemoveValue(prefFullSpeed)
	first := r.memory.pace()
	r.player.SetPace(first)
	r.menus.TypedKey(&fyne.KeyEvent{Name: keys.Watch.Name})
	if first != studio.Watch || r.memory.pace() != studio.FullSpeed {
		t.Errorf("it starts at %v, and goes on at %v", first, r.memory.pace())
	}
}

// BenchmarkUIThread reports the work of our own code on Fyne's goroutine in a
// frame of 60 Hz. The toolkit's upload and drawing are not in it.
func BenchmarkUIThread(b *testing.B) {
	for _, size := range []image.Point{{640, 480}, {4000, 3000}} {
		for _, activity := range []string{"painting", "zooming", "solving"} {
			b.Run(fmt.Sprint(size.X, "x", size.Y, "/", activity), func(b *testing.B) {
				r := newRig(b, size.X, size.Y)
				r.charts.Toggle()
				if activity == "solving" {
					r.work.ChangeSettings(func(s *document.Settings) { s.Tol = 0 })
				}
				var frames []float64
				for k := 0.0; b.Loop(); k++ {
					time.Sleep(time.Second / 60)
					start := time.Now()
					r.act(activity, k)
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

func (r *rig) act(activity string, frame float64) {
	at := mouse(desktop.MouseButtonPrimary, float32(370+90*math.Sin(frame/9)), float32(260+90*math.Cos(frame/13)))
	switch {
	case activity == "painting" && int(frame)%30 == 0:
		r.canvas.Active().MouseDown(at)
	case activity == "painting":
		r.canvas.Active().MouseMoved(at)
	case activity == "zooming":
		r.canvas.Active().Zoom(math.Exp(math.Sin(frame/20) / 10))
	}
	for range len(r.queue) {
		(<-r.queue)()
	}
}
