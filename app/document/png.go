package document

import (
	"image"
	"image/color"
	"io"
	"slices"

	"scribblecut/app/imageio"
)

// Indexed returns a map of label IDs as a picture in the labels' colours.
func (g Legend) Indexed(ids []uint8, size image.Point) *image.Paletted {
	// More than 16 entries keep one byte a pixel, which every reader takes.
	const leastLastIndex = 16
	lastIndex := max(int(slices.Max(ids)), leastLastIndex)
	colours := color.Palette{color.NRGBA{A: 255}}
	for id := 1; id <= lastIndex; id++ {
		colours = append(colours, color.NRGBA(g.Lookup(uint8(id)).Colour))
	}

	return &image.Paletted{Pix: ids, Stride: size.X, Rect: image.Rectangle{Max: size}, Palette: colours}
}

// WriteIndexed writes that picture as a PNG.
func (g Legend) WriteIndexed(w io.Writer, ids []uint8, size image.Point) error {
	return imageio.EncodePNG(w, g.Indexed(ids, size), imageio.Tags{})
}

// WriteScribbles writes strokes as a scribble file.
func (g Legend) WriteScribbles(w io.Writer, scribbles *Scribbles) error {
	return g.WriteIndexed(w, scribbles.Dense(), scribbles.Size())
}
