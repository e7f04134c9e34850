package panel

import (
	"image/color"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/ui/internal/keys"
)

// channelControls have a row for each channel of a composite. Rows are made when an image first needs them.
func (p *Panel) channelControls() fyne.CanvasObject {
	rows := container.NewVBox()
	p.host.OnSync(func() {
		for len(rows.Objects) < len(p.looks()) {
			rows.Add(p.channelRow(len(rows.Objects)))
			p.host.SyncSoon()
		}
	})
	return p.host.ShownWhen(func() bool { return len(p.looks()) > 0 }, rows)
}

func (p *Panel) looks() []imageio.Look { return p.Display.Looks(p.State().Source) }

func (p *Panel) channelRow(band int) fyne.CanvasObject {
	const swatchSide = 14
	exists := func() bool { return band < len(p.looks()) }
	look := func() imageio.Look {
		if exists() {
			return p.looks()[band]
		}
		return imageio.Look{}
	}
	change := func(do func(*imageio.Look)) { p.Display.ChangeLook(p.State().Source, band, do) }

	use := p.host.Check("", func() bool { return exists() && slices.Contains(p.State().Bands(), band) }, func(on bool) { p.useBand(band, on) })
	use.Tip = keys.Tab.Tip("Segment by this channel")
	name := p.host.Button("", nil, keys.Tab.Tip("Set its contrast below"), func() { p.Display.Band = band })
	name.LitWhen(func() bool { return p.Display.Band == band })
	name.Alignment = widget.ButtonAlignLeading
	swatch := canvas.NewRectangle(color.Black)
	swatch.SetMinSize(fyne.NewSquareSize(swatchSide))
	recolour := p.host.Button("    ", nil, keys.Tab.Tip("Change its colour"), func() {
		p.host.AskColour("Channel colour", document.Colour(look().Colour), func(c document.Colour) {
			change(func(l *imageio.Look) { l.Colour = color.NRGBA(c) })
		})
	})
	eye := p.host.Button("", theme.VisibilityIcon(), keys.Tab.Tip("Hide or show it"), func() {
		change(func(l *imageio.Look) { l.Hidden = !l.Hidden })
	}).WithIcon(func() fyne.Resource {
		if look().Hidden {
			return theme.VisibilityOffIcon()
		}
		return theme.VisibilityIcon()
	})

	p.host.OnSync(func() {
		if exists() && name.Text != shortened(p.State().Source.Bands[band].Name) {
			name.SetText(shortened(p.State().Source.Bands[band].Name))
		}
		if swatch.FillColor != look().Colour {
			swatch.FillColor = look().Colour
			swatch.Refresh()
		}
	})
	ends := container.NewHBox(container.NewStack(recolour, container.NewCenter(swatch)), eye)
	return p.host.ShownWhen(exists, container.NewBorder(nil, nil, use, ends, name))
}

func shortened(name string) string {
	const mostLetters = 16
	letters := []rune(name)
	if len(letters) > mostLetters {
		return string(letters[:mostLetters-1]) + "…"
	}
	return name
}

func (p *Panel) useBand(band int, on bool) {
	channels := p.State().ChannelsWith(band, on)
	p.Commands.ChangeSettings(func(s *document.Settings) { s.Channels = channels })
}
