package prior

import (
	"fmt"
	"image"
	"math"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/internal/ndimage"
)

// Slicer is the format of an object that was a segment in 3D Slicer.
const Slicer = "slicer"

// withSegments makes a finished object of each segment, since those may overlap.
// Its label has its name and colour, and its value if that is free.
func withSegments(state document.State, file imageio.Aligned) (document.State, error) {
	taken := map[int]bool{0: true, int(document.Background): true}
	for _, id := range state.Used() {
		taken[int(id)] = true
	}
	var objects []*document.Object
	for _, s := range file.Segments {
		if s.Layer < 0 || s.Layer >= len(file.Planes) {
			return state, fmt.Errorf("its segment %q is on layer %d, and it has %d", s.Name, s.Layer+1, len(file.Planes))
		}
		id := s.Value
		for next := 1; id < 0 || id > math.MaxUint8 || taken[id]; next++ {
			if id = next; next > math.MaxUint8 {
				return state, fmt.Errorf("with its %d segments there would be more than %d labels", len(file.Segments), math.MaxUint8)
			}
		}
		taken[id] = true

		state.Legend = state.Including(uint8(id))
		label := state.Labels.Get(uint8(id))
		label.Name = s.Name
		if level := func(k int) uint8 { return uint8(255*min(max(s.Colour[k], 0), 1) + 0.5) }; s.Colour != [3]float64{} {
			label.Colour = document.Colour{R: level(0), G: level(1), B: level(2), A: 255}
		}
		state.Labels = state.Labels.With(label)
		values, width := file.Planes[s.Layer], state.Source.Width
		runs := ndimage.RunsWhere(image.Rectangle{Max: state.Source.Size()}, func(x, y int) bool { return values[y*width+x] == float32(s.Value) })
		if runs != nil {
			objects = append(objects, &document.Object{Region: ndimage.RegionOf(label.ID, runs), Came: &document.Annotation{Format: Slicer}})
		}
	}
	return withObjects(state, objects), nil
}
