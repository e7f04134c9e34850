package panel

import (
	"fmt"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/document"
	"scribblecut/ui/internal/keys"
	"scribblecut/ui/internal/kit"
)

// The backdrops, in the order offered.
const (
	onNothing = iota
	onColour
	onBlur
)

// cutoutControls are shown while the cut-out is.
func (p *Panel) cutoutControls() fyne.CanvasObject {
	const reach = 40 // of the sliders, in pixels
	grow := kit.Dial{Caption: "Shrink or grow", Tip: "Moves the edge in or out", Scale: kit.Linear(-reach, reach), Step: 1}
	feather := kit.Dial{Caption: "Feather", Tip: "Fades the edge", Scale: kit.Linear(0, reach), Step: 1}
	pixels := func(v float64) string { return fmt.Sprintf("%g px", math.Round(10*v)/10) }
	hard := p.host.Check("Hard edge", func() bool { return p.settings().Cutout.Hard }, func(on bool) {
		p.Commands.ChangeSettings(func(s *document.Settings) { s.Cutout.Hard = on })
	})

	backdrops := p.host.Choice([]string{"Transparent", "A colour", "Blurred"}, "", p.backdropKind, p.chooseBackdrop)
	colour := p.host.Button("", theme.ColorPaletteIcon(), keys.Tab.Tip("Choose the background's colour"), p.askBackdrop)
	column := container.NewVBox(
		kit.Row("Background", container.NewBorder(nil, nil, nil, colour, backdrops)),
		p.dial(p.bind(grow, func(s *document.Settings) *float64 { return &s.Cutout.Grow }, pixels), always),
		p.dial(p.bind(feather, func(s *document.Settings) *float64 { return &s.Cutout.Feather }, pixels), always),
		hard, widget.NewSeparator())
	return p.host.ShownWhen(func() bool { return p.Display.Cutout && !p.showsVolume() }, column)
}

func (p *Panel) backdropKind() int {
	switch p.settings().Cutout.Background {
	case document.Transparent:
		return onNothing
	case document.Blurred:
		return onBlur
	}
	return onColour
}

var white = document.Colour{R: 255, G: 255, B: 255, A: 255}

func (p *Panel) chooseBackdrop(kind int) {
	if kind != p.backdropKind() {
		p.setBackdrop([]document.Backdrop{document.Transparent, document.BackdropOf(white), document.Blurred}[kind])
	}
}

func (p *Panel) askBackdrop() {
	now, coloured := p.settings().Cutout.Background.Colour()
	if !coloured {
		now = white
	}
	p.host.AskColour("Background colour", now, func(c document.Colour) { p.setBackdrop(document.BackdropOf(c)) })
}

func (p *Panel) setBackdrop(backdrop document.Backdrop) {
	p.Commands.ChangeSettings(func(s *document.Settings) { s.Cutout.Background = backdrop })
}
