package kit

import (
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
)

const (
	tipDelay  = 450 * time.Millisecond
	tipMargin = 6
)

// tooltips shows one tip at a time. It is a layer of the content, since one of
// Fyne's overlays would take the mouse and the keys.
type tooltips struct {
	binder *Binder
	layer  *fyne.Container
	bubble *fyne.Container
	paper  *canvas.Rectangle
	text   *canvas.Text
	owner  fyne.CanvasObject
	timer  *time.Timer
}

func newTooltips(b *Binder) *tooltips {
	t := &tooltips{binder: b, paper: &canvas.Rectangle{CornerRadius: 4}, text: &canvas.Text{TextSize: 12, Alignment: fyne.TextAlignCenter}}
	t.bubble = container.NewStack(t.paper, t.text)
	t.bubble.Hide()
	t.layer = container.NewWithoutLayout(t.bubble)
	return t
}

// WithTooltips lays the tooltips over a window's content.
func (b *Binder) WithTooltips(content fyne.CanvasObject) fyne.CanvasObject {
	return container.NewStack(content, container.New(weightless{}, b.tips.layer))
}

func (t *tooltips) enter(owner fyne.CanvasObject, text string) {
	t.leave(t.owner)
	if text == "" {
		return
	}
	t.owner = owner
	t.timer = time.AfterFunc(tipDelay, func() {
		t.binder.Post(func() {
			if t.owner == owner && !t.binder.Covered() {
				t.show(text)
			}
		})
	})
}

func (t *tooltips) leave(owner fyne.CanvasObject) {
	if t.owner == nil || t.owner != owner {
		return
	}
	t.timer.Stop()
	t.owner = nil
	SetVisible(t.bubble, false)
}

func (t *tooltips) show(text string) {
	t.text.Text = text
	t.text.Color = theme.Color(theme.ColorNameBackground)
	t.paper.FillColor = theme.Color(colourTooltip)
	size := t.text.MinSize().AddWidthHeight(2*tipMargin, tipMargin)

	driver := fyne.CurrentApp().Driver()
	corner := driver.AbsolutePositionForObject(t.owner).Subtract(driver.AbsolutePositionForObject(t.layer))
	room := t.layer.Size()
	at := corner.AddXY((t.owner.Size().Width-size.Width)/2, t.owner.Size().Height+tipMargin/2)
	at.X = max(min(at.X, room.Width-size.Width-tipMargin), tipMargin)
	if at.Y+size.Height > room.Height {
		at.Y = corner.Y - size.Height - tipMargin/2
	}

	t.bubble.Resize(size)
	t.bubble.Move(at)
	t.bubble.Show()
	t.bubble.Refresh()
}

// A hint is what every control shares: its tooltip, and its way back to the binder.
type hint struct {
	binder *Binder
	Tip    string
}

// Tooltip returns the tip's text.
func (h *hint) Tooltip() string { return h.Tip }

func (h *hint) enter(control fyne.CanvasObject) { h.binder.tips.enter(control, h.Tip) }
func (h *hint) leave(control fyne.CanvasObject) { h.binder.tips.leave(control) }

func (h *hint) focus(control fyne.CanvasObject) {
	h.binder.OnFocus(control)
	h.enter(control)
}

// clicked gives the keys back to the window.
func (h *hint) clicked(control fyne.CanvasObject) {
	h.leave(control)
	h.binder.Unfocus()
}

// route gives a key to the control if it is one of its own, and otherwise to the window.
func (h *hint) route(event *fyne.KeyEvent, typed func(*fyne.KeyEvent), own ...fyne.KeyName) {
	for _, name := range own {
		if event.Name == name {
			typed(event)
			return
		}
	}
	if event.Name == fyne.KeyEscape {
		h.binder.Unfocus()
	}
	h.binder.OnKey(event)
}
