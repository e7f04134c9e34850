package segment

import (
	"image"

	"scribblecut/app/document"
)

// CloseUp returns the part of the image that a network should also look at on its own, or nothing.
// That second look takes as long as the first, and helps only for a box that is not most of the image.
func CloseUp(state document.State) image.Rectangle {
	const margin, largestShare = 0.06, 0.8 // of the box's longer side, and of the image's area
	whole := image.Rectangle{Max: state.Source.Size()}
	area := state.Box.Inset(-int(margin * float64(max(state.Box.Dx(), state.Box.Dy())))).Intersect(whole)
	if state.Box.Empty() || float64(area.Dx()*area.Dy()) > largestShare*float64(whole.Dx()*whole.Dy()) {
		return image.Rectangle{}
	}
	return area
}
