package session

import (
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"scribblecut/app/document"
	"scribblecut/app/segment"
	"scribblecut/internal/fixture"
	"scribblecut/solver"
)

func marked(t *testing.T, scale int) document.State {
	k := float64(scale)
	state, err := document.Decode("disc.png",
		fixture.PNG(fixture.Paint(160*scale, 120*scale, 6, fixture.Disc(70*k, 60*k, 30*k).On(fixture.Red, fixture.Green))), 1)
	fixture.Check(t, err)
	state.Scribbles = state.Scribbles.Paint(document.Point{X: 60 * k, Y: 60 * k}, document.Point{X: 80 * k, Y: 60 * k}, 4*k, 1).
		Paint(document.Point{X: 140 * k, Y: 20 * k}, document.Point{X: 140 * k, Y: 100 * k}, 4*k, 2)
	return state
}

func frameWhere(t *testing.T, s *Session, wanted func(*Frame) bool) *Frame {
	t.Helper()
	for deadline := time.After(2 * time.Minute); ; {
		select {
		case f := <-s.Frames():
			if wanted(f) {
				return f
			}
		case <-deadline:
			t.Fatal("the frame never came")
		}
	}
}

func converged(f *Frame) bool { return f.Report.Status == solver.Converged }

func TestAStormOfEditsEndsAtTheResultOfTheCommandLine(t *testing.T) {
	s, state := Start(0), marked(t, 1)
	defer s.Close()
	for k := range 60 {
		at := document.Point{X: 10 + float64(k), Y: 110}
		state.Scribbles = state.Scribbles.Paint(at, at, 3, uint8(2+k/20%2))
		state.Settings.Method, state.Settings.Alpha = solver.Methods()[k%6], 0.3+float64(k%5)/10
		s.Submit(state)
		s.Control(Controls{Pace: k % 3, Paused: k%7 == 0, Layer: Layer(k % 5)})
		time.Sleep(2 * time.Millisecond)
	}
	s.Control(Controls{})
	live, err := s.Await(t.Context(), false)
	fixture.Check(t, err)
	cold, err := segment.Run(t.Context(), state, 0)
	fixture.Check(t, err)
	different := 0
	for i, id := range cold.Labels() {
		if live.Map[i] != id {
			different++
		}
	}
	if live.Report.Status != solver.Converged || different > len(live.Map)/500 {
		t.Errorf("%d labels differ; %+v", different, live.Report)
	}
}

func TestItSleepsOnceConverged(t *testing.T) {
	var bursts atomic.Int32
	s := start(&worker{beforeBurst: func() { bursts.Add(1) }})
	defer s.Close()
	s.Submit(marked(t, 1))
	frameWhere(t, s, converged)
	before := bursts.Load()
	time.Sleep(200 * time.Millisecond)
	if bursts.Load() != before {
		t.Error("the solver went on")
	}
}

func TestSingleStepsAreThePlainIteration(t *testing.T) {
	s, state := Start(0), marked(t, 1)
	defer s.Close()
	s.Control(Controls{Paused: true})
	s.Submit(state)
	for range 3 {
		s.Step()
	}
	stepped := frameWhere(t, s, func(f *Frame) bool { return f.Report.Iterations == 3 })
	state.Settings.Plain, state.Settings.MaxIter = true, 3
	plain, err := segment.Run(t.Context(), state, 0)
	fixture.Check(t, err)
	if stepped.Report.Energy != plain.Report.Energy {
		t.Errorf("stepped %+v, plain %+v", stepped.Report, plain.Report)
	}
}

func TestAnEditIsMarkedInTheHistory(t *testing.T) {
	s, state := Start(0), marked(t, 1)
	defer s.Close()
	s.Submit(state)
	before := frameWhere(t, s, converged).Runs[0].Samples
	state.Settings.Alpha = 2
	s.Submit(state)
	after := frameWhere(t, s, converged).Runs[0].Samples
	at := slices.IndexFunc(after, func(s Sample) bool { return s.Edited })
	if at != len(before) {
		t.Errorf("the mark is at sample %d, want %d", at, len(before))
	}
}

func TestALargeImageGetsAPreviewButConvergesAtFullSize(t *testing.T) {
	s := Start(0)
	defer s.Close()
	s.Submit(marked(t, 7))
	first := <-s.Frames()
	if !first.Preview || converged(first) {
		t.Errorf("the first frame is %d wide, with %+v", first.Width, first.Report)
	}
	last := frameWhere(t, s, converged)
	if last.Width != 7*160 {
		t.Errorf("it converged at a width of %d", last.Width)
	}
}

func TestAPanicIsReportedWithTheStrokesIntact(t *testing.T) {
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	var calls atomic.Int32
	s, state := start(&worker{beforeBurst: func() {
		if calls.Add(1) == 1 {
			panic("broken kernel")
		}
	}}), marked(t, 1)
	defer s.Close()
	s.Submit(state)
	failed := <-s.Frames()
	fixture.Refused(t, failed.Err, "broken kernel")
	if failed.Scribbles != state.Scribbles {
		t.Error("the strokes changed")
	}
	s.Restart()
	frameWhere(t, s, converged)
}

func TestHoveringShowsWhatAClickWouldSelectAndChangesNothing(t *testing.T) {
	s, state := Start(0), marked(t, 1)
	defer s.Close()
	state.Scribbles = document.NewScribbles(160, 120, make([]uint8, 160*120))
	s.Submit(state)
	s.Control(Controls{Hover: Dab{At: document.Point{X: 70, Y: 60}, Diameter: 4, Label: 1}})
	f := frameWhere(t, s, func(f *Frame) bool { return f.Hover != nil })
	k := float64(f.Hover.Width) / 160
	if overlap := fixture.Disc(70*k, 60*k, 30*k).Overlap(f.Hover.Map, f.Hover.Width, 1); overlap < 0.9 || !f.Scribbles.Blank() {
		t.Errorf("the outline has an IoU of %.2f, and the state the labels %v", overlap, f.Scribbles.Used())
	}
	s.Control(Controls{})
	frameWhere(t, s, func(f *Frame) bool { return f.Hover == nil })
}
