package panel

import (
	"errors"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/session"
	"scribblecut/app/studio"
	"scribblecut/ui/internal/dialogs"
	"scribblecut/ui/internal/keys"
)

// countControls show once many objects are selected.
func (p *Panel) countControls() fyne.CanvasObject {
	count := p.host.Text(p.Player.Count)
	table := p.host.Button("", theme.ListIcon(), keys.Table.Tip("List the objects, with a histogram"), p.Display.ToggleTable)
	filters := p.host.Button("", theme.SettingsIcon(), keys.Tab.Tip("Filters and the pixel size"), p.AskFilters)
	knife := p.host.Button("", theme.ContentCutIcon(), keys.Knife.Tip("Drag to cut an object, click to merge two"),
		func() { p.Tools.Tool = studio.Knife })
	table.LitWhen(func() bool { return p.Display.Table })
	knife.LitWhen(func() bool { return p.Tools.Tool == studio.Knife })
	split := p.host.Check("Separate touching objects", func() bool { return p.settings().Count.Split }, func(bool) { p.ToggleSplit() })

	column := container.NewVBox(container.NewBorder(nil, nil, nil, container.NewHBox(knife, filters, table), count),
		split, widget.NewSeparator())
	return p.host.ShownWhen(func() bool {
		return session.Measures(p.State()) || p.settings().Similar == 1 || p.settings().Phases > 0 || p.Display.Table
	}, column)
}

// ToggleSplit separates touching objects, or no longer.
func (p *Panel) ToggleSplit() {
	p.Commands.ChangeSettings(func(s *document.Settings) { s.Count.Split = !s.Count.Split })
}

// AskFilters asks which objects count, and how large a pixel is.
func (p *Panel) AskFilters() {
	source, rules := p.State().Source, p.settings().Count
	if source == nil {
		return
	}
	least, most := p.pixelsField(rules.MinSize), p.pixelsField(rules.MaxSize)
	border := p.host.NewCheck("Drop objects on the border", rules.SkipBorder, nil)
	holes := p.host.NewCheck("Fill holes", rules.FillHoles, nil)
	size := p.host.Field(p.settings().PixelSize.String())
	size.SetPlaceHolder("such as 0.5 um")
	if source.Scale().Real() {
		size.SetPlaceHolder(source.Scale().String() + ", from the file")
	}
	size.Validator = func(text string) (err error) {
		if text != "" {
			_, err = imageio.ParseScale(text)
		}
		return err
	}

	items := []*widget.FormItem{
		widget.NewFormItem("Smallest, in pixels", least), widget.NewFormItem("Largest, in pixels", most),
		widget.NewFormItem("", border), widget.NewFormItem("", holes), widget.NewFormItem("Pixel size", size),
	}
	p.host.Ask(dialogs.Form{Title: "Count and measure", Confirm: "Apply", Items: items, First: least, Then: func() {
		p.Commands.ChangeSettings(func(s *document.Settings) {
			// The form has checked the fields, and an empty one gives the zero value.
			s.Count.MinSize, _ = strconv.Atoi(least.Text)
			s.Count.MaxSize, _ = strconv.Atoi(most.Text)
			s.PixelSize, _ = imageio.ParseScale(size.Text)
			if source.IsVolume() {
				s.PixelSize, _ = imageio.ParseSpacing(size.Text)
			}
			s.Count.SkipBorder, s.Count.FillHoles = border.Checked, holes.Checked
		})
	}})
}

func (p *Panel) pixelsField(pixels int) *dialogs.Field {
	field := p.host.Field("")
	field.SetPlaceHolder("any")
	if pixels > 0 {
		field.SetText(strconv.Itoa(pixels))
	}
	field.Validator = func(text string) error {
		if _, err := strconv.ParseUint(text, 10, 31); err != nil && text != "" {
			return errors.New("it must be a whole number")
		}
		return nil
	}
	return field
}
