package document

import (
	"image"
	"image/color"
	"image/png"
	"io"
	"slices"
)

// WriteIndexed writes a map of label IDs as an indexed PNG in the labels' colours.
func (s State) WriteIndexed(w io.Writer, ids []uint8) error {
	// More than 16 entries keep one byte a pixel, which every reader takes.
	colours := color.Palette{color.NRGBA{A: 255}}
	for id := 1; id <= max(int(slices.Max(ids)), 16); id++ {
		colours = append(colours, color.NRGBA(s.Labels.Get(uint8(id)).Colour))
	}
	picture := &image.Paletted{Pix: ids, Stride: s.Source.Width, Rect: s.Source.Display.Rect, Palette: colours}
	return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(w, picture)
}
