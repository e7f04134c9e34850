package kit

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// A Button is Fyne's, with a tooltip and without its hold on the keys.
type Button struct {
	widget.Button
	hint
}

// Button returns a flat button.
func (b *Binder) Button(text string, icon fyne.Resource, tip string, do func()) *Button {
	button := &Button{hint: hint{b, tip}}
	button.Text = text
	button.Icon = icon
	button.Importance = widget.LowImportance
	button.OnTapped = func() { b.FromUser(do) }
	button.ExtendBaseWidget(button)
	return button
}

// EnabledWhen greys the button out unless a condition holds.
func (b *Button) EnabledWhen(enabled func() bool) *Button {
	b.binder.OnSync(func() {
		on := enabled()
		switch {
		case on && b.Disabled():
			b.Enable()
		case !on && !b.Disabled():
			b.Disable()
		}
	})
	return b
}

// LitWhen highlights the button while a condition holds.
func (b *Button) LitWhen(lit func() bool) *Button {
	b.binder.OnSync(func() {
		importance := widget.LowImportance
		if lit() {
			importance = widget.HighImportance
		}
		if b.Importance != importance {
			b.Importance = importance
			b.Refresh()
		}
	})
	return b
}

// WithIcon takes the button's icon from a function.
func (b *Button) WithIcon(icon func() fyne.Resource) *Button {
	b.binder.OnSync(func() {
		now := icon()
		if b.Icon == nil || b.Icon.Name() != now.Name() {
			b.SetIcon(now)
		}
	})
	return b
}

// Fold returns a heading that shows and hides some controls. Unlike Fyne's
// accordion, it passes keys on.
func (b *Binder) Fold(title string, open *bool, content fyne.CanvasObject) fyne.CanvasObject {
	heading := b.Button(title, nil, "", func() { *open = !*open })
	heading.Alignment = widget.ButtonAlignLeading
	heading.WithIcon(func() fyne.Resource {
		if *open {
			return theme.MenuDropDownIcon()
		}
		return theme.MenuExpandIcon()
	})
	return container.NewVBox(heading, b.ShownWhen(func() bool { return *open }, content))
}

// Tapped implements fyne.Tappable.
func (b *Button) Tapped(event *fyne.PointEvent) {
	b.clicked(b)
	b.Button.Tapped(event)
}

// TypedKey implements fyne.Focusable.
func (b *Button) TypedKey(event *fyne.KeyEvent) {
	b.route(event, func(*fyne.KeyEvent) { b.Button.Tapped(nil) }, fyne.KeySpace, fyne.KeyReturn, fyne.KeyEnter)
}

// MouseIn implements desktop.Hoverable.
func (b *Button) MouseIn(event *desktop.MouseEvent) {
	b.Button.MouseIn(event)
	b.enter(b)
}

// MouseOut implements desktop.Hoverable.
func (b *Button) MouseOut() {
	b.Button.MouseOut()
	b.leave(b)
}

// FocusGained implements fyne.Focusable.
func (b *Button) FocusGained() {
	b.Button.FocusGained()
	b.focus(b)
}

// FocusLost implements fyne.Focusable.
func (b *Button) FocusLost() {
	b.Button.FocusLost()
	b.leave(b)
}
