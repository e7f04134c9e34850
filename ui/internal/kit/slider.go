package kit

import (
	"cmp"
	"fmt"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"scribblecut/ui/internal/keys"
)

// A Scale is the range of a slider.
type Scale struct {
	low, high   float64
	logarithmic bool
}

// Linear returns a scale of equal differences.
func Linear(low, high float64) Scale { return Scale{low, high, false} }

// Logarithmic returns a scale of equal ratios.
func Logarithmic(low, high float64) Scale { return Scale{low, high, true} }

func (s Scale) position(value float64) float64 {
	if s.logarithmic {
		return math.Log(value/s.low) / math.Log(s.high/s.low)
	}
	return (value - s.low) / (s.high - s.low)
}

func (s Scale) value(position float64) float64 {
	if s.logarithmic {
		return s.low * math.Pow(s.high/s.low, position)
	}
	return s.low + position*(s.high-s.low)
}

// The steps of a slider, as shares of its length.
const (
	mouseStep = 0.005
	keyStep   = 0.05
)

// A Slider is Fyne's, with a tooltip and without its hold on the keys.
type Slider struct {
	widget.Slider
	hint
}

// Slider returns a slider that shows a value.
func (b *Binder) Slider(within Scale, tip string, get func() float64, set func(float64)) *Slider {
	s := &Slider{hint: hint{b, tip}}
	s.Max = 1
	s.Step = mouseStep
	s.OnChanged = func(position float64) { b.FromUser(func() { set(within.value(position)) }) }
	s.ExtendBaseWidget(s)

	b.OnSync(func() {
		position := min(max(within.position(get()), 0), 1)
		if math.Abs(position-s.Value) > mouseStep/2 {
			s.Value = position
			s.Refresh()
		}
	})
	return s
}

// TypedKey implements fyne.Focusable.
func (s *Slider) TypedKey(event *fyne.KeyEvent) {
	s.route(event, s.nudge, fyne.KeyLeft, fyne.KeyRight, fyne.KeyHome, fyne.KeyEnd)
}

func (s *Slider) nudge(event *fyne.KeyEvent) {
	by := map[fyne.KeyName]float64{fyne.KeyLeft: -keyStep, fyne.KeyRight: keyStep, fyne.KeyHome: -1, fyne.KeyEnd: 1}[event.Name]
	// A value that is rounded, such as a thin brush, may need several steps to move.
	start := s.Value
	for goal := start + by; s.Value == start; goal += by {
		s.SetValue(goal)
		if goal <= 0 || goal >= 1 {
			return
		}
	}
}

// Tapped implements fyne.Tappable.
func (s *Slider) Tapped(event *fyne.PointEvent) {
	s.Slider.Tapped(event)
	s.clicked(s)
}

// Dragged implements fyne.Draggable.
func (s *Slider) Dragged(event *fyne.DragEvent) {
	s.Slider.Dragged(event)
	s.leave(s)
}

// DragEnd implements fyne.Draggable.
func (s *Slider) DragEnd() {
	s.Slider.DragEnd()
	s.clicked(s)
}

// MouseIn implements desktop.Hoverable.
func (s *Slider) MouseIn(event *desktop.MouseEvent) {
	s.Slider.MouseIn(event)
	s.enter(s)
}

// MouseOut implements desktop.Hoverable.
func (s *Slider) MouseOut() {
	s.Slider.MouseOut()
	s.leave(s)
}

// FocusGained implements fyne.Focusable.
func (s *Slider) FocusGained() {
	s.Slider.FocusGained()
	s.focus(s)
}

// FocusLost implements fyne.Focusable.
func (s *Slider) FocusLost() {
	s.Slider.FocusLost()
	s.leave(s)
}

// A Dial describes a slider with a caption, its value and a reset button.
type Dial struct {
	Caption string
	Tip     string
	Key     keys.Key // puts the focus on it; may be none
	Scale   Scale
	Step    float64 // that values are rounded to; may be 0

	Get     func() float64
	Set     func(float64)
	Text    func() string
	Changed func() bool // from the default
	Reset   func()
}

// Dial returns the whole control, and its slider.
func (b *Binder) Dial(d Dial) (fyne.CanvasObject, *Slider) {
	value := b.Text(d.Text)
	value.Alignment = fyne.TextAlignTrailing
	reset := b.Button("", theme.ViewRefreshIcon(), "Back to the default (Tab, then Space)", d.Reset).EnabledWhen(d.Changed)

	set := d.Set
	if d.Step > 0 {
		set = func(v float64) { d.Set(d.Step*math.Round(v/d.Step) + 0) } // adding 0 turns −0 into 0
	}
	slider := b.Slider(d.Scale, fmt.Sprintf("%s (%v, then the arrow keys)", d.Tip, cmp.Or(d.Key, keys.Tab)), d.Get, set)
	return Overlapping(container.NewBorder(nil, nil, widget.NewLabel(d.Caption), reset, value), slider), slider
}
