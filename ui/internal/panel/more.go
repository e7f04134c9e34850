package panel

import (
	"cmp"
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/document"
	"scribblecut/solver"
	"scribblecut/ui/internal/dialogs"
	"scribblecut/ui/internal/keys"
	"scribblecut/ui/internal/kit"
)

func (p *Panel) moreControls() fyne.CanvasObject {
	costs := []string{"From strokes"}
	for n := 2; n <= solver.MaxLabels; n++ {
		costs = append(costs, fmt.Sprintf("%d phases, no strokes", n))
	}
	phases := p.host.Choice(costs, "", func() int { return max(p.settings().Phases-1, 0) }, p.choosePhases)
	means := p.host.Button("Set the phases' values…", nil, "", p.askMeans)
	ramp := p.host.Check("Ramp ρₖ up from 1", func() bool { return p.settings().Ramp > 0 }, p.setRamp)
	plain := p.host.Check("Plain iteration, as in the paper", func() bool { return p.settings().Plain }, func(on bool) {
		p.Commands.ChangeSettings(func(s *document.Settings) { s.Plain = on })
	})
	threshold := kit.Dial{Caption: "Threshold", Tip: "Where the soft field is cut", Scale: kit.Linear(0.01, 0.99)}

	return container.NewVBox(
		p.costDials(),
		kit.Row("Costs", phases),
		p.host.ShownWhen(func() bool { return p.settings().Phases > 0 }, means),
		p.host.ShownWhen(p.methodIs(solver.RPADMM2, solver.RPDRQ), ramp),
		plain,
		p.dial(p.bind(threshold, func(s *document.Settings) *float64 { return &s.Threshold }, hundredths), always),
		p.host.Button("Compare methods…", kit.ChartIcon, keys.Compare.Tip("Run all six methods on this problem"), p.Compare),
	)
}

func (p *Panel) setRamp(on bool) {
	const rampLength = 200
	p.Commands.ChangeSettings(func(s *document.Settings) {
		s.Ramp = 0
		if on {
			s.Ramp = rampLength
		}
	})
}

func (p *Panel) choosePhases(option int) {
	p.Commands.ChangeSettings(func(s *document.Settings) {
		s.Phases = 0
		s.Means = nil
		if option > 0 {
			s.Phases = option + 1
		}
	})
}

func (p *Panel) askMeans() {
	values := p.host.Field("")
	values.SetPlaceHolder("0.1, 0.7 or #203040, #f0e0c0")
	values.Validator = func(text string) error {
		_, err := document.ParseMeans(text)
		return err
	}
	item := &widget.FormItem{Text: "Values", Widget: values, HintText: "One for each phase. Leave empty to find them by k-means."}
	p.host.Ask(dialogs.Form{Title: "Phases", Confirm: "Apply", Items: []*widget.FormItem{item}, First: values, Then: func() {
		p.Commands.ChangeSettings(func(s *document.Settings) {
			s.Means, _ = document.ParseMeans(values.Text) // the form has checked it
			s.Phases = cmp.Or(len(s.Means), s.Phases)
		})
	}})
}
