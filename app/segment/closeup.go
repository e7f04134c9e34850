package segment

import (
	"image"

	"scribblecut/app/document"
	"scribblecut/internal/ndimage"
)

// CloseUp returns the part of the image that a network should also look at on
// its own, or nothing if the object's marks span most of the image. Dabs do not
// move it, so a correction never needs the network again.
func CloseUp(state document.State) image.Rectangle {
	const boxMargin, strokeMargin = 0.06, 0.45 // of the marks' longer side
	const leastMargin, largestShare = 0.1, 0.8 // of the image's longer side, and of its area
	whole := image.Rectangle{Max: state.Source.Size()}
	longer := func(r image.Rectangle) float64 { return float64(max(r.Dx(), r.Dy())) }

	marked, margin := state.Box, boxMargin*longer(state.Box)
	if marked.Empty() {
		marked = objectStrokes(state.Scribbles)
		margin = max(strokeMargin*longer(marked), leastMargin*longer(whole))
	}
	area := marked.Inset(-int(margin)).Intersect(whole)
	if marked.Empty() || float64(area.Dx()*area.Dy()) > largestShare*float64(whole.Dx()*whole.Dy()) {
		return image.Rectangle{}
	}
	return area
}

// objectStrokes bounds the strokes that are not background, without the dabs beside longer ones.
func objectStrokes(scribbles *document.Scribbles) (bounds image.Rectangle) {
	const dabsAcross = 16 // a dab is shorter than the image's side over this
	var runs []ndimage.Run
	for _, run := range scribbles.Runs() {
		if run.Label != document.Background {
			runs = append(runs, run.Run())
		}
	}
	strokes := ndimage.Join(ndimage.InReadingOrder(runs), func(int, int) bool { return true })

	length := func(r ndimage.Region) int { return max(r.Bounds.Dx(), r.Bounds.Dy()) }
	longest := 0
	for _, stroke := range strokes {
		longest = max(longest, length(stroke))
	}
	enough := min(longest, max(scribbles.Size().X, scribbles.Size().Y)/dabsAcross)
	for _, stroke := range strokes {
		if length(stroke) >= enough {
			bounds = bounds.Union(stroke.Bounds)
		}
	}
	return bounds
}
