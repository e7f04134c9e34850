// Package labels is the list of labels, each with its key, colour, name and area.
package labels

import (
	"fmt"
	"image/color"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/document"
	"scribblecut/app/session"
	"scribblecut/app/studio"
	"scribblecut/ui/internal/dialogs"
	"scribblecut/ui/internal/keys"
	"scribblecut/ui/internal/kit"
)

// Commands are the edits that the list sends.
type Commands interface {
	AddLabel() uint8
	RenameLabel(id uint8, name string)
	RecolourLabel(id uint8, colour document.Colour)
	ToggleHidden(id uint8)
	DeleteLabel(id uint8)
}

// A Config is what the list shows, and where its edits go.
type Config struct {
	Labels   func() document.Labels
	Frame    func() *session.Frame // may return nil
	Tools    *studio.Tools
	Commands Commands
}

// A List is the top of the side panel.
type List struct {
	Config
	Content fyne.CanvasObject

	host   *dialogs.Host
	column *fyne.Container
	scroll *container.Scroll
	rows   []*row // kept when labels go, so that the focus stays valid

	shown   document.Labels
	current uint8
}

// New returns the list.
func New(host *dialogs.Host, config Config) *List {
	l := &List{Config: config, host: host, column: container.NewVBox()}
	l.scroll = container.NewVScroll(l.column)
	deletable := func() bool { return l.Tools.Label > document.Background }
	buttons := container.NewHBox(
		host.Button("", theme.ColorPaletteIcon(), keys.Recolour.Tip("Change the label's colour"), l.Recolour),
		host.Button("", theme.DocumentCreateIcon(), keys.Rename.Tip("Rename the label"), l.Rename),
		host.Button("", theme.DeleteIcon(), keys.Delete.Tip("Delete the label"), l.Delete).EnabledWhen(deletable),
		host.Button("Add", theme.ContentAddIcon(), keys.AddLabel.Tip("Add a label"), l.Add),
	)
	heading := widget.NewLabelWithStyle("Labels", fyne.TextAlignLeading, fyne.TextStyle{Bold: true})
	l.Content = container.NewVBox(container.NewBorder(nil, nil, heading, buttons), l.scroll)
	host.OnSync(l.update)
	return l
}

func (l *List) update() {
	if !slices.Equal(l.shown, l.Labels()) || l.current != l.Tools.Label {
		l.shown = l.Labels()
		l.current = l.Tools.Label
		l.arrange()
	}
	frame := l.Frame()
	for k, label := range l.shown {
		text := ""
		if frame != nil && slices.Contains(frame.IDs, label.ID) {
			text = describeArea(frame.Areas[label.ID], frame.Source.IsVolume())
		}
		kit.SetText(l.rows[k].area, text)
	}
}

func describeArea(pixels int, inVolume bool) string {
	const million = 1_000_000
	unit := "px"
	if inVolume {
		unit = "vx"
	}
	if pixels >= million {
		return fmt.Sprintf("%.2f M%s", float64(pixels)/million, unit)
	}
	return fmt.Sprintf("%d %s", pixels, unit)
}

func (l *List) arrange() {
	const mostRows = 4.5 // half a row shows that there are more
	l.column.Objects = nil
	for k, label := range l.shown {
		if k == len(l.rows) {
			l.rows = append(l.rows, l.newRow())
		}
		l.rows[k].show(label, label.ID == l.current)
		l.column.Objects = append(l.column.Objects, l.rows[k].content)
	}
	if len(l.shown) == 0 {
		return
	}

	rowHeight := l.rows[0].content.MinSize().Height + theme.Padding()
	l.scroll.SetMinSize(fyne.NewSize(0, rowHeight*min(float32(len(l.shown)), mostRows)))
	l.scroll.Refresh()
	top := rowHeight * float32(slices.IndexFunc(l.shown, func(label document.Label) bool { return label.ID == l.current }))
	offset := min(max(l.scroll.Offset.Y, top+rowHeight-l.scroll.MinSize().Height), top)
	l.scroll.ScrollToOffset(fyne.NewPos(0, offset))
}

// Choose paints with a label.
func (l *List) Choose(id uint8) { l.Tools.Choose(id, l.Labels()) }

// Swap changes between the foreground and the background.
func (l *List) Swap() { l.Tools.Swap(l.Labels()) }

// Add adds a label and paints with it.
func (l *List) Add() { l.Choose(l.Commands.AddLabel()) }

// Delete deletes the current label.
func (l *List) Delete() { l.Commands.DeleteLabel(l.Tools.Label) }

// ToggleHidden hides or shows the current label.
func (l *List) ToggleHidden() { l.Commands.ToggleHidden(l.Tools.Label) }

// Rename asks for the current label's name.
func (l *List) Rename() {
	id := l.Tools.Label
	name := l.host.Field(l.Labels().Get(id).Name)
	name.Require("a label needs a name")
	l.host.Ask(dialogs.Form{
		Title: "Rename label", Confirm: "Rename", First: name, Items: []*widget.FormItem{widget.NewFormItem("Name", name)},
		Then: func() { l.Commands.RenameLabel(id, name.Text) },
	})
}

// Recolour asks for the current label's colour.
func (l *List) Recolour() {
	id := l.Tools.Label
	l.host.AskColour("Label colour", l.Labels().Get(id).Colour, func(c document.Colour) { l.Commands.RecolourLabel(id, c) })
}

// A row shows one label.
type row struct {
	content   fyne.CanvasObject
	id        uint8
	highlight *canvas.Rectangle
	swatch    *canvas.Rectangle
	key       *canvas.Text
	name      *widget.Label
	area      *widget.Label
	pick, eye *kit.Button
}

func (l *List) newRow() *row {
	const swatchSide, keyWidth, areaWidth = 19, 29, 72
	r := &row{name: kit.Clipped(""), area: kit.Clipped("")}
	r.highlight = &canvas.Rectangle{FillColor: color.NRGBA{0x1f, 0x87, 0xc9, 0x48}, CornerRadius: 5}
	r.swatch = &canvas.Rectangle{CornerRadius: 4}
	r.swatch.SetMinSize(fyne.NewSquareSize(swatchSide))
	r.key = &canvas.Text{TextSize: 11, Alignment: fyne.TextAlignCenter, TextStyle: fyne.TextStyle{Bold: true}}
	r.area.Alignment = fyne.TextAlignTrailing
	r.area.SizeName = theme.SizeNameCaptionText
	r.pick = l.host.Button("", nil, "", func() { l.Choose(r.id) })
	r.eye = l.host.Button("", theme.VisibilityIcon(), keys.Hide.Tip("Hide or show the label"), func() { l.Commands.ToggleHidden(r.id) })

	left := kit.WithWidth(keyWidth, container.NewCenter(r.swatch, r.key))
	right := container.NewHBox(kit.WithWidth(areaWidth, container.NewVBox(r.area)), r.eye)
	r.content = container.NewStack(r.highlight, r.pick, container.NewBorder(nil, nil, left, right, r.name))
	return r
}

func (r *row) show(label document.Label, current bool) {
	const darkBelow, lastKey = 110, 9
	r.id = label.ID
	r.highlight.Hidden = !current
	r.swatch.FillColor = color.NRGBA(label.Colour)
	r.name.Text = label.Name

	r.key.Text = fmt.Sprint(label.ID)
	r.key.Color = color.Black
	if color.GrayModel.Convert(r.swatch.FillColor).(color.Gray).Y < darkBelow {
		r.key.Color = color.White
	}
	r.pick.Tip = "Paint with this label"
	if label.ID <= lastKey {
		r.pick.Tip = keys.Label(label.ID).Tip(r.pick.Tip)
	}
	r.eye.Icon = theme.VisibilityIcon()
	if label.Hidden {
		r.eye.Icon = theme.VisibilityOffIcon()
	}
	r.content.Refresh()
}
