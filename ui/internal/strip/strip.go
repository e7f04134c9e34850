// Package strip lists a folder's images. Thumbnails are made one at a time, the
// most recently shown first, and only for rows that have been on screen.
package strip

import (
	"image"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/input"
	"scribblecut/app/project"
	"scribblecut/app/view"
	"scribblecut/app/workspace"
	"scribblecut/ui/internal/kit"
)

const (
	thumbnailWidth  = 104
	thumbnailHeight = 68
	mostQueued      = 24
	mostCached      = 400
)

// A Strip is hidden unless a folder is open.
type Strip struct {
	Content fyne.CanvasObject

	binder *kit.Binder
	list   *list
	folder *workspace.FolderView
	rows   []int // the images that are listed

	cache   map[string]image.Image // by name; nil for an image that cannot be read
	stale   map[string]bool        // its work may have been saved since
	queue   []string
	working bool
}

// A list passes on the keys that it does not use.
type list struct {
	widget.List
	binder *kit.Binder
}

func (l *list) TypedKey(event *fyne.KeyEvent) {
	switch event.Name {
	case fyne.KeyUp, fyne.KeyDown, fyne.KeySpace:
		l.List.TypedKey(event)
	default:
		l.binder.OnKey(event)
	}
}

// Commands are what the strip sends.
type Commands interface {
	GoTo(index int)
	ShowOnlyUnfinished(only bool)
}

// New returns a strip that shows a folder.
func New(binder *kit.Binder, folder func() *workspace.FolderView, commands Commands) *Strip {
	const scrollBar = 20
	s := &Strip{binder: binder, list: &list{binder: binder}}
	s.list.Length = func() int { return len(s.rows) }
	s.list.CreateItem = newRow
	s.list.UpdateItem = s.fill
	s.list.HideSeparators = true
	s.list.OnSelected = func(k int) {
		binder.FromUser(func() {
			binder.Unfocus()
			commands.GoTo(s.rows[k])
		})
	}
	s.list.ExtendBaseWidget(s.list)

	only := binder.Check("Unfinished", func() bool { return folder() != nil && folder().OnlyUnfinished }, commands.ShowOnlyUnfinished)
	s.Content = kit.WithWidth(thumbnailWidth+scrollBar, container.NewBorder(only, nil, nil, nil, s.list))
	s.Content.Hide()
	binder.OnSync(func() { s.show(folder()) })
	return s
}

func (s *Strip) show(folder *workspace.FolderView) {
	if folder == s.folder {
		return
	}
	if folder == nil || s.folder == nil || folder.Folder != s.folder.Folder {
		s.cache = map[string]image.Image{}
		s.stale, s.queue = map[string]bool{}, nil
	} else {
		for k, name := range s.folder.Names {
			s.stale[name] = s.stale[name] || k == s.folder.Current || k < len(folder.Started) && folder.Started[k] != s.folder.Started[k]
		}
	}
	s.folder = folder
	if kit.SetVisible(s.Content, folder != nil) {
		s.binder.Relayout()
	}
	s.rows = s.rows[:0]
	if folder == nil {
		return
	}
	for k, finished := range folder.Finished {
		if !finished || !folder.OnlyUnfinished || k == folder.Current {
			s.rows = append(s.rows, k)
		}
	}
	s.list.Select(slices.Index(s.rows, folder.Current))
	s.list.Refresh()
}

type row struct {
	widget.BaseWidget
	picture *canvas.Image
	name    *widget.Label
	mark    *widget.Icon
}

func newRow() fyne.CanvasObject {
	r := &row{name: kit.Clipped(""), mark: widget.NewIcon(nil)}
	r.picture = &canvas.Image{ScaleMode: canvas.ImageScaleFastest, FillMode: canvas.ImageFillContain}
	r.picture.SetMinSize(fyne.NewSize(thumbnailWidth, thumbnailHeight))
	r.name.SizeName = theme.SizeNameCaptionText
	r.ExtendBaseWidget(r)
	return r
}

func (r *row) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(kit.Overlapping(container.NewPadded(r.picture), container.NewBorder(nil, nil, nil, r.mark, r.name)))
}

func (s *Strip) fill(position int, object fyne.CanvasObject) {
	r, k := object.(*row), s.rows[position]
	name := s.folder.Names[k]
	picture, known := s.cache[name]
	kit.SetText(r.name, s.folder.Names[k])
	switch {
	case s.folder.Finished[k]:
		r.mark.SetResource(theme.NewSuccessThemedResource(kit.DoneIcon))
	case known && picture == nil:
		r.mark.SetResource(theme.NewErrorThemedResource(theme.ErrorIcon()))
	default:
		r.mark.SetResource(nil)
	}
	if r.picture.Image != picture {
		r.picture.Image = picture
		r.picture.Refresh()
	}

	if !known || s.stale[name] {
		s.queue = slices.DeleteFunc(s.queue, func(other string) bool { return other == name })
		s.queue = append(s.queue, name)
		s.queue = s.queue[max(len(s.queue)-mostQueued, 0):]
		s.work()
	}
}

func (s *Strip) work() {
	const sharpness = 2 // for screens of high density
	if s.working || len(s.queue) == 0 {
		return
	}
	name := s.queue[len(s.queue)-1]
	s.queue = s.queue[:len(s.queue)-1]
	s.working, s.stale[name] = true, false
	folder := s.folder.Folder

	var thumbnail image.Image
	s.binder.Background(func() error {
		stored, err := new(input.Reader).ReadMember(folder, name, project.DefaultShared())
		if err == nil {
			thumbnail = view.Thumbnail(stored.State, image.Pt(thumbnailWidth, thumbnailHeight).Mul(sharpness))
		}
		return err
	}, func(error) { // the row gets a mark, and opening the image tells the cause
		s.working = false
		if len(s.cache) > mostCached {
			clear(s.cache)
		}
		if s.folder != nil && s.folder.Folder == folder {
			s.cache[name] = thumbnail
		}
		s.queue = slices.DeleteFunc(s.queue, func(other string) bool { return other == name })
		s.list.Refresh()
		s.work()
	})
}
