package study

import (
	"image"
	"image/color"
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/session"
	"scribblecut/app/studio"
	"scribblecut/app/view"
	"scribblecut/solver"
	"scribblecut/ui/internal/kit"
	"scribblecut/ui/internal/picture"
)

var laneColours = [2]color.NRGBA{{0x1f, 0x87, 0xc9, 255}, {0xd5, 0x5e, 0x00, 255}}

// A lane is one side of a race: its settings, and its picture.
type lane struct {
	race    *race
	content fyne.CanvasObject
	scene   view.Scene

	screen   *picture.Screen
	progress *widget.Label
	numbers  *fyne.Container // the choices that go with the method
}

func newLane(r *race, scene view.Scene, side int) *lane {
	const stripeHeight, methodWidth = 3, 112
	l := &lane{race: r, scene: scene, progress: kit.Clipped(""), numbers: container.NewHBox()}
	l.screen = picture.NewScreen(r.open, r.Host.Binder, l.resized)
	l.screen.Raster.SetMinSize(fyne.NewSize(0, r.laneHeight()))
	stripe := canvas.NewRectangle(laneColours[side])
	stripe.SetMinSize(fyne.NewSize(0, stripeHeight))

	method := r.Host.NewChoice(studio.MethodNames(), int(scene.Settings.Method), func(k int) {
		l.scene.Settings.Method = solver.Method(k)
		l.offerNumbers()
		r.start()
	})
	l.offerNumbers()
	l.content = container.NewVBox(container.NewHBox(kit.WithWidth(methodWidth, method), l.numbers), l.screen.Raster, stripe, l.progress)
	return l
}

func (l *lane) offerNumbers() {
	const choiceWidth = 84
	l.numbers.RemoveAll()
	for _, knob := range studio.Knobs(&l.scene.Settings) {
		var names []string
		for _, value := range knob.Choices {
			names = append(names, describeChoice(value))
		}
		choice := l.race.Host.NewChoice(names, slices.Index(knob.Choices, *knob.Value), func(k int) {
			*knob.Value = knob.Choices[k]
			l.race.start()
		})
		l.numbers.Add(widget.NewLabel(knob.Name))
		l.numbers.Add(kit.WithWidth(choiceWidth, choice))
	}
}

func describeChoice(value float64) string {
	if value == 0 {
		return "auto"
	}
	return strconv.FormatFloat(value, 'g', 4, 64)
}

func (l *lane) resized(size image.Point) {
	l.scene.Viewport = view.Fit(size, l.scene.Size())
	l.screen.Show(l.scene)
}

func (l *lane) show(frame *session.Frame) {
	l.scene.Frame = frame
	kit.SetText(l.progress, studio.Describe(frame.Report))
	if l.scene.Viewport.Zoom > 0 {
		l.screen.Show(l.scene)
	}
}
