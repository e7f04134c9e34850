package export

import (
	"encoding/json"
	"fmt"
	"image"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"scribblecut/app/annotation"
	"scribblecut/app/document"
	"scribblecut/app/internal/shapes"
	"scribblecut/app/outline"
)

// boxNumbers are a box's centre and size.
const boxNumbers = 4

// poseOf returns nil unless a page came from a set with keypoints.
func poseOf(p *document.Provenance) (pose *annotation.Pose) {
	const mostValues = 1 << 10 // a project may have been edited by hand
	if json.Unmarshal(p.In(annotation.YOLO).Set, &pose) != nil || pose == nil || uint(pose.Shape[0]|pose.Shape[1]) > mostValues {
		return nil
	}
	return pose
}

// boxOf returns the box and the keypoints that an object came with, or nil.
func boxOf(o *document.Object) (numbers []float64) {
	if o.Came == nil || o.Came.Format != annotation.YOLO || len(o.Came.Entries) != 1 {
		return nil
	}
	if json.Unmarshal(o.Came.Entries[0], &numbers) != nil || len(numbers) < boxNumbers {
		return nil
	}
	return numbers
}

// boxAsItCame is boxOf for an object that is untouched.
func boxAsItCame(o *document.Object) []float64 {
	if o.Came == nil || o.Came.Edited {
		return nil
	}
	return boxOf(o)
}

// boxLines gives each object so many values of keypoints. Zeros are for those that are not labelled.
func boxLines(objects []*document.Object, classOf [256]int, size image.Point, keypoints int) (text []byte) {
	for _, o := range objects {
		numbers := make([]float64, boxNumbers+keypoints)
		copy(numbers, boxOf(o))
		if boxAsItCame(o) == nil {
			b, width, height := o.Bounds, float64(size.X), float64(size.Y)
			copy(numbers, []float64{
				float64(b.Min.X+b.Max.X) / 2 / width, float64(b.Min.Y+b.Max.Y) / 2 / height, float64(b.Dx()) / width, float64(b.Dy()) / height,
			})
		}
		text = strconv.AppendInt(text, int64(classOf[o.Label]), 10)
		for _, v := range numbers {
			text = strconv.AppendFloat(append(text, ' '), v, 'f', -1, 64)
		}
		text = append(text, '\n')
	}
	return text
}

func polygonLines(objects []*document.Object, classOf [256]int, size image.Point) (text []byte) {
	share := func(v float64, of int) float64 { return min(max(v/float64(of), 0), 1) } // its reader refuses any other
	for _, o := range objects {
		var rings []orb.Ring
		for _, polygon := range outline.Of(o) {
			rings = append(rings, append(slices.Clone(polygon), polygon[0]))
		}
		if rings == nil {
			continue
		}
		text = strconv.AppendInt(text, int64(classOf[o.Label]), 10)
		for _, p := range shapes.Bridged(rings) {
			text = fmt.Appendf(text, " %.6f %.6f", share(p[0], size.X), share(p[1], size.Y))
		}
		text = append(text, '\n')
	}
	return text
}
