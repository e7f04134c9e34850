package prior

import (
	"fmt"
	"image"
	"math"
	"slices"

	"scribblecut/app/document"
	"scribblecut/internal/npy"
	"scribblecut/solver"
)

// fromArray takes one plane, or a plane for each label on the first or the last axis.
func fromArray(a npy.Array, size image.Point) (mask, error) {
	shape := slices.Clone(a.Shape)
	for len(shape) > 3 && slices.Contains(shape, 1) { // axes of batches, times and slices
		k := slices.Index(shape, 1)
		shape = slices.Delete(shape, k, k+1)
	}
	fits := func(height, width, labels int) bool {
		return labels <= solver.MaxLabels && sameShape(image.Pt(width, height), size)
	}

	switch {
	case len(shape) == 2 && fits(shape[0], shape[1], 1):
		return mask{values: valueMap{image.Pt(shape[1], shape[0]), a.Values}}, checkFinite(a.Values)
	case len(shape) == 3 && fits(shape[1], shape[2], shape[0]):
		return fromPlanes(a.Values, image.Pt(shape[2], shape[1]), shape[0], shape[1]*shape[2], 1)
	case len(shape) == 3 && fits(shape[0], shape[1], shape[2]):
		return fromPlanes(a.Values, image.Pt(shape[1], shape[0]), shape[2], 1, shape[2])
	}
	return mask{}, fmt.Errorf("the array has the shape %v; it must be (%d, %d) or in proportion, with up to %d labels on a first or last axis",
		a.Shape, size.Y, size.X, solver.MaxLabels)
}

// fromPlanes makes label k+1 of plane k. Each pixel's values are scaled to sum to 1, or if any is negative taken for logits.
func fromPlanes(values []float32, size image.Point, labels, labelStep, pixelStep int) (mask, error) {
	if err := checkFinite(values); err != nil {
		return mask{}, err
	}
	if labels == 1 {
		return mask{values: valueMap{size, values}}, nil
	}
	logits := slices.Min(values) < -slack
	planes := make([]*image.Gray, labels)
	for l := range planes {
		planes[l] = image.NewGray(image.Rectangle{Max: size})
	}

	shares := make([]float64, labels)
	for i := range size.X * size.Y {
		for l := range shares {
			shares[l] = float64(values[l*labelStep+i*pixelStep])
		}
		normalise(shares, logits)
		for l, share := range shares {
			planes[l].Pix[i] = uint8(math.Round(math.MaxUint8 * share))
		}
	}

	byLabel := map[uint8]*document.Plane{}
	for l, plane := range planes {
		byLabel[uint8(l+1)] = document.NewPlane(plane)
	}
	return mask{soft: document.NewSoftPrior(byLabel)}, nil
}

func normalise(shares []float64, logits bool) {
	const least = 1e-9 // so that all zeros give equal shares
	best, total := slices.Max(shares), 0.0
	for l, v := range shares {
		shares[l] = max(v, least)
		if logits {
			shares[l] = math.Exp(v - best)
		}
		total += shares[l]
	}
	for l := range shares {
		shares[l] /= total
	}
}
