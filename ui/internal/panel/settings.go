package panel

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/document"
	"scribblecut/app/studio"
	"scribblecut/solver"
	"scribblecut/ui/internal/keys"
	"scribblecut/ui/internal/kit"
)

// A field finds one number in the settings.
type field func(*document.Settings) *float64

// bind connects a dial to a setting.
func (p *Panel) bind(d kit.Dial, f field, describe func(float64) string) kit.Dial {
	defaults := document.DefaultSettings()
	usual := *f(&defaults)
	get := func() float64 {
		settings := p.settings()
		return *f(&settings)
	}
	set := func(v float64) { p.Commands.ChangeSettings(func(s *document.Settings) { *f(s) = v }) }

	d.Get, d.Set = get, set
	d.Text = func() string { return describe(get()) }
	d.Changed = func() bool { return get() != usual }
	d.Reset = func() { set(usual) }
	return d
}

// bindStep shows the solver's own choice while a step size is on automatic.
func (p *Panel) bindStep(d kit.Dial, f field, used func() float64) kit.Dial {
	d = p.bind(d, f, func(chosen float64) string {
		switch {
		case chosen != 0:
			return short(chosen)
		case used() != 0:
			return "auto, " + short(used())
		}
		return "auto"
	})
	chosen := d.Get
	d.Get = func() float64 { return cmp.Or(chosen(), used(), 1) }
	return d
}

func short(v float64) string      { return strconv.FormatFloat(v, 'g', 3, 64) }
func hundredths(v float64) string { return fmt.Sprintf("%.2f", v) }

func (p *Panel) byStrokes() bool { return p.settings().Phases == 0 }

func (p *Panel) setSimilar(share float64) {
	p.Commands.ChangeSettings(func(s *document.Settings) { s.Similar = share })
}

// selectionControls say what the strokes select.
func (p *Panel) selectionControls() fyne.CanvasObject {
	option := func(name, tip string, share float64) fyne.CanvasObject {
		button := p.host.Button(name, nil, keys.Similar.Tip(tip), func() { p.setSimilar(share) })
		return button.LitWhen(func() bool { return p.settings().Similar == share })
	}
	choice := container.NewHBox(option("This object", "Only what you paint on", 0), option("Everything similar", "All that looks like it", 1))
	suggest := p.host.Check("Suggest the main object", p.Recognising, func(bool) { p.ToggleRecognising() })
	suggests := func() bool { return p.State().Prior == nil && p.settings().Similar < 1 && !p.showsVolume() }
	return p.host.ShownWhen(p.byStrokes, container.NewVBox(choice, p.host.ShownWhen(suggests, suggest), widget.NewSeparator()))
}

// ToggleSimilar changes between this object and everything similar.
func (p *Panel) ToggleSimilar() { p.setSimilar(math.Floor(1 - p.settings().Similar)) }

// costDials are seldom needed.
func (p *Panel) costDials() fyne.CanvasObject {
	followsEdges := func() bool { return p.byStrokes() && (p.settings().Similar < 1 || p.State().Histogram) }
	similar := kit.Dial{Caption: "Blend in everything similar", Tip: "Between this object and all that looks like it", Scale: kit.Linear(0, 1)}
	edges := kit.Dial{Caption: "Follow edges", Tip: "How strongly the outline seeks edges", Key: keys.Edges, Scale: kit.Linear(0, 1)}
	return container.NewVBox(
		p.dial(p.bind(edges, func(s *document.Settings) *float64 { return &s.Edges }, kit.Percent), followsEdges),
		p.dial(p.bind(similar, func(s *document.Settings) *float64 { return &s.Similar }, kit.Percent), p.byStrokes),
	)
}

func (p *Panel) methodIs(methods ...solver.Method) func() bool {
	return func() bool { return slices.Contains(methods, p.settings().Method) }
}

func (p *Panel) solverControls() []fyne.CanvasObject {
	const stepTip, speedTip = "Changes the speed, not the result", "Over-relaxation: more is usually faster"
	c := kit.Dial{Caption: "Step size c", Tip: stepTip, Key: keys.StepSize, Scale: kit.Logarithmic(0.02, 50)}
	tau := kit.Dial{Caption: "Step size τ", Tip: stepTip, Key: keys.StepSize, Scale: kit.Logarithmic(0.01, 25)}
	rho := kit.Dial{Caption: "Speed-up ρₖ", Tip: speedTip, Key: keys.SpeedUp, Scale: kit.Linear(0.1, 1.99)}
	r := kit.Dial{Caption: "Speed-up r", Tip: speedTip, Key: keys.SpeedUp, Scale: kit.Linear(0.1, 1.618)}

	c = p.bindStep(c, func(s *document.Settings) *float64 { return &s.C }, func() float64 { return p.Player.Report().C })
	tau = p.bindStep(tau, func(s *document.Settings) *float64 { return &s.Tau }, func() float64 { return p.Player.Report().Tau })
	rho = p.bind(rho, func(s *document.Settings) *float64 { return &s.Rho }, p.describeRho)
	r = p.bind(r, func(s *document.Settings) *float64 { return &s.R }, func(r float64) string { return fmt.Sprintf("%.3f", r) })

	unproved := widget.NewLabel("It has no convergence proof.")
	unproved.Importance = widget.WarningImportance
	alpha := kit.Dial{Caption: "Smoothness α", Tip: "The price of a longer outline", Key: keys.Smoothness, Scale: kit.Logarithmic(0.01, 25)}
	return []fyne.CanvasObject{
		p.dial(p.bind(alpha, func(s *document.Settings) *float64 { return &s.Alpha }, short), always),
		p.methodRow(),
		p.host.ShownWhen(p.methodIs(solver.PADMMTY), unproved),
		p.dial(c, p.methodIs(solver.RPADMM2, solver.RPADMM1, solver.PADMM1, solver.PADMMTY)),
		p.dial(tau, p.methodIs(solver.RPDRQ)),
		p.dial(rho, p.methodIs(solver.RPADMM2, solver.RPDRQ)),
		p.dial(r, p.methodIs(solver.RPADMM1)),
	}
}

func (p *Panel) describeRho(target float64) string {
	now := p.Player.Report().Rho
	if p.settings().Ramp > 0 && now > 0 && now < target {
		return fmt.Sprintf("%.2f of %.2f", now, target)
	}
	return hundredths(target)
}

func (p *Panel) methodRow() fyne.CanvasObject {
	get := func() int { return int(p.settings().Method) }
	set := func(k int) { p.Commands.ChangeSettings(func(s *document.Settings) { s.Method = solver.Method(k) }) }
	choice := p.host.Choice(studio.MethodNames(), keys.Method.Tip("The iteration that finds the minimum"), get, set)
	race := p.host.Button("", kit.RaceIcon, keys.Race.Tip("Race two methods or settings"), p.Race)
	return container.NewBorder(nil, nil, widget.NewLabel("Method"), race, choice)
}

// SwapMethod changes between the paper's two main methods.
func (p *Panel) SwapMethod() {
	p.Commands.ChangeSettings(func(s *document.Settings) { *s = studio.Rival(*s) })
}

// SelectSimilar selects everything that looks like what was painted.
func (p *Panel) SelectSimilar() { p.setSimilar(1) }
