package network

import (
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/nn"
	"scribblecut/internal/vector"
)

// sharpened places the boundary more exactly than the network's grid can. Near it, a pixel goes to the side whose values
// nearby are more like its own. That is a local linear discriminant, so it is kept as an offset and a gain for each channel.
func (p Patch) sharpened(strength float32, nearby float64) Patch {
	const boundaryWidth, noiseWeight = 1.4, 30
	grid, cells := p.Logits.Grid, p.Logits.Cells()
	blurred := func(values []float32, deviation float64) []float32 {
		values = slices.Clone(values)
		grid.Blur(values, deviation, 1)
		return values
	}

	// Each side's weights leave out the cells that are mixed or in doubt.
	inside, sides := make([]float32, cells), nn.Rows(2, cells)
	vector.Clamp(inside, p.Logits.Values, 0.5, 0.5)
	share := blurred(inside, boundaryWidth)
	vector.Scale(sides[0], share, 1, 0)
	vector.Scale(sides[1], share, -1, 1)
	var totals [2][]float32
	for k, weights := range sides {
		for range 3 {
			vector.Mul(weights, weights, weights)
			vector.Combine(weights, [][]float32{weights}, []float32{1}, 0, 1e-4)
		}
		totals[k] = blurred(weights, nearby)
	}

	contrasts, noise, offset := nn.Rows(len(p.channels), cells), make([]float32, cells), make([]float32, cells)
	squares, product := make([]float32, cells), make([]float32, cells)
	for c, values := range p.channels {
		var means [2][]float32
		for k, weights := range sides {
			vector.Mul(product, values, weights)
			means[k] = blurred(product, nearby)
			vector.Div(means[k], means[k], totals[k])
			vector.Distance(product, values, means[k])
			vector.Mul(product, product, product)
			vector.Mul(product, product, weights)
			vector.Mix(noise, noise, product, 1, 1)
		}
		vector.Mix(contrasts[c], means[0], means[1], 1, -1)
		vector.AddSquaredDistance(squares, means[0], means[1])
		vector.Mix(product, means[0], means[1], 0.5, 0.5)
		vector.Mul(product, product, contrasts[c])
		vector.Mix(offset, offset, product, 1, 1)
	}
	noise = blurred(noise, nearby)

	// The gain fades away from the boundary, and where the contrast is small beside the noise.
	gain := product
	for i := range gain {
		near := min(max(8*share[i]*(1-share[i])-0.1, 0), 1)
		gain[i] = strength * near / (squares[i] + noiseWeight*noise[i]/(totals[0][i]+totals[1][i]) + 1e-7)
	}
	vector.Mul(offset, offset, gain)
	vector.Mix(offset, p.Logits.Values, offset, 1, -1)
	for _, contrast := range contrasts {
		vector.Mul(contrast, contrast, gain)
	}
	low := make([]float32, cells)
	vector.Clamp(low, offset, 0.5/Surest, 0.5)
	vector.Scale(low, low, 2*Surest, -Surest)
	high := slices.Clone(low)
	for i, g := range gain {
		if g != 0 {
			low[i], high[i] = -Surest, Surest
		}
	}
	return Patch{Area: p.Area, Logits: ndimage.Image{Grid: grid, Values: offset}, gains: contrasts, low: low, high: high}
}
