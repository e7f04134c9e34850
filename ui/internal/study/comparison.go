// Package study has the dialogs that set methods against each other.
package study

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/compare"
	"scribblecut/app/document"
	"scribblecut/app/segment"
	"scribblecut/internal/safefile"
	"scribblecut/solver"
	"scribblecut/ui/internal/chart"
	"scribblecut/ui/internal/dialogs"
	"scribblecut/ui/internal/kit"
)

// A Subject is the problem under study.
type Subject struct {
	Host    *dialogs.Host
	State   document.State
	Threads int
}

const dialogWidth = 860

// A comparison is the dialog that runs several methods to two tolerances.
type comparison struct {
	Subject
	checks []*kit.Check
	run    *kit.Button
	note   *widget.Label
	table  *fyne.Container
	chart  *chart.Chart

	cancel context.CancelFunc // nil unless running
	byGap  bool
	result compare.Comparison
}

// Compare opens the comparison of all methods. save asks where to write a file.
func (s Subject) Compare(save func(title, name string, fill func(io.Writer) error)) {
	const runWidth = 76
	c := &comparison{Subject: s, note: kit.Clipped(""), table: container.NewGridWithRows(1), chart: chart.New(190, 6)}
	c.note.SizeName = theme.SizeNameCaptionText
	methods := container.NewHBox()
	for _, m := range solver.Methods() {
		check := s.Host.NewCheck(m.String(), true, nil)
		swatch := canvas.NewRectangle(compare.Colour(m))
		swatch.SetMinSize(fyne.NewSize(0, 3))
		c.checks = append(c.checks, check)
		methods.Add(container.NewVBox(check, swatch))
	}
	c.run = s.Host.Button("", nil, "", c.startOrCancel)
	c.run.Importance = widget.MediumImportance
	byGap := s.Host.NewCheck("Plot the gap", false, func(on bool) {
		c.byGap = on
		c.show(c.result)
	})

	top := container.NewBorder(nil, nil, methods, container.NewHBox(byGap, kit.WithWidth(runWidth, c.run)))
	c.show(compare.Comparison{})
	s.Host.Question("Compare methods", kit.WithWidth(dialogWidth, container.NewVBox(top, c.chart, c.table, c.note)),
		dialogs.Answer{Text: "Close", Do: c.stop},
		dialogs.Answer{Text: "Save the curves…", Do: func() {
			c.stop()
			save("Save the curves", safefile.Stem(s.State.Source.Name)+"-curves.csv", c.result.WriteCSV)
		}})
	c.startOrCancel()
}

func (c *comparison) stop() {
	if c.cancel != nil {
		c.cancel()
	}
}

func (c *comparison) startOrCancel() {
	if c.cancel != nil {
		c.cancel()
		return
	}
	setup := compare.Setup{Tolerances: []float64{1e-3, 1e-4}}
	for k, m := range solver.Methods() {
		if c.checks[k].Checked {
			setup.Methods = append(setup.Methods, m)
		}
	}
	ctx, cancel := context.WithCancel(c.Host.Ctx)
	c.cancel = cancel
	c.run.SetText("Cancel")

	var result compare.Comparison
	c.Host.Background(func() (err error) {
		result, err = c.compute(ctx, setup)
		return err
	}, func(err error) {
		cancel()
		c.cancel = nil
		c.run.SetText("Run")
		c.show(result)
		if errors.Is(err, context.Canceled) {
			c.note.SetText("Cancelled.\n")
		} else if err != nil {
			c.note.SetText(err.Error() + "\n")
		}
	})
}

func (c *comparison) compute(ctx context.Context, setup compare.Setup) (compare.Comparison, error) {
	problem, params, err := segment.Problem(ctx, c.State, c.Threads)
	if err != nil {
		return compare.Comparison{}, err
	}
	setup.Params = params
	return compare.Run(ctx, problem, setup, func(soFar compare.Comparison) {
		c.Host.Post(func() {
			c.show(soFar)
			c.note.SetText(fmt.Sprintf("Running: %d of %d methods done…\n", len(soFar.Curves), len(setup.Methods)))
		})
	})
}

func (c *comparison) show(result compare.Comparison) {
	c.result = result
	c.chart.Draw(c.plot())

	rows := result.Table()
	c.table.Objects = nil
	for column := range rows[0] {
		cells := make([]string, 1+len(c.checks)) // as tall when empty as when full
		for k, row := range rows {
			cells[k] = row[column]
		}
		c.table.Add(widget.NewLabel(strings.Join(cells, "\n")))
	}
	c.note.SetText(strings.Join(append(result.Notes(), "")[:2], "\n"))
}

func (c *comparison) plot() chart.Plot {
	plot := chart.Plot{Unit: "relative energy error against iterations"}
	if c.byGap {
		plot.Unit = "certified gap against iterations"
	}
	for _, curve := range c.result.Curves {
		line := chart.Curve{Colour: compare.Colour(curve.Method)}
		for _, p := range curve.Points {
			point := chart.Point{X: float64(p.Iteration), Y: p.Error}
			if c.byGap {
				point.Y = p.Gap
			}
			line.Points = append(line.Points, point)
		}
		plot.Curves = append(plot.Curves, line)
	}
	return plot
}
