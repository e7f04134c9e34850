// Package measurements is the table of counted objects, with a histogram.
package measurements

import (
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/session"
	"scribblecut/app/studio"
	"scribblecut/ui/internal/kit"
)

const (
	height         = 170
	histogramWidth = 210
	bins           = 20
)

// A Sheet is shown below the canvas while the display asks for it.
type Sheet struct {
	Content fyne.CanvasObject

	binder    *kit.Binder
	model     studio.Table
	histogram studio.Histogram
	table     *table
	bars      *canvas.Raster
}

// A table passes on the keys that it does not use.
type table struct {
	widget.Table
	binder *kit.Binder
}

func (t *table) TypedKey(event *fyne.KeyEvent) {
	switch event.Name {
	case fyne.KeyUp, fyne.KeyDown, fyne.KeyLeft, fyne.KeyRight, fyne.KeySpace:
		t.Table.TypedKey(event)
	default:
		t.binder.OnKey(event)
	}
}

// New calls pick with the index of an object whose row is picked.
func New(binder *kit.Binder, display *studio.Display, frame func() *session.Frame, pick func(object int)) *Sheet {
	s := &Sheet{binder: binder, table: &table{binder: binder}}
	s.buildTable(pick)
	s.bars = canvas.NewRaster(s.drawBars)
	s.bars.SetMinSize(fyne.NewSize(0, height-70))

	ends := binder.Text(func() string { return fmt.Sprint(s.histogram.Low, " to ", s.histogram.High) })
	chart := container.NewBorder(binder.Text(func() string { return s.histogram.Title }), ends, nil, nil, container.NewPadded(s.bars))
	s.Content = container.NewBorder(widget.NewSeparator(), nil, nil, kit.WithWidth(histogramWidth, chart), s.table)
	s.Content.Hide()

	binder.OnSync(func() {
		if kit.SetVisible(s.Content, display.Table) {
			binder.Relayout()
		}
		if display.Table && s.model.Follow(frame()) {
			display.Chosen = 0
			s.refresh()
		}
	})
	return s
}

func (s *Sheet) buildTable(pick func(object int)) {
	t := s.table
	t.ShowHeaderRow = true
	t.Length = func() (rows, columns int) { return len(s.model.Order), len(s.model.Columns) }
	t.CreateCell = func() fyne.CanvasObject {
		return &widget.Label{Alignment: fyne.TextAlignTrailing}
	}
	t.UpdateCell = func(at widget.TableCellID, cell fyne.CanvasObject) {
		kit.SetText(cell.(*widget.Label), s.model.Cell(at.Row, at.Col))
	}
	t.CreateHeader = func() fyne.CanvasObject { return &widget.Button{Importance: widget.LowImportance} }
	t.UpdateHeader = func(at widget.TableCellID, cell fyne.CanvasObject) {
		button := cell.(*widget.Button)
		button.OnTapped = func() { s.binder.FromUser(func() { s.sort(at.Col) }) }
		button.SetText(s.model.Columns[at.Col].Title)
	}
	t.OnSelected = func(at widget.TableCellID) { s.binder.FromUser(func() { pick(s.model.Order[at.Row]) }) }
	t.ExtendBaseWidget(t)
}

func (s *Sheet) sort(column int) {
	s.model.Sort(column)
	s.refresh()
}

func (s *Sheet) refresh() {
	s.histogram = s.model.Histogram(bins)
	for k, column := range s.model.Columns {
		s.table.SetColumnWidth(k, fyne.MeasureText(column.Title, theme.TextSize(), fyne.TextStyle{Bold: true}).Width+4*theme.InnerPadding())
	}
	s.table.UnselectAll()
	s.table.Refresh()
	s.bars.Refresh()
	s.binder.SyncSoon()
}

func (s *Sheet) drawBars(width, height int) image.Image {
	picture := image.NewRGBA(image.Rect(0, 0, width, height))
	paint := func(area image.Rectangle, c color.Color) {
		draw.Draw(picture, area, image.NewUniform(c), image.Point{}, draw.Src)
	}
	tallest := slices.Max(append([]int{1}, s.histogram.Counts...))
	for k, count := range s.histogram.Counts {
		paint(image.Rect(k*width/bins, height-count*height/tallest, (k+1)*width/bins-1, height), theme.Color(theme.ColorNamePrimary))
	}
	paint(image.Rect(0, height-1, width, height), theme.Color(theme.ColorNameDisabled))
	return picture
}
