package ui

import (
	"fmt"
	"image/color"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/document"
)

// A labelList shows each label with its key, colour, name and area.
type labelList struct {
	e       *editor
	content fyne.CanvasObject
	column  *fyne.Container
	scroll  *container.Scroll

	shown   document.Labels
	current uint8
	areas   []*widget.Label
}

func newLabelList(e *editor) *labelList {
	l := &labelList{e: e, column: container.NewVBox()}
	l.scroll = container.NewVScroll(l.column)
	heading := widget.NewLabelWithStyle("Labels", fyne.TextAlignLeading, fyne.TextStyle{Bold: true})
	l.content = container.NewVBox(container.NewBorder(nil, nil, heading, container.NewHBox(
		e.button("", theme.ColorPaletteIcon(), e.recolourLabel), e.button("", theme.DocumentCreateIcon(), e.renameLabel),
		e.enabledWhen(func() bool { return e.label > document.Background }, e.button("", theme.DeleteIcon(), e.deleteLabel)),
		e.button("Add", theme.ContentAddIcon(), e.addLabel),
	)), l.scroll)
	e.onSync(l.update)
	return l
}

func (l *labelList) update() {
	if l.e.doc == nil {
		return
	}
	if !slices.Equal(l.shown, l.e.doc.Labels) || l.current != l.e.label {
		l.shown, l.current = l.e.doc.Labels, l.e.label
		l.rebuild()
	}
	for k, label := range l.shown {
		text := ""
		if f := l.e.frame; f != nil && slices.Contains(f.IDs, label.ID) {
			text = describeArea(f.Areas[label.ID])
		}
		setText(l.areas[k], text)
	}
}

func describeArea(pixels int) string {
	if pixels >= 1_000_000 {
		return fmt.Sprintf("%.2f Mpx", float64(pixels)/1e6)
	}
	return fmt.Sprintf("%d px", pixels)
}

func (l *labelList) rebuild() {
	const mostRows = 4.5 // half a row shows that there are more
	l.column.Objects, l.areas = nil, nil
	for _, label := range l.shown {
		l.column.Add(l.row(label))
	}
	rowHeight := l.column.Objects[0].MinSize().Height + theme.Padding()
	l.scroll.SetMinSize(fyne.NewSize(0, rowHeight*min(float32(len(l.shown)), mostRows)))
	l.scroll.Refresh()
	top := rowHeight * float32(slices.IndexFunc(l.shown, func(label document.Label) bool { return label.ID == l.current }))
	l.scroll.ScrollToOffset(fyne.NewPos(0, min(max(l.scroll.Offset.Y, top+rowHeight-l.scroll.MinSize().Height), top)))
}

func (l *labelList) row(label document.Label) fyne.CanvasObject {
	swatch := &canvas.Rectangle{FillColor: color.NRGBA(label.Colour), CornerRadius: 4}
	swatch.SetMinSize(fyne.NewSquareSize(19))
	ink := color.Color(color.Black)
	if color.GrayModel.Convert(swatch.FillColor).(color.Gray).Y < 110 {
		ink = color.White
	}
	key := &canvas.Text{Text: fmt.Sprint(label.ID), Color: ink, TextSize: 11, Alignment: fyne.TextAlignCenter, TextStyle: fyne.TextStyle{Bold: true}}
	area := clipped("")
	area.Alignment, area.SizeName = fyne.TextAlignTrailing, theme.SizeNameCaptionText
	l.areas = append(l.areas, area)
	eye := theme.VisibilityIcon()
	if label.Hidden {
		eye = theme.VisibilityOffIcon()
	}
	highlight := &canvas.Rectangle{FillColor: color.NRGBA{0x1f, 0x87, 0xc9, 0x48}, CornerRadius: 5}
	highlight.Hidden = label.ID != l.current
	line := container.NewBorder(nil, nil, withWidth(29, container.NewCenter(swatch, key)),
		container.NewHBox(withWidth(72, container.NewVBox(area)), l.e.button("", eye, func() { l.e.toggleHidden(label.ID) })), clipped(label.Name))
	return container.NewStack(highlight, l.e.button("", nil, func() { l.e.chooseLabel(label.ID) }), line)
}

func (e *editor) chooseLabel(id uint8) {
	if e.doc != nil && e.doc.Labels.Has(id) {
		e.label, e.tool = id, brushTool
	}
}

func (e *editor) swapLabels() {
	if e.label == document.Background {
		e.chooseLabel(document.Foreground)
	} else {
		e.chooseLabel(document.Background)
	}
}

func (e *editor) addLabel() {
	e.edit(func(d *document.Document) {
		label, err := d.Labels.Next()
		if err != nil {
			e.showError(err)
			return
		}
		d.Labels = d.Labels.With(label)
		e.chooseLabel(label.ID)
	})
}

func (e *editor) changeLabel(id uint8, change func(*document.Label)) {
	e.edit(func(d *document.Document) {
		label := d.Labels.Get(id)
		change(&label)
		d.Labels = d.Labels.With(label)
	})
}

func (e *editor) toggleHidden(id uint8) {
	e.changeLabel(id, func(l *document.Label) { l.Hidden = !l.Hidden })
}

func (e *editor) deleteLabel() {
	switch id := e.label; {
	case id <= document.Background:
		e.status.say("The first two labels cannot be deleted, but they can be renamed.")
	case int(id) <= e.settings().Phases:
		e.status.say("This label is one of the phases; choose fewer under Method.")
	default:
		e.edit(func(d *document.Document) { d.Labels, d.Scribbles = d.Labels.Without(id), d.Scribbles.Without(id) })
		e.status.say("Label deleted. Undo brings it back with its strokes.")
	}
}

func (e *editor) renameLabel() {
	if e.doc == nil {
		return
	}
	id, entry := e.label, newField(e.doc.Labels.Get(e.label).Name)
	entry.require("a label needs a name")
	e.ask("Rename label", "Rename", []*widget.FormItem{widget.NewFormItem("Name", entry)}, entry, func() {
		e.changeLabel(id, func(l *document.Label) { l.Name = strings.TrimSpace(entry.Text) })
	})
}

func (e *editor) recolourLabel() {
	if e.doc == nil {
		return
	}
	id := e.label
	picker := dialog.NewColorPicker("Label colour", "", func(c color.Color) {
		opaque := color.NRGBAModel.Convert(c).(color.NRGBA)
		opaque.A = 255
		e.changeLabel(id, func(l *document.Label) { l.Colour = document.Colour(opaque) })
	}, e.window)
	picker.Advanced = true
	picker.Show()
	e.bindKeys(picker.Hide, func() {})
	picker.SetColor(color.NRGBA(e.doc.Labels.Get(id).Colour))
}
