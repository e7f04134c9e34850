// Package bars has the bar of tools above the canvas, and the status below it.
package bars

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/studio"
	"scribblecut/ui/internal/keys"
	"scribblecut/ui/internal/kit"
)

// History is the edits that the tool bar sends.
type History interface {
	Undo()
	Redo()
	ClearMarks()
}

// A ToolBar is what that bar shows and sends.
type ToolBar struct {
	Tools   *studio.Tools
	Display *studio.Display
	History History

	HasObjects        func() bool
	CanUndo, CanRedo  func() bool
	Open, Fit, Export func()
}

// A ToolEntry describes a tool for the bar and the menus.
type ToolEntry struct {
	Tool      studio.Tool
	Name, Tip string
	Key       keys.Key
	icon      fyne.Resource
}

// Tools lists the tools in the order offered.
func Tools() []ToolEntry {
	return []ToolEntry{
		{studio.Brush, "Brush", "Paint strokes", keys.Brush, kit.BrushIcon},
		{studio.Box, "Box", "Drag a box round the object", keys.Box, kit.BoxIcon},
		{studio.Lasso, "Lasso", "Fill a region with the label", keys.Lasso, kit.LassoIcon},
		{studio.Pencil, "Pencil", "Set single pixels", keys.Pencil, kit.PencilIcon},
		{studio.Eraser, "Eraser", "Erase strokes", keys.Eraser, kit.EraserIcon},
		{studio.Pick, "Pick", "Pick an object", keys.Pick, kit.PickIcon},
	}
}

// Build returns the bar.
func (t ToolBar) Build(b *kit.Binder) fyne.CanvasObject {
	const sliderWidth, sizeWidth, modeWidth = 80, 56, 160
	open := b.Button("Open", theme.FolderOpenIcon(), keys.Open.Tip("Open an image or a project"), t.Open)
	left := container.NewHBox(open, widget.NewSeparator())
	for _, entry := range Tools() {
		button := b.Button(entry.Name, entry.icon, entry.Key.Tip(entry.Tip), func() { t.Tools.Tool = entry.Tool })
		left.Add(button.LitWhen(func() bool { return t.Tools.Tool == entry.Tool }))
		if entry.Tool == studio.Pick {
			button.Text = "" // there is no room for it
			b.OnSync(func() {
				if kit.SetVisible(button, t.HasObjects()) {
					b.Relayout()
				}
			})
		}
	}

	sizes := kit.Logarithmic(studio.ThinnestBrush, studio.WidestBrush)
	sizeTip := fmt.Sprintf("Brush size (%v and %v)", keys.Narrower, keys.Wider)
	left.Add(kit.WithWidth(sliderWidth, b.Slider(sizes, sizeTip, t.Tools.Diameter, t.Tools.SetDiameter)))
	left.Add(kit.WithWidth(sizeWidth, b.Text(func() string { return fmt.Sprintf("%.0f px", t.Tools.Diameter()) })))
	left.Add(widget.NewSeparator())
	left.Add(b.Button("", theme.ContentUndoIcon(), keys.Undo.Tip("Undo"), t.History.Undo).EnabledWhen(t.CanUndo))
	left.Add(b.Button("", theme.ContentRedoIcon(), keys.Redo.Tip("Redo"), t.History.Redo).EnabledWhen(t.CanRedo))
	left.Add(b.Button("", theme.DeleteIcon(), keys.Clear.Tip("Clear strokes and box"), t.History.ClearMarks))

	names := studio.ModeNames()
	modeTip := fmt.Sprintf("What is shown (%v to %d)", keys.Mode(0), len(names))
	mode := b.Choice(names, modeTip, func() int { return int(t.Display.Mode) }, func(k int) { t.Display.Show(studio.Mode(k)) })
	split := b.Button("", kit.SplitIcon, keys.Split.Tip("Compare before and after"), t.Display.ToggleSplit)
	export := b.Button("Export", theme.UploadIcon(), keys.Export.Tip("Write the result to a file"), t.Export)
	export.Importance = widget.HighImportance
	right := container.NewHBox(
		b.Button("", theme.ZoomFitIcon(), keys.Fit.Tip("Fit the image"), t.Fit),
		split.LitWhen(func() bool { return t.Display.Split > 0 }),
		kit.WithWidth(modeWidth, mode), export)
	return container.NewVBox(container.NewBorder(nil, nil, left, right), widget.NewSeparator())
}
