package ui

import (
	"image"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/project"
	"scribblecut/app/view"
)

// A strip lists a folder's images. Thumbnails are made one at a time, the most
// recently shown first, and only for rows that have been on screen.
type strip struct {
	e       *editor
	content fyne.CanvasObject
	list    *widget.List

	folder  *folderState
	cache   map[int]image.Image // nil for an image that cannot be read
	queue   []int
	working bool
}

var thumbnailSize = fyne.NewSize(104, 68)

type stripRow struct {
	widget.BaseWidget
	picture *canvas.Image
	name    *widget.Label
	mark    *widget.Icon
}

func newStripRow() fyne.CanvasObject {
	r := &stripRow{picture: &canvas.Image{ScaleMode: canvas.ImageScaleFastest, FillMode: canvas.ImageFillContain}, name: clipped(""), mark: widget.NewIcon(nil)}
	r.picture.SetMinSize(thumbnailSize)
	r.name.SizeName = theme.SizeNameCaptionText
	r.ExtendBaseWidget(r)
	return r
}

func (r *stripRow) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.New(overlapping{}, container.NewPadded(r.picture), container.NewBorder(nil, nil, nil, r.mark, r.name)))
}

func newStrip(e *editor) *strip {
	s := &strip{e: e}
	s.list = widget.NewList(func() int {
		if s.folder == nil {
			return 0
		}
		return len(s.folder.Names)
	}, newStripRow, s.fill)
	s.list.HideSeparators = true
	s.list.OnSelected = func(k int) {
		e.unfocus()
		if k != s.folder.current {
			e.fromUser(func() { e.goTo(k) })
		}
	}
	s.content = withWidth(thumbnailSize.Width+20, s.list)
	s.content.Hide()
	return s
}

func (s *strip) update() {
	if s.folder != s.e.folder {
		s.folder, s.cache, s.queue = s.e.folder, map[int]image.Image{}, nil
		setVisible(s.content, s.folder != nil)
		s.e.window.Content().Refresh()
	}
	if s.folder != nil {
		s.list.Select(s.folder.current)
	}
}

func (s *strip) fill(k int, object fyne.CanvasObject) {
	const mostQueued = 24
	row := object.(*stripRow)
	picture, known := s.cache[k]
	setText(row.name, s.folder.Names[k])
	switch {
	case s.folder.finished[k]:
		row.mark.SetResource(theme.NewSuccessThemedResource(doneIcon))
	case known && picture == nil:
		row.mark.SetResource(theme.NewErrorThemedResource(theme.ErrorIcon()))
	default:
		row.mark.SetResource(nil)
	}
	if row.picture.Image != picture {
		row.picture.Image = picture
		row.picture.Refresh()
	}
	if !known {
		s.queue = append(slices.DeleteFunc(s.queue, func(other int) bool { return other == k }), k)
		s.queue = s.queue[max(len(s.queue)-mostQueued, 0):]
		s.work()
	}
}

func (s *strip) work() {
	const mostCached = 400
	if s.working || len(s.queue) == 0 {
		return
	}
	k, folder := s.queue[len(s.queue)-1], s.folder
	s.queue, s.working = s.queue[:len(s.queue)-1], true
	var thumbnail image.Image
	s.e.background(func() error {
		p, _, err := project.Open(folder.ImagePath(k), 1)
		if err == nil {
			thumbnail = view.Thumbnail(p.Source, image.Pt(2*int(thumbnailSize.Width), 2*int(thumbnailSize.Height)))
		}
		return err
	}, func(error) { // the row gets a mark, and opening the image tells the cause
		if s.working = false; folder == s.folder {
			if len(s.cache) > mostCached {
				clear(s.cache)
			}
			s.cache[k] = thumbnail
			s.list.RefreshItem(k)
		}
		s.work()
	})
}
