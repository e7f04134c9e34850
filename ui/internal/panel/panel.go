// Package panel is the column of settings beside the canvas. It keeps what
// everyone needs in view, and the rest folded away.
package panel

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/document"
	"scribblecut/app/studio"
	"scribblecut/ui/internal/dialogs"
	"scribblecut/ui/internal/keys"
	"scribblecut/ui/internal/kit"
)

// Commands are the edits that the panel sends.
type Commands interface {
	ChangeSettings(func(*document.Settings))
	TurnPage(by int)
	ReopenAsVolume()
	FinishObject()
	DeletePicked()
}

// A Config is what the panel shows, and where its edits go.
type Config struct {
	State    func() document.State
	InFolder func() bool
	Player   *studio.Player
	Display  *studio.Display
	Tools    *studio.Tools
	Commands Commands

	Recognising       func() bool
	ToggleRecognising func()

	Compare func()
	Race    func()
}

// A Panel scrolls the labels and what the job needs. The solver's controls stay in view below them.
type Panel struct {
	Config
	Content fyne.CanvasObject

	host    *dialogs.Host
	scroll  *container.Scroll
	focuses map[keys.Key][]focusable

	displayOpen, moreOpen bool
}

// focusable is a control that a key can give the focus to, while its row is shown.
type focusable struct {
	row     fyne.CanvasObject
	control fyne.Focusable
}

// New returns the panel, with another part at its top.
func New(host *dialogs.Host, top fyne.CanvasObject, config Config) *Panel {
	p := &Panel{Config: config, host: host, focuses: map[keys.Key][]focusable{}}
	column := container.NewVBox(top, widget.NewSeparator(), p.selectionControls(), p.objectControls())
	column.Objects = append(column.Objects, p.cutoutControls(), p.countControls(), p.imageControls())
	column.Add(host.Fold("Display", &p.displayOpen, p.displayControls()))
	column.Add(host.Fold("More", &p.moreOpen, p.moreControls()))
	p.scroll = container.NewVScroll(container.NewPadded(column))
	solver := container.NewVBox(widget.NewSeparator(), container.NewPadded(container.NewVBox(p.solverControls()...)))
	whole := container.NewBorder(nil, solver, nil, nil, p.scroll)
	p.Content = whole

	// Showing or hiding a control does not lay out the column again by itself.
	var heights [2]float32
	host.OnSync(func() {
		now := [2]float32{column.MinSize().Height, solver.MinSize().Height}
		if now != heights {
			heights = now
			whole.Refresh()
		}
	})
	return p
}

func (p *Panel) settings() document.Settings { return p.State().Settings }

func (p *Panel) showsVolume() bool { return p.State().Source != nil && p.State().Source.IsVolume() }

// dial makes a dial that is shown while a condition holds.
func (p *Panel) dial(d kit.Dial, shown func() bool) fyne.CanvasObject {
	row, slider := p.host.Dial(d)
	p.focuses[d.Key] = append(p.focuses[d.Key], focusable{row, slider})
	return p.host.ShownWhen(shown, row)
}

func always() bool { return true }

// Focus puts the focus on the control that a key stands for.
func (p *Panel) Focus(key keys.Key) {
	if key == keys.Edges && !p.moreOpen {
		p.moreOpen = true
		p.host.Sync()
	}
	for _, f := range p.focuses[key] {
		if f.row.Visible() {
			p.host.Window.Canvas().Focus(f.control)
		}
	}
}

// Reveal scrolls a control of the panel into view.
func (p *Panel) Reveal(control fyne.CanvasObject) {
	const caption = 30 // what stands above a slider
	if !holds(p.scroll.Content, control) {
		return
	}
	driver := fyne.CurrentApp().Driver()
	top := driver.AbsolutePositionForObject(control).Y - driver.AbsolutePositionForObject(p.scroll.Content).Y
	offset := min(max(p.scroll.Offset.Y, top+control.Size().Height-p.scroll.Size().Height), max(top-caption, 0))
	p.scroll.ScrollToOffset(fyne.NewPos(0, offset))
}

func holds(parent, object fyne.CanvasObject) bool {
	switch parent := parent.(type) {
	case *fyne.Container:
		for _, child := range parent.Objects {
			if holds(child, object) {
				return true
			}
		}
	case *container.Scroll:
		return holds(parent.Content, object)
	}
	return parent == object
}
