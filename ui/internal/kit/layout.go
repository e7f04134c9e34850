package kit

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"
)

// SetText changes a label, and redraws it only if that is a change.
func SetText(label *widget.Label, text string) {
	if label.Text != text {
		label.SetText(text)
	}
}

// SetVisible shows or hides an object, and reports whether that was a change.
func SetVisible(object fyne.CanvasObject, visible bool) (changed bool) {
	switch {
	case visible == object.Visible():
		return false
	case visible:
		object.Show()
	default:
		object.Hide()
	}
	return true
}

// Clipped returns a label that never widens its container.
func Clipped(text string) *widget.Label {
	return &widget.Label{Text: text, Truncation: fyne.TextTruncateEllipsis}
}

// Text returns a clipped label that shows a value.
func (b *Binder) Text(get func() string) *widget.Label {
	label := Clipped("")
	b.OnSync(func() { SetText(label, get()) })
	return label
}

// Percent writes a share as a percentage.
func Percent(share float64) string { return fmt.Sprintf("%.0f %%", 100*share) }

// Row puts a caption before a control.
func Row(caption string, control fyne.CanvasObject) fyne.CanvasObject {
	const captionWidth = 84
	return container.NewBorder(nil, nil, WithWidth(captionWidth, widget.NewLabel(caption)), nil, control)
}

// WithWidth fixes an object's width, so that changing text moves nothing else.
func WithWidth(width float32, object fyne.CanvasObject) *fyne.Container {
	return container.New(fixedWidth(width), object)
}

type fixedWidth float32

func (fixedWidth) Layout(objects []fyne.CanvasObject, size fyne.Size) { objects[0].Resize(size) }

func (w fixedWidth) MinSize(objects []fyne.CanvasObject) fyne.Size {
	return fyne.NewSize(float32(w), objects[0].MinSize().Height)
}

// weightless fills its container and asks for no room.
type weightless struct{}

func (weightless) Layout(objects []fyne.CanvasObject, size fyne.Size) { objects[0].Resize(size) }
func (weightless) MinSize([]fyne.CanvasObject) fyne.Size              { return fyne.Size{} }

// Overlapping stacks two objects so that they share their padding.
func Overlapping(top, bottom fyne.CanvasObject) *fyne.Container {
	return container.New(overlapping{}, top, bottom)
}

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
