package ui

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/compare"
	"scribblecut/app/segment"
	"scribblecut/internal/safefile"
	"scribblecut/solver"
)

// A comparison is the dialog that runs several methods on the current problem.
type comparison struct {
	e      *editor
	checks []*widget.Check
	run    *widget.Button
	note   *widget.Label
	table  *fyne.Container
	chart  *chart

	cancel context.CancelFunc // nil unless running
	byGap  bool
	result compare.Comparison
}

func (e *editor) compareMethods() {
	if e.doc == nil {
		return
	}
	c := &comparison{e: e, note: &widget.Label{SizeName: theme.SizeNameCaptionText, Truncation: fyne.TextTruncateEllipsis}, table: container.NewGridWithRows(1), chart: newChart(210)}
	methods := container.NewHBox()
	for _, m := range solver.Methods() {
		check := &widget.Check{Text: m.String(), Checked: true}
		swatch := canvas.NewRectangle(compare.Colour(m))
		swatch.SetMinSize(fyne.NewSize(0, 3))
		c.checks = append(c.checks, check)
		methods.Add(container.NewVBox(check, swatch))
	}
	c.run = widget.NewButton("", c.startOrCancel)
	byGap := widget.NewCheck("Plot the gap", func(on bool) {
		c.byGap = on
		c.show(c.result)
	})
	content := container.NewVBox(container.NewBorder(nil, nil, methods, container.NewHBox(byGap, withWidth(76, c.run))), c.chart, c.table, c.note)
	c.show(compare.Comparison{})
	e.question("Compare methods", withWidth(860, content), answer{"Close", c.stop}, answer{"Save the curves…", c.save})
	c.startOrCancel()
}

func (c *comparison) stop() {
	if c.cancel != nil {
		c.cancel()
	}
}

func (c *comparison) save() {
	c.stop()
	name := newField(safefile.Stem(c.e.doc.Source.Name) + "-curves.csv")
	c.e.askPath("Save the curves", name, func() string { return ".csv" }, nil, c.e.file.inputs(), func(path string) { c.e.write(path, c.result.WriteCSV) })
}

func (c *comparison) startOrCancel() {
	if c.cancel != nil {
		c.cancel()
		return
	}
	setup, state := compare.Setup{Tolerances: []float64{1e-3, 1e-4}}, c.e.doc.State
	for k, m := range solver.Methods() {
		if c.checks[k].Checked {
			setup.Methods = append(setup.Methods, m)
		}
	}
	var ctx context.Context
	ctx, c.cancel = context.WithCancel(c.e.ctx)
	c.run.SetText("Cancel")
	var result compare.Comparison
	c.e.background(func() error {
		problem, params, err := segment.Problem(state, c.e.threads)
		if setup.Params = params; err != nil {
			return err
		}
		result, err = compare.Run(ctx, problem, setup, func(soFar compare.Comparison) {
			c.e.post(func() {
				c.show(soFar)
				c.note.SetText(fmt.Sprintf("Running: %d of %d methods done…\n", len(soFar.Curves), len(setup.Methods)))
			})
		})
		return err
	}, func(err error) {
		c.cancel()
		c.cancel = nil
		c.run.SetText("Run")
		if c.show(result); errors.Is(err, context.Canceled) {
			c.note.SetText("Cancelled.\n")
		} else if err != nil {
			c.note.SetText(err.Error() + "\n")
		}
	})
}

func (c *comparison) show(result compare.Comparison) {
	c.result = result
	var curves []chartCurve
	for _, curve := range result.Curves {
		line := chartCurve{colour: compare.Colour(curve.Method)}
		for _, p := range curve.Points {
			point := chartPoint{float64(p.Iteration), p.Error}
			if c.byGap {
				point.y = p.Gap
			}
			line.points = append(line.points, point)
		}
		curves = append(curves, line)
	}
	c.chart.plot(curves, nil, map[bool]string{false: "relative energy error against iterations", true: "certified gap against iterations"}[c.byGap])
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
