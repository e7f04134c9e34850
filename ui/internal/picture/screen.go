package picture

import (
	"context"
	"image"
	"image/color"
	"sync"

	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"

	"scribblecut/app/document"
	"scribblecut/app/view"
	"scribblecut/internal/guard"
	"scribblecut/internal/mailbox"
	"scribblecut/ui/internal/kit"
)

// A Screen is a raster whose scenes are drawn by a goroutine of its own, into
// whichever of two buffers is not being shown.
type Screen struct {
	Raster *canvas.Raster
	Live   chan struct{} // is closed once a scene has been drawn

	binder   *kit.Binder
	size     image.Point
	resized  func(image.Point)
	announce func()
	shown    *image.RGBA
	spare    chan *image.RGBA
	scenes   mailbox.Box[view.Scene]
	failed   bool // so that a fault in drawing is told once, and not for every frame
}

// NewScreen draws until ctx ends. It calls resized with the raster's true size
// in pixels, which Canvas.Scale does not give.
func NewScreen(ctx context.Context, binder *kit.Binder, resized func(image.Point)) *Screen {
	s := &Screen{binder: binder, resized: resized, spare: make(chan *image.RGBA, 1), scenes: mailbox.New[view.Scene]()}
	s.Live = make(chan struct{})
	s.announce = sync.OnceFunc(func() { close(s.Live) })
	s.shown = image.NewRGBA(image.Rect(0, 0, 1, 1))
	s.Raster = canvas.NewRaster(s.picture)
	s.Raster.ScaleMode = canvas.ImageScalePixels
	s.spare <- nil
	go s.paint(ctx)
	return s
}

func (s *Screen) picture(width, height int) image.Image {
	size := image.Pt(width, height)
	if size != s.size {
		s.size = size
		s.resized(size)
	}
	return s.shown
}

// Show replaces a scene that has not been drawn yet.
func (s *Screen) Show(scene view.Scene) {
	surround := color.NRGBAModel.Convert(theme.Color(kit.ColourSurround)).(color.NRGBA)
	scene.Style.Surround = document.Colour(surround)
	s.scenes.Put(scene)
}

func (s *Screen) paint(ctx context.Context) {
	var renderer view.Renderer
	for {
		var buffer *image.RGBA
		var scene view.Scene
		select {
		case buffer = <-s.spare:
		case <-ctx.Done():
			return
		}
		select {
		case scene = <-s.scenes:
		case <-ctx.Done():
			return
		}

		err := guard.Run(func() error {
			buffer = renderer.Draw(buffer, scene)
			return nil
		})
		s.binder.Post(func() { s.swap(buffer, err) })
	}
}

func (s *Screen) swap(drawn *image.RGBA, err error) {
	if err != nil {
		s.spare <- drawn
		if !s.failed {
			s.binder.Fail(err)
		}
	} else {
		s.spare <- s.shown
		s.shown = drawn
		s.Raster.Refresh()
	}
	s.failed = err != nil
	s.announce()
}
