package panel

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/studio"
	"scribblecut/app/view"
	"scribblecut/ui/internal/keys"
	"scribblecut/ui/internal/kit"
)

func (p *Panel) displayControls() fyne.CanvasObject {
	d := p.Display
	tint := kit.Dial{
		Caption: "Tint", Tip: "How strongly labels colour the image", Scale: kit.Linear(0, 1),
		Get:     func() float64 { return d.Opacity },
		Set:     func(v float64) { d.Opacity = v },
		Text:    func() string { return kit.Percent(d.Opacity) },
		Changed: func() bool { return d.Opacity != view.UsualTint },
		Reset:   func() { d.Opacity = view.UsualTint },
	}
	outline := p.host.Check("Outline only", func() bool { return d.OutlineOnly }, func(on bool) { d.OutlineOnly = on })
	return container.NewVBox(p.dial(tint, always), outline)
}

// imageControls appear only for the images that need them.
func (p *Panel) imageControls() fyne.CanvasObject {
	deep := func() bool { return p.State().Source != nil && (p.State().Source.Deep() || p.State().Source.Composite) }
	scanned := func() bool { return deep() && p.State().Source.IsVolume() && !p.State().Source.Composite }
	paged := func() bool { return p.State().Source != nil && p.State().Source.Pages > 1 }
	level, window := p.levelDials()
	open := true
	contrast := p.host.Fold("Channels and contrast", &open,
		container.NewVBox(p.channelControls(), p.host.ShownWhen(scanned, p.presets()), p.dial(level, deep), p.dial(window, deep)))
	column := container.NewVBox(p.host.ShownWhen(paged, p.pageControls()), p.host.ShownWhen(deep, contrast), widget.NewSeparator())
	return p.host.ShownWhen(func() bool { return deep() || paged() }, column)
}

// levelDials are window and level for data deeper than the screen. They change the display only.
func (p *Panel) levelDials() (level, window kit.Dial) {
	automatic := func() view.Levels {
		_, levels := p.Display.Contrast(p.State().Source)
		return levels
	}
	now := func() view.Levels {
		levels, _ := p.Display.Contrast(p.State().Source)
		return levels
	}

	// The sliders measure in units of the automatic window.
	unit := func() float32 { return automatic().High - automatic().Low }
	width := func() float64 { return float64((now().High - now().Low) / unit()) }
	middle := func() float64 { return float64(((now().High+now().Low)/2 - automatic().Low) / unit()) }
	set := func(middle, width float64) {
		at := func(v float64) float32 { return automatic().Low + unit()*float32(v) }
		p.Display.SetContrast(p.State().Source, view.Levels{Low: at(middle - width/2), High: at(middle + width/2)})
	}
	changed := func() bool { return now() != automatic() }
	reset := func() { p.Display.SetContrast(p.State().Source, automatic()) }
	number := func(v float32) string { return strconv.FormatFloat(float64(v), 'g', 5, 32) }

	level = kit.Dial{
		Caption: "Display level", Tip: "The value shown as mid grey", Scale: kit.Linear(-0.5, 1.5), Changed: changed, Reset: reset,
		Get:  middle,
		Set:  func(v float64) { set(v, width()) },
		Text: func() string { return number((now().Low + now().High) / 2) },
	}
	window = kit.Dial{
		Caption: "Display window", Tip: "The range from black to white", Scale: kit.Logarithmic(0.05, 20), Changed: changed, Reset: reset,
		Get:  width,
		Set:  func(v float64) { set(middle(), v) },
		Text: func() string { return number(now().High - now().Low) },
	}
	return level, window
}

func (p *Panel) pageControls() fyne.CanvasObject {
	page := p.host.Text(func() string {
		source := p.State().Source
		if source == nil {
			return ""
		}
		return cmp.Or(source.Place, fmt.Sprintf("Page %d of %d", source.Page, source.Pages))
	})
	previous := p.host.Button("", theme.NavigateBackIcon(), keys.PreviousPage.Tip("Previous page"), func() { p.Commands.TurnPage(-1) })
	next := p.host.Button("", theme.NavigateNextIcon(), keys.NextPage.Tip("Next page"), func() { p.Commands.TurnPage(1) })
	whole := p.host.Button("Open as a volume", nil, keys.Tab.Tip("Segment all pages together, in three dimensions"), p.Commands.ReopenAsVolume)
	flat := func() bool { return p.State().Source != nil && !p.State().Source.IsVolume() }
	return container.NewVBox(container.NewBorder(nil, nil, nil, container.NewHBox(previous, next), page), p.host.ShownWhen(flat, whole))
}

func (p *Panel) presets() fyne.CanvasObject {
	presets := studio.Presets()
	var names []string
	for _, preset := range presets {
		names = append(names, preset.Name)
	}
	chosen := func() int {
		k := slices.IndexFunc(presets, func(preset studio.Preset) bool { return preset.Levels() == p.Display.Levels })
		if k < 0 {
			return len(presets)
		}
		return k
	}
	return p.host.Choice(append(names, "By the sliders"), keys.Tab.Tip("A level and a window"), chosen, func(k int) {
		if k < len(presets) {
			p.Display.Levels = presets[k].Levels()
		}
	})
}
