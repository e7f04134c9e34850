package input

import (
	"context"
	"image"

	"scribblecut/app/document"
	"scribblecut/app/segment"
)

// A Recogniser says where the object is in an area of a picture. A network.Model is one.
type Recogniser interface {
	Recognise(ctx context.Context, picture *image.NRGBA, area image.Rectangle) (*image.Gray, error)
}

// Recognise waits for all that a window would get in the background.
func Recognise(ctx context.Context, r Recogniser, state document.State) (document.State, error) {
	if r == nil || !segment.UsesRecognition(state) {
		return state, nil
	}
	whole, err := Infer(ctx, r, state.Source, image.Rectangle{})
	seen := &document.Recognition{Whole: whole, Area: segment.CloseUp(state)}
	if err == nil && !seen.Area.Empty() {
		seen.CloseUp, err = Infer(ctx, r, state.Source, seen.Area)
	}
	state.Recognised = seen
	return state, err
}

// Infer runs a network once. It takes an empty area for the whole page.
func Infer(ctx context.Context, r Recogniser, source *document.Source, area image.Rectangle) (*document.Plane, error) {
	if area.Empty() {
		area = source.Display.Rect
	}
	belief, err := r.Recognise(ctx, source.Display, area)
	if err != nil {
		return nil, err
	}
	return document.NewPlane(belief), nil
}
