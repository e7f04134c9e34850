package bars

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/studio"
	"scribblecut/ui/internal/keys"
	"scribblecut/ui/internal/kit"
)

// A Status has a line of advice, and a line for the solver and the pointer.
type Status struct {
	Player  *studio.Player
	Advice  func() string
	Reading func() string

	SelectSimilar func()

	reading *widget.Label
}

// Build returns the bar.
func (s *Status) Build(b *kit.Binder) fyne.CanvasObject {
	const readingWidth = 200
	s.reading = b.Text(s.Reading)
	s.reading.Alignment = fyne.TextAlignTrailing
	solver := container.NewBorder(nil, nil, s.playback(b), kit.WithWidth(readingWidth, s.reading), b.Text(s.Player.Progress))
	offer := b.Button("Select everything similar", nil, keys.SelectSimilar.Tip("Select them all"), s.SelectSimilar)
	offer.Importance = widget.HighImportance
	advice := container.NewStack(b.Text(s.Advice), container.NewBorder(nil, nil, nil, offer))
	b.OnSync(func() {
		if kit.SetVisible(offer, s.Player.Similar() > 0) {
			advice.Refresh()
		}
	})
	return container.NewVBox(widget.NewSeparator(), kit.Overlapping(advice, container.NewPadded(solver)))
}

// ShowReading is cheaper than a sync, and so suits every move of the pointer.
func (s *Status) ShowReading() { kit.SetText(s.reading, s.Reading()) }

func (s *Status) playback(b *kit.Binder) fyne.CanvasObject {
	p := s.Player
	pause := b.Button("", theme.MediaPauseIcon(), keys.Pause.Tip("Pause or resume"), p.TogglePause).WithIcon(func() fyne.Resource {
		if p.Paused() {
			return theme.MediaPlayIcon()
		}
		return theme.MediaPauseIcon()
	})
	pace := func(pace studio.Pace, tip string) fyne.CanvasObject {
		return b.Button(pace.Name, nil, keys.Watch.Tip(tip), func() { p.SetPace(pace) }).LitWhen(func() bool { return p.Pace() == pace })
	}
	return container.NewHBox(
		b.Button("", theme.MediaReplayIcon(), keys.Restart.Tip("Solve again from the start"), p.Restart),
		pause,
		b.Button("", theme.MediaSkipNextIcon(), keys.Step.Tip("One iteration"), p.Step),
		pace(studio.Watch, "Spread each solve over about a second"),
		pace(studio.FullSpeed, "Show the result as soon as it is known"),
	)
}
