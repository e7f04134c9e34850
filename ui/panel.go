package ui

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/document"
	"scribblecut/app/view"
	"scribblecut/solver"
)

const panelWidth = 268

// sidePanel keeps what everyone needs in view, and the rest folded away.
func (e *editor) sidePanel() fyne.CanvasObject {
	type s = document.Settings
	byStrokes := func() bool { return e.settings().Phases == 0 }
	content := container.NewVBox(
		e.labels.content, widget.NewSeparator(),
		e.shownWhen(byStrokes, e.settingDial("Select", scale{0, 1, false}, func(s *s) *float64 { return &s.Similar }, describeSimilar)),
		e.shownWhen(byStrokes, e.settingDial("Follow edges", scale{0, 1, false}, func(s *s) *float64 { return &s.Edges }, percent)),
		e.settingDial("Smoothness α", scale{0.01, 25, true}, func(s *s) *float64 { return &s.Alpha }, short),
		e.onlyFor(e.stepDial("Step size c", scale{0.02, 50, true}, func(s *s) *float64 { return &s.C }, func(r solver.Report) float64 { return r.C }),
			solver.RPADMM2, solver.RPADMM1, solver.PADMM1, solver.PADMMTY),
		e.onlyFor(e.stepDial("Step size τ", scale{0.01, 25, true}, func(s *s) *float64 { return &s.Tau }, func(r solver.Report) float64 { return r.Tau }), solver.RPDRQ),
		e.onlyFor(e.settingDial("Speed-up ρₖ", scale{0.1, 1.99, false}, func(s *s) *float64 { return &s.Rho }, e.describeRho), solver.RPADMM2, solver.RPDRQ),
		e.onlyFor(e.settingDial("Speed-up r", scale{0.1, 1.618, false}, func(s *s) *float64 { return &s.R }, func(r float64) string { return fmt.Sprintf("%.3f", r) }), solver.RPADMM1),
		e.shownWhen(func() bool { return e.doc != nil && e.doc.Source.Deep() }, e.levelControls()),
		e.shownWhen(func() bool { return e.doc != nil && e.doc.Source.Pages > 1 }, e.pageControls()),
		widget.NewSeparator(),
		widget.NewAccordion(widget.NewAccordionItem("Display", e.displayControls()), widget.NewAccordionItem("Method", e.methodControls())),
	)
	// Showing or hiding a control does not lay out the column again by itself.
	var height float32
	scroll := container.NewVScroll(container.NewPadded(content))
	e.onSync(func() {
		if now := content.MinSize().Height; now != height {
			height = now
			scroll.Refresh()
		}
	})
	return withWidth(panelWidth, scroll)
}

func short(v float64) string   { return strconv.FormatFloat(v, 'g', 3, 64) }
func percent(v float64) string { return fmt.Sprintf("%.0f %%", 100*v) }

func describeSimilar(v float64) string {
	switch v {
	case 0:
		return "this object"
	case 1:
		return "everything similar"
	}
	return "similar, " + percent(v)
}

func (e *editor) describeRho(target float64) string {
	if now := e.report().Rho; e.settings().Ramp > 0 && now > 0 && now < target {
		return fmt.Sprintf("%.2f of %.2f", now, target)
	}
	return fmt.Sprintf("%.2f", target)
}

func (e *editor) report() solver.Report {
	if e.frame == nil {
		return solver.Report{}
	}
	return e.frame.Report
}

func (e *editor) onlyFor(object fyne.CanvasObject, methods ...solver.Method) fyne.CanvasObject {
	return e.shownWhen(func() bool { return slices.Contains(methods, e.settings().Method) }, object)
}

func (e *editor) dialFor(caption string, within scale, field func(*document.Settings) *float64) dial {
	defaults := document.DefaultSettings()
	get := func() float64 {
		settings := e.settings()
		return *field(&settings)
	}
	set := func(v float64) { e.changeSettings(func(s *document.Settings) { *field(s) = v }) }
	return dial{caption: caption, scale: within, get: get, set: set, changed: func() bool { return get() != *field(&defaults) }, reset: func() { set(*field(&defaults)) }}
}

func (e *editor) settingDial(caption string, within scale, field func(*document.Settings) *float64, describe func(float64) string) fyne.CanvasObject {
	d := e.dialFor(caption, within, field)
	d.text = func() string { return describe(d.get()) }
	return e.dial(d)
}

// stepDial shows the solver's own choice while the setting is on automatic.
func (e *editor) stepDial(caption string, within scale, field func(*document.Settings) *float64, used func(solver.Report) float64) fyne.CanvasObject {
	d := e.dialFor(caption, within, field)
	chosen := d.get
	d.get = func() float64 { return cmp.Or(chosen(), used(e.report()), 1) }
	d.text = func() string {
		if chosen() != 0 {
			return short(chosen())
		} else if automatic := used(e.report()); automatic != 0 {
			return "auto, " + short(automatic)
		}
		return "auto"
	}
	return e.dial(d)
}

func row(caption string, control fyne.CanvasObject) fyne.CanvasObject {
	return container.NewBorder(nil, nil, withWidth(76, widget.NewLabel(caption)), nil, control)
}

func (e *editor) methodControls() fyne.CanvasObject {
	const rampLength = 200
	var methods []string
	for _, m := range solver.Methods() {
		methods = append(methods, m.String())
	}
	methods[solver.PADMMTY] += " (no proof)"
	costs := []string{"From strokes"}
	for n := 2; n <= solver.MaxLabels; n++ {
		costs = append(costs, fmt.Sprintf("%d phases, no strokes", n))
	}
	type s = document.Settings
	unproved := widget.NewLabel("It has no convergence proof.")
	unproved.Importance = widget.WarningImportance
	return container.NewVBox(
		row("Method", e.choice(methods, func() int { return int(e.settings().Method) }, func(k int) { e.changeSettings(func(s *s) { s.Method = solver.Method(k) }) })),
		e.onlyFor(unproved, solver.PADMMTY),
		row("Costs", e.choice(costs, func() int { return max(e.settings().Phases-1, 0) }, e.choosePhases)),
		e.shownWhen(func() bool { return e.settings().Phases > 0 }, e.button("Set the phases' values…", nil, e.askMeans)),
		e.onlyFor(e.check("Ramp ρₖ up from 1", func() bool { return e.settings().Ramp > 0 }, func(on bool) {
			e.changeSettings(func(s *s) {
				if s.Ramp = 0; on {
					s.Ramp = rampLength
				}
			})
		}), solver.RPADMM2, solver.RPDRQ),
		e.check("Plain iteration, as in the paper", func() bool { return e.settings().Plain }, func(on bool) { e.changeSettings(func(s *s) { s.Plain = on }) }),
		e.settingDial("Threshold", scale{0.01, 0.99, false}, func(s *s) *float64 { return &s.Threshold }, func(v float64) string { return fmt.Sprintf("%.2f", v) }),
		e.button("Compare methods…", chartIcon, e.compareMethods),
	)
}

func (e *editor) choosePhases(option int) {
	e.edit(func(d *document.Document) {
		if d.Settings.Phases, d.Settings.Means = 0, nil; option > 0 {
			d.Settings.Phases = option + 1
		}
		d.Labels = d.Labels.ForPhases(d.Settings.Phases)
	})
}

func (e *editor) askMeans() {
	entry := newField("")
	entry.SetPlaceHolder("0.1, 0.7 or #203040, #f0e0c0")
	entry.Validator = func(text string) error {
		_, err := document.ParseMeans(text)
		return err
	}
	item := &widget.FormItem{Text: "Values", Widget: entry, HintText: "One for each phase. Leave empty to find them by k-means."}
	e.ask("Phases", "Apply", []*widget.FormItem{item}, entry, func() {
		settings := e.settings()
		settings.Means, _ = document.ParseMeans(entry.Text) // the form has checked it
		settings.Phases = cmp.Or(len(settings.Means), settings.Phases)
		if err := settings.Validate(); err != nil {
			e.showError(err)
			return
		}
		e.edit(func(d *document.Document) { d.Settings, d.Labels = settings, d.Labels.ForPhases(settings.Phases) })
	})
}

func (e *editor) displayControls() fyne.CanvasObject {
	backdrops := []document.Colour{{}, {R: 255, G: 255, B: 255, A: 255}, {A: 255}, {R: 128, G: 128, B: 128, A: 255}, {G: 177, B: 64, A: 255}}
	setOpacity := func(v float64) { e.restyle(func(s *view.Style) { s.Opacity = v }) }
	usual := e.style.Opacity
	return container.NewVBox(
		e.dial(dial{
			caption: "Tint", scale: scale{0, 1, false}, get: func() float64 { return e.style.Opacity }, set: setOpacity,
			text: func() string { return percent(e.style.Opacity) }, changed: func() bool { return e.style.Opacity != usual }, reset: func() { setOpacity(usual) },
		}),
		e.check("Outline only", func() bool { return e.style.OutlineOnly }, func(on bool) { e.restyle(func(s *view.Style) { s.OutlineOnly = on }) }),
		row("Backdrop", e.choice([]string{"Checkerboard", "White", "Black", "Grey", "Green"}, func() int { return slices.Index(backdrops, e.style.Backdrop) }, func(k int) {
			e.style.Backdrop = backdrops[k]
			e.chooseView(cutoutView)
		})),
	)
}

// levelControls are window and level for data deeper than the screen. They
// change the display only.
func (e *editor) levelControls() fyne.CanvasObject {
	automatic := func() view.Levels {
		if e.doc == nil {
			return view.Levels{High: 1}
		}
		return view.Levels{Low: e.doc.Source.Low, High: e.doc.Source.High}
	}
	now := func() view.Levels { return cmp.Or(e.style.Levels, automatic()) }
	// The sliders measure in units of the automatic window.
	unit := func() float32 { return automatic().High - automatic().Low }
	width := func() float64 { return float64((now().High - now().Low) / unit()) }
	level := func() float64 { return float64(((now().High+now().Low)/2 - automatic().Low) / unit()) }
	set := func(level, width float64) {
		at := func(v float64) float32 { return automatic().Low + unit()*float32(v) }
		e.restyle(func(s *view.Style) { s.Levels = view.Levels{Low: at(level - width/2), High: at(level + width/2)} })
	}
	changed, reset := func() bool { return e.style.Levels != view.Levels{} }, func() { e.restyle(func(s *view.Style) { s.Levels = view.Levels{} }) }
	number := func(v float32) string { return strconv.FormatFloat(float64(v), 'g', 5, 32) }
	return container.NewVBox(
		e.dial(dial{"Display level", scale{-0.5, 1.5, false}, level, func(v float64) { set(v, width()) }, func() string { return number((now().Low + now().High) / 2) }, changed, reset}),
		e.dial(dial{"Display window", scale{0.05, 20, true}, width, func(v float64) { set(level(), v) }, func() string { return number(now().High - now().Low) }, changed, reset}),
	)
}

func (e *editor) pageControls() fyne.CanvasObject {
	label := widget.NewLabel("")
	e.onSync(func() {
		if e.doc != nil {
			setText(label, fmt.Sprintf("Page %d of %d", e.doc.Source.Page, e.doc.Source.Pages))
		}
	})
	return container.NewBorder(nil, nil, label, container.NewHBox(
		e.button("", theme.NavigateBackIcon(), func() { e.turnPage(-1) }), e.button("", theme.NavigateNextIcon(), func() { e.turnPage(1) })))
}
