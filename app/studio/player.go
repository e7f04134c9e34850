package studio

import (
	"errors"
	"fmt"
	"image"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/segment"
	"scribblecut/app/session"
	"scribblecut/app/workspace"
	"scribblecut/solver"
)

// A Pace is a speed of playback.
type Pace struct {
	Name       string
	iterations int
}

// The paces that have a button.
var (
	FullSpeed = Pace{Name: "Full speed"}
	Watch     = Pace{Name: "Watch"}
)

// Paces lists the paces, the fastest first.
func Paces() []Pace {
	return []Pace{
		FullSpeed, Watch,
		{"50 iterations a frame", 50}, {"10 iterations a frame", 10}, {"3 iterations a frame", 3}, {"1 iteration a frame", 1},
	}
}

// A Player keeps a session solving the open document, and holds its newest frame.
type Player struct {
	session   *session.Session
	controls  session.Controls
	pace      Pace
	submitted document.State
	frame     *session.Frame
}

// NewPlayer plays a session.
func NewPlayer(s *session.Session, pace Pace) *Player {
	p := &Player{session: s}
	p.SetPace(pace)
	return p
}

// Follow has the workspace's document solved, if it has changed.
func (p *Player) Follow(v workspace.View) {
	if v.Source == nil || v.Same(p.submitted) {
		return
	}
	submit := p.session.Submit
	if v.Source != p.submitted.Source {
		p.frame = storedFrame(v)
		if p.frame != nil {
			submit = p.session.SubmitSolved
		}
	}
	p.submitted = v.State
	submit(v.State)
}

// storedFrame shows the labels that came with a project until the solver has caught up.
func storedFrame(v workspace.View) *session.Frame {
	if !v.ResultStands() {
		return nil
	}
	ids := append(v.Used(), document.Foreground, document.Background)
	return &session.Frame{
		State: v.State, Width: v.Source.Width, Height: v.Source.Height, Depth: v.Source.Depth,
		Map: v.Result.Solved.Dense(), Saved: true, IDs: ids,
	}
}

// Receive takes a frame, unless it is of an earlier image. It returns a fault that the user has not yet seen.
func (p *Player) Receive(frame *session.Frame) (fault error) {
	if frame.Source != p.submitted.Source {
		return nil
	}
	last := p.frame
	p.frame = frame

	_, needsStrokes := errors.AsType[*segment.TooFewLabels](frame.Err)
	if frame.Err == nil || needsStrokes {
		return nil
	}
	if last != nil && last.Err != nil && last.Err.Error() == frame.Err.Error() {
		return nil
	}
	return frame.Err
}

// Frame returns the newest frame of the open image, or nil.
func (p *Player) Frame() *session.Frame { return p.frame }

// Report is that of the newest frame.
func (p *Player) Report() solver.Report {
	if p.frame == nil {
		return solver.Report{}
	}
	return p.frame.Report
}

func (p *Player) control(change func(*session.Controls)) {
	before := p.controls
	change(&p.controls)
	if p.controls != before {
		p.session.Control(p.controls)
	}
}

// Carry has frames come with what a display shows.
func (p *Player) Carry(d *Display) {
	p.control(func(c *session.Controls) { c.Layer, c.Measurements = d.Layer(), d.Table })
}

// Count says how many objects there are.
func (p *Player) Count() string {
	switch {
	case p.frame == nil || p.frame.Measurements == nil:
		return "Objects"
	case len(p.frame.Measurements.Measures) == 1:
		return "1 object"
	}
	return fmt.Sprint(len(p.frame.Measurements.Measures), " objects")
}

// Pace is the speed of playback.
func (p *Player) Pace() Pace { return p.pace }

// SetPace changes the speed of playback.
func (p *Player) SetPace(pace Pace) {
	p.pace = pace
	p.control(func(c *session.Controls) {
		c.Pace = pace.iterations
		c.Watch = pace == Watch
	})
}

// ToggleWatch changes between the two paces that have a button.
func (p *Player) ToggleWatch() {
	if p.pace == Watch {
		p.SetPace(FullSpeed)
	} else {
		p.SetPace(Watch)
	}
}

// Similar is how many more objects "everything similar" would select, or 0 if it is not worth offering.
func (p *Player) Similar() int {
	if p.frame == nil || p.submitted.Settings.Similar > 0 {
		return 0
	}
	return p.frame.Similar
}

// Slow moves through the paces; a negative count speeds up.
func (p *Player) Slow(count int) {
	paces := Paces()
	k := slices.Index(paces, p.pace) + count
	p.SetPace(paces[min(max(k, 0), len(paces)-1)])
}

// Paused reports whether the iteration is held.
func (p *Player) Paused() bool { return p.controls.Paused }

// TogglePause holds or resumes the iteration.
func (p *Player) TogglePause() { p.control(func(c *session.Controls) { c.Paused = !c.Paused }) }

// Step pauses, and does one iteration.
func (p *Player) Step() {
	p.control(func(c *session.Controls) { c.Paused = true })
	p.session.Step()
}

// Restart solves again from nothing.
func (p *Player) Restart() { p.session.Restart() }

// Hover has the outline shown that a dab would give. It asks only while the page waits for a first stroke.
func (p *Player) Hover(dab session.Dab) {
	if p.frame == nil || p.frame.Err == nil || p.submitted.Drawing() {
		dab = session.Dab{}
	}
	p.control(func(c *session.Controls) { c.Hover = dab })
}

// LookAt has a solve settle the part of the image that is on screen first.
func (p *Player) LookAt(seen image.Rectangle) { p.session.LookAt(seen) }
