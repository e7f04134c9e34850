package picture

import (
	"image"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/document"
	"scribblecut/app/session"
	"scribblecut/app/studio"
	"scribblecut/app/view"
	"scribblecut/ui/internal/kit"
)

// Views are one canvas for an image, or for a volume three and a solid.
type Views struct {
	Content fyne.CanvasObject

	config    Config
	navigator *studio.Navigator
	flat      *Canvas
	panes     [3]*Canvas
	solid     *solid
	live      chan struct{}
}

// NewViews takes the configuration of the image's canvas.
func NewViews(binder *kit.Binder, config Config, surface studio.VolumeSurface, navigator *studio.Navigator) *Views {
	v := &Views{config: config, navigator: navigator, live: make(chan struct{})}
	config.Scene = v.sceneIf(false)
	v.flat = New(binder, config)
	grid := container.NewGridWithColumns(2)
	for k := range v.panes {
		v.panes[k] = v.newPane(binder, surface, k)
		grid.Add(v.panes[k])
	}
	v.solid = newSolid(binder, v.sceneIf(true), navigator)
	grid.Add(v.solid)

	grid.Hide()
	v.Content = container.NewStack(v.flat, grid)
	binder.OnSync(func() {
		kit.SetVisible(v.flat, !v.showsVolume())
		if kit.SetVisible(grid, v.showsVolume()) {
			binder.Relayout()
		}
	})
	go func() {
		defer close(v.live)
		select {
		case <-v.flat.Live():
		case <-v.panes[0].Live():
		case <-binder.Ctx.Done():
		}
	}()
	return v
}

func (v *Views) showsVolume() bool {
	source := v.config.Scene().Source
	return source != nil && source.IsVolume()
}

// sceneIf gives an empty scene while the other kind of view is shown.
func (v *Views) sceneIf(volume bool) func() view.Scene {
	return func() view.Scene {
		if v.showsVolume() != volume {
			return view.Scene{}
		}
		return v.config.Scene()
	}
}

func (v *Views) newPane(binder *kit.Binder, surface studio.VolumeSurface, k int) *Canvas {
	config := v.config
	config.Scene = func() view.Scene {
		scene := v.sceneIf(true)()
		if scene.Source != nil {
			scene.Section = v.navigator.Section(scene.State, k)
		}
		return scene
	}
	slice := studio.SliceSurface{VolumeSurface: surface, Navigator: v.navigator}
	slice.Slice = func() document.Slice { return config.Scene().Section.Slice }
	config.Surface, config.OnHover = slice, func(session.Dab) {}
	config.OnLocate = func(at document.Point) { binder.FromUser(func() { slice.Locate(at) }) }
	config.OnWheel = func(by int) { binder.FromUser(func() { v.navigator.Step(config.Scene().State, by) }) }
	config.OnEnter = func() { binder.FromUser(func() { v.navigator.Active = k }) }
	return New(binder, config)
}

func (v *Views) each(do func(*Canvas)) {
	do(v.flat)
	for _, pane := range v.panes {
		do(pane)
	}
}

// Active is the canvas that the keys zoom and pan.
func (v *Views) Active() *Canvas {
	if v.showsVolume() {
		return v.panes[v.navigator.Active]
	}
	return v.flat
}

// Live is closed once an image or a volume is shown.
func (v *Views) Live() <-chan struct{} { return v.live }

// Redraw asks for new pictures.
func (v *Views) Redraw() {
	v.each((*Canvas).Redraw)
	v.solid.redraw()
}

// Fit shows the whole of every view.
func (v *Views) Fit() { v.each((*Canvas).Fit) }

// EndGesture finishes whatever the mouse was doing.
func (v *Views) EndGesture() { v.each((*Canvas).EndGesture) }

// DropGesture forgets a gesture that began on another image.
func (v *Views) DropGesture() { v.each((*Canvas).DropGesture) }

// HoldSpace makes drags pan while the space bar is down.
func (v *Views) HoldSpace(down bool) { v.each(func(c *Canvas) { c.HoldSpace(down) }) }

// A solid shows a volume's objects, and turns them when it is dragged.
type solid struct {
	widget.BaseWidget
	scene     func() view.Scene
	navigator *studio.Navigator
	screen    *Screen
	size      image.Point
}

func newSolid(binder *kit.Binder, scene func() view.Scene, navigator *studio.Navigator) *solid {
	s := &solid{scene: scene, navigator: navigator}
	s.screen = NewScreen(binder.Ctx, binder, func(size image.Point) {
		s.size = size
		s.redraw()
	})
	s.ExtendBaseWidget(s)
	return s
}

func (s *solid) redraw() {
	scene, turn := s.scene(), s.navigator.Turn
	if scene.Source != nil && s.size.X > 0 && s.size.Y > 0 {
		scene.Turn, scene.Viewport.Size = &turn, s.size
		scene.Style.Line = int(float32(s.size.X)/max(s.Size().Width, 1) + 0.5)
		s.screen.Show(scene)
	}
}

func (s *solid) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(s.screen.Raster)
}

func (s *solid) Dragged(event *fyne.DragEvent) {
	s.navigator.Rotate(float64(event.Dragged.DX), float64(event.Dragged.DY))
	s.redraw()
}

func (s *solid) DragEnd() {}
