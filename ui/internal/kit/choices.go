package kit

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"
)

// A Check is Fyne's, without its hold on the keys.
type Check struct {
	widget.Check
	hint
}

// NewCheck returns a check box for a dialog, which keeps its own value.
func (b *Binder) NewCheck(text string, checked bool, changed func(bool)) *Check {
	check := &Check{hint: hint{binder: b}}
	check.Text = text
	check.Checked = checked
	check.OnChanged = changed
	check.ExtendBaseWidget(check)
	return check
}

// Check returns a check box that shows a value.
func (b *Binder) Check(text string, get func() bool, set func(bool)) *Check {
	check := b.NewCheck(text, false, func(on bool) { b.FromUser(func() { set(on) }) })
	b.OnSync(func() { check.SetChecked(get()) })
	return check
}

// Tapped implements fyne.Tappable.
func (c *Check) Tapped(event *fyne.PointEvent) {
	c.Check.Tapped(event)
	c.clicked(c)
}

// TypedKey implements fyne.Focusable. Space arrives as a rune.
func (c *Check) TypedKey(event *fyne.KeyEvent) { c.route(event, c.Check.TypedKey) }

// FocusGained implements fyne.Focusable.
func (c *Check) FocusGained() {
	c.Check.FocusGained()
	c.focus(c)
}

// A Choice is Fyne's Select, with a tooltip and without its hold on the keys.
type Choice struct {
	widget.Select
	hint
	byMouse bool
}

// NewChoice returns a list for a dialog, which keeps its own value.
func (b *Binder) NewChoice(options []string, selected int, changed func(int)) *Choice {
	choice := &Choice{hint: hint{binder: b}}
	choice.Options = options
	choice.Selected = options[selected]
	choice.OnChanged = func(string) { changed(choice.SelectedIndex()) }
	choice.ExtendBaseWidget(choice)
	return choice
}

// Choice returns a list that shows a value.
func (b *Binder) Choice(options []string, tip string, get func() int, set func(int)) *Choice {
	var choice *Choice
	choice = b.NewChoice(options, 0, func(k int) {
		b.FromUser(func() {
			set(k)
			if choice.byMouse {
				b.Post(b.Unfocus) // once the list has closed
			}
		})
	})
	choice.Tip = tip
	b.OnSync(func() {
		if choice.SelectedIndex() != get() {
			choice.SetSelectedIndex(get())
		}
	})
	return choice
}

// Tapped implements fyne.Tappable.
func (c *Choice) Tapped(event *fyne.PointEvent) {
	c.byMouse = true
	c.Select.Tapped(event)
	c.leave(c)
}

// TypedKey implements fyne.Focusable.
func (c *Choice) TypedKey(event *fyne.KeyEvent) {
	c.byMouse = false
	c.route(event, c.Select.TypedKey, fyne.KeySpace, fyne.KeyUp, fyne.KeyDown, fyne.KeyLeft, fyne.KeyRight)
}

// MouseIn implements desktop.Hoverable.
func (c *Choice) MouseIn(event *desktop.MouseEvent) {
	c.Select.MouseIn(event)
	c.enter(c)
}

// MouseOut implements desktop.Hoverable.
func (c *Choice) MouseOut() {
	c.Select.MouseOut()
	c.leave(c)
}

// FocusGained implements fyne.Focusable.
func (c *Choice) FocusGained() {
	c.Select.FocusGained()
	c.focus(c)
}

// FocusLost implements fyne.Focusable.
func (c *Choice) FocusLost() {
	c.Select.FocusLost()
	c.leave(c)
}
