package ui

import (
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// The controls here read their value through a function on every sync, so they
// cannot fall out of step with the document.

func setText(label *widget.Label, text string) {
	if label.Text != text {
		label.SetText(text)
	}
}

func setVisible(object fyne.CanvasObject, visible bool) {
	if visible && !object.Visible() {
		object.Show()
	} else if !visible && object.Visible() {
		object.Hide()
	}
}

func clipped(text string) *widget.Label {
	return &widget.Label{Text: text, Truncation: fyne.TextTruncateEllipsis}
}

// fixedWidth gives its objects one width, so that changing text moves nothing else.
type fixedWidth float32

func (fixedWidth) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	for _, object := range objects {
		object.Resize(size)
	}
}

func (w fixedWidth) MinSize(objects []fyne.CanvasObject) fyne.Size {
	return fyne.NewSize(float32(w), objects[0].MinSize().Height)
}

func withWidth(width float32, object fyne.CanvasObject) *fyne.Container {
	return container.New(fixedWidth(width), object)
}

func (e *editor) shownWhen(visible func() bool, object fyne.CanvasObject) fyne.CanvasObject {
	e.onSync(func() { setVisible(object, visible()) })
	return object
}

func (e *editor) button(text string, icon fyne.Resource, do func()) *widget.Button {
	return &widget.Button{Text: text, Icon: icon, Importance: widget.LowImportance, OnTapped: func() { e.fromUser(do) }}
}

func (e *editor) enabledWhen(enabled func() bool, button *widget.Button) *widget.Button {
	e.onSync(func() {
		if on := enabled(); on && button.Disabled() {
			button.Enable()
		} else if !on && !button.Disabled() {
			button.Disable()
		}
	})
	return button
}

// toggle is a button that is highlighted while on.
func (e *editor) toggle(text string, icon fyne.Resource, on func() bool, do func()) *widget.Button {
	button := e.button(text, icon, do)
	e.onSync(func() {
		importance := widget.LowImportance
		if on() {
			importance = widget.HighImportance
		}
		if button.Importance != importance {
			button.Importance = importance
			button.Refresh()
		}
	})
	return button
}

func (e *editor) check(text string, get func() bool, set func(bool)) *widget.Check {
	check := widget.NewCheck(text, func(on bool) { e.fromUser(func() { set(on); e.unfocus() }) })
	e.onSync(func() { check.SetChecked(get()) })
	return check
}

func (e *editor) choice(options []string, get func() int, set func(int)) *widget.Select {
	choice := widget.NewSelect(options, nil)
	choice.OnChanged = func(string) { e.fromUser(func() { set(choice.SelectedIndex()); e.post(e.unfocus) }) }
	e.onSync(func() {
		if choice.SelectedIndex() != get() {
			choice.SetSelectedIndex(get())
		}
	})
	return choice
}

// A scale is the range of a slider.
type scale struct {
	low, high   float64
	logarithmic bool
}

func (s scale) position(value float64) float64 {
	if s.logarithmic {
		return math.Log(value/s.low) / math.Log(s.high/s.low)
	}
	return (value - s.low) / (s.high - s.low)
}

func (s scale) value(position float64) float64 {
	if s.logarithmic {
		return s.low * math.Pow(s.high/s.low, position)
	}
	return s.low + position*(s.high-s.low)
}

// A slider gives up the focus after a click, so that the keys go on working.
type slider struct {
	widget.Slider
	release func()
}

func (s *slider) Tapped(event *fyne.PointEvent) {
	s.Slider.Tapped(event)
	s.release()
}

func (s *slider) DragEnd() {
	s.Slider.DragEnd()
	s.release()
}

func (e *editor) slider(within scale, get func() float64, set func(float64)) *slider {
	s := &slider{release: e.unfocus}
	s.Max, s.Step = 1, 0.005
	s.ExtendBaseWidget(s)
	s.OnChanged = func(position float64) { e.fromUser(func() { set(within.value(position)) }) }
	e.onSync(func() {
		if position := min(max(within.position(get()), 0), 1); math.Abs(position-s.Value) > s.Step/2 {
			s.Value = position
			s.Refresh()
		}
	})
	return s
}

// A dial is a slider with a caption, its value and a reset button.
type dial struct {
	caption string
	scale
	get     func() float64
	set     func(float64)
	text    func() string
	changed func() bool // from the default
	reset   func()
}

func (e *editor) dial(d dial) fyne.CanvasObject {
	value := clipped("")
	value.Alignment = fyne.TextAlignTrailing
	e.onSync(func() { setText(value, d.text()) })
	reset := e.enabledWhen(d.changed, e.button("", theme.ViewRefreshIcon(), d.reset))
	return container.New(overlapping{}, container.NewBorder(nil, nil, widget.NewLabel(d.caption), reset, value), e.slider(d.scale, d.get, d.set))
}

// overlapping stacks a caption and a slider so that they share their padding.
type overlapping struct{}

const overlap = 9

func (overlapping) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	top := objects[0].MinSize().Height
	objects[0].Resize(fyne.NewSize(size.Width, top))
	objects[1].Move(fyne.NewPos(0, top-overlap/2))
	objects[1].Resize(fyne.NewSize(size.Width, size.Height-top+overlap/2))
}

func (overlapping) MinSize(objects []fyne.CanvasObject) fyne.Size {
	return objects[0].MinSize().AddWidthHeight(0, objects[1].MinSize().Height-overlap)
}
