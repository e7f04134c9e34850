package prior

import (
	"cmp"
	"errors"
	"image/color"
	"maps"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
)

// fromColours numbers a mask's colours. The background is black, or without any black the commonest colour.
// PASCAL VOC's colours get their own numbers, and any others name their labels, so that all masks of a set agree.
func fromColours(m *imageio.Image) (mask, error) {
	const mostColours, leastMeanArea = 1 << 16, 8
	areas := map[color.NRGBA]int{}
	for i := 0; i < m.Width*m.Height && len(areas) <= mostColours; i++ {
		areas[m.Display.NRGBAAt(i%m.Width, i/m.Width)]++
	}
	colours := slices.SortedFunc(maps.Keys(areas), func(a, b color.NRGBA) int { return cmp.Compare(imageio.Hex(a), imageio.Hex(b)) })
	background := color.NRGBA{A: 255}
	if areas[background] == 0 {
		background = slices.MaxFunc(colours, func(a, b color.NRGBA) int { return areas[a] - areas[b] })
	}

	numbers, found := map[color.NRGBA]float32{}, mask{classes: map[int]func(*document.Label){}}
	palette := imageio.VOCPalette()
	isVOC := !slices.ContainsFunc(colours, func(c color.NRGBA) bool { return !slices.Contains(palette, color.Color(c)) })
	for _, c := range slices.DeleteFunc(colours, func(c color.NRGBA) bool { return c == background }) {
		if isVOC {
			numbers[c] = float32(slices.Index(palette, color.Color(c)))
			continue
		}
		number := len(numbers) + 1
		if number >= void {
			number++
		}
		numbers[c], found.classes[number] = float32(number), func(l *document.Label) {
			l.Name, l.Colour, l.Class = imageio.Hex(c), document.Colour(c), 0
		}
	}
	found.values = valueMapOf(m.Size(), func(x, y int) float32 { return numbers[m.Display.NRGBAAt(x, y)] })
	if len(areas)*leastMeanArea > m.Width*m.Height || found.values.evenShare() < leastEvenShare {
		return mask{}, errors.New("it is in colour, and not in a few flat ones; " +
			"a prior is a mask, a label map, or a .npy array, and not a JPEG of one")
	}
	return found, nil
}
