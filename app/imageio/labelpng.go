package imageio

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"slices"
)

// A numberedPNG is the stored values of a PNG file with a palette or with 8-bit grey, which is how projects
// and most programs keep labels. Reading just those takes a fifth of the memory of an Image.
type numberedPNG struct {
	size    image.Point
	values  []uint8
	palette color.Palette // nil for grey
}

// decodeNumberedPNG leaves any other file to Decode, and so any that is damaged, turned, or grey and transparent.
func decodeNumberedPNG(data []byte) (numbered numberedPNG, ok bool) {
	const grey, indexed = 0, 3
	config, err := pngConfig(bytes.NewReader(data))
	if !holds(data, 0, "\x89PNG") || err != nil || checkSize(config.Width, config.Height) != nil || pngMetadata(data).exif != nil {
		return numbered, false
	}
	if depth, colourType := data[24], data[25]; colourType != indexed && (colourType != grey || depth != 8) {
		return numbered, false
	}
	picture, _ := png.Decode(bytes.NewReader(data)) // it is nil after an error
	switch picture := picture.(type) {
	case *image.Paletted:
		return numberedPNG{picture.Rect.Max, picture.Pix, picture.Palette}, true
	case *image.Gray:
		return numberedPNG{picture.Rect.Max, picture.Pix, nil}, true
	}
	return numbered, false
}

// counts is how many pixels have each value.
func (n numberedPNG) counts() (counts [256]int) {
	const stretch = 64
	var blank [stretch]uint8
	for values := range slices.Chunk(n.values, stretch) {
		if bytes.Equal(values, blank[:]) {
			counts[0] += stretch
			continue
		}
		for _, value := range values {
			counts[value]++
		}
	}
	return counts
}

// doubt is DoubtScribbles.
func (n numberedPNG) doubt() *Doubt {
	var levels [256]int
	used, allGrey := map[uint8]color.NRGBA{}, true
	for value, count := range n.counts() {
		c := color.NRGBA{uint8(value), uint8(value), uint8(value), 255}
		if count > 0 && n.palette != nil {
			c = color.NRGBAModel.Convert(n.palette[value]).(color.NRGBA)
			used[uint8(value)] = c
			allGrey = allGrey && c.R == c.G && c.G == c.B
		}
		levels[c.R] += count
	}
	if allGrey && looksLikeTrimap(levels) {
		return &Doubt{Trimap: true}
	}
	return doubtPalette(used)
}
