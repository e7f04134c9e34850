package document

import (
	"encoding/json"
	"image"
	"slices"
	"sync"

	"scribblecut/internal/ndimage"

	"github.com/paulmach/orb"
)

// An Object is a finished thing of one label, connected or not. It never changes.
type Object struct {
	ndimage.Region
	Came *Annotation // nil unless it was imported, or its points were edited

	once  sync.Once
	prior *Prior

	traced   sync.Once
	polygons [][]orb.Point
}

// Polygons keeps what trace returns the first time.
func (o *Object) Polygons(trace func() [][]orb.Point) [][]orb.Point {
	o.traced.Do(func() { o.polygons = trace() })
	return o.polygons
}

// An Annotation is an object as another tool's file had it.
type Annotation struct {
	Format   string            `json:"format"`
	Edited   bool              `json:"edited,omitempty"`   // the entries' shapes are outdated, and their other fields hold
	Polygons [][]orb.Point     `json:"polygons,omitempty"` // in pixels, if they are all there is to it
	Entries  []json.RawMessage `json:"entries,omitempty"`  // for writing that format again
}

// WithShape returns the annotation of an object whose shape has changed, to some polygons or to pixels alone. It may be nil.
func (a *Annotation) WithShape(polygons [][]orb.Point) *Annotation {
	changed := Annotation{Edited: true, Polygons: polygons}
	if a != nil {
		changed.Format, changed.Entries = a.Format, a.Entries
	}
	if changed.Format == "" && polygons == nil {
		return nil
	}
	return &changed
}

// Changed returns the object with other pixels. It keeps what else was imported with it.
func (o *Object) Changed(region ndimage.Region) *Object {
	return &Object{Region: region, Came: o.Came.WithShape(nil)}
}

// IsImported reports whether the object came from another tool's file.
func (o *Object) IsImported() bool { return o.Came != nil && o.Came.Format != "" }

// Objects are those of a page. A later one covers an earlier one. With none, a page is known to be empty.
type Objects struct{ List []*Object }

// All returns the list, which must not be changed. The objects may be nil.
func (s *Objects) All() []*Object {
	if s == nil {
		return nil
	}
	return s.List
}

// At returns the smallest object on a pixel, so that one within another can be reached, or nil.
func (s *Objects) At(p image.Point) (found *Object) {
	for _, o := range s.All() {
		if o.Contains(p) && (found == nil || o.Area <= found.Area) {
			found = o
		}
	}
	return found
}

// Relabelled returns the object with another label, or for 0 nil. The object may be nil.
func (o *Object) Relabelled(id uint8) *Object {
	switch {
	case o == nil || id == 0:
		return nil
	case id == o.Label:
		return o
	}
	changed := &Object{Region: o.Region, Came: o.Came}
	changed.Label = id
	return changed
}

// AsPrior is the object as a mask of its page's size.
func (o *Object) AsPrior(size image.Point) *Prior {
	o.once.Do(func() {
		mask := image.NewGray(image.Rectangle{Max: size})
		ndimage.Paint(mask.Pix, size.X, o.Runs, 255)
		o.prior = NewSoftPrior(map[uint8]*Plane{o.Label: NewPlane(mask)})
	})
	return o.prior
}

// withObjectsChanged applies a change, which may return nil, to every object. If none changes, nothing does.
func (m Marks) withObjectsChanged(change func(*Object) *Object) Marks {
	var list []*Object
	for _, o := range m.Objects.All() {
		list = append(list, change(o))
	}
	if !slices.Equal(list, m.Objects.All()) {
		for _, o := range list[:m.PickedAt] {
			if o == nil {
				m.PickedAt--
			}
		}
		m.Objects = &Objects{slices.DeleteFunc(list, func(o *Object) bool { return o == nil })}
	}
	if m.Picked != nil {
		m.Picked = change(m.Picked)
	}
	if m.Picked == nil {
		m.PickedAt = 0
	}
	return m
}

// Drawing reports whether there are marks beyond the finished objects.
func (m Marks) Drawing() bool {
	return !m.Box.Empty() || !m.Scribbles.Blank() || m.Prior != nil || m.Picked != nil
}

// Untouched reports whether an object is picked, and has not been marked since.
func (m Marks) Untouched() bool { return m.Picked != nil && m.Box.Empty() && m.Scribbles.Blank() }

// Picking returns the marks with one of the finished objects in hand.
func (m Marks) Picking(o *Object) Marks {
	m.Picked = o
	m.PickedAt = slices.Index(m.Objects.List, o)
	m.Objects = &Objects{slices.Concat(m.Objects.List[:m.PickedAt], m.Objects.List[m.PickedAt+1:])}
	return m
}

// ObjectsWith lists the finished objects with new ones on top. The first new one
// that has the label of the object in hand takes that one's place instead.
func (m Marks) ObjectsWith(made ...*Object) []*Object {
	finished := m.Objects.All()
	k := slices.IndexFunc(made, func(o *Object) bool { return m.Picked != nil && o.Label == m.Picked.Label })
	if k < 0 {
		return slices.Concat(finished, made)
	}
	return slices.Concat(finished[:m.PickedAt], made[k:k+1], finished[m.PickedAt:], made[:k], made[k+1:])
}

// AllObjects lists the finished objects, with the one in hand as it was picked.
func (m Marks) AllObjects() []*Object {
	if m.Picked == nil {
		return m.Objects.All()
	}
	return m.ObjectsWith(m.Picked)
}

// Finished returns the marks with new objects in place of all that made them.
func (m Marks) Finished(made []*Object) Marks {
	size := m.Scribbles.Size()
	return Marks{
		Scribbles: NewScribbles(size.X, size.Y, nil), Objects: &Objects{m.ObjectsWith(made...)},
		Provenance: m.Provenance, Training: m.Training, Recognised: m.Recognised, TrainingSamples: m.TrainingSamples,
	}
}
