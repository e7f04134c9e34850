package ndimage

import (
	"cmp"
	"slices"
)

// Basins are a union–find forest in which each cell leads to the local maximum of its basin. Cells outside the mask have −1.
type Basins []int32

// Peak returns the local maximum that a cell belongs to.
func (b Basins) Peak(i int32) int32 {
	for b[i] != i {
		b[i] = b[b[i]]
		i = b[i]
	}
	return i
}

// Watershed divides the cells of a mask among the image's local maxima, by flooding from the top.
// A maximum whose prominence above its saddle is too small joins the higher one. It also
// returns the two maxima at each remaining saddle, the highest saddle first.
func (m Image) Watershed(mask []bool, leastProminence float32) (basins Basins, saddles [][2]int32) {
	heights := m.Values
	var order []int32
	for i, inside := range mask {
		if inside {
			order = append(order, int32(i))
		}
	}
	slices.SortFunc(order, func(a, b int32) int { return cmp.Or(cmp.Compare(heights[b], heights[a]), int(a-b)) })

	basins = slices.Repeat(Basins{-1}, len(mask))
	for _, i := range order {
		var room [27]int32
		flooded, highest := room[:0], int32(-1)
		for _, j := range m.neighbours(room[:0], int(i)) {
			if basins[j] >= 0 {
				flooded = append(flooded, j)
				if highest < 0 || heights[j] > heights[highest] {
					highest = j
				}
			}
		}
		if highest < 0 {
			basins[i] = i
			continue
		}
		basins[i] = basins.Peak(highest)
		for _, j := range flooded {
			a, b := basins.Peak(i), basins.Peak(j)
			if heights[a] < heights[b] {
				a, b = b, a
			}
			switch {
			case a == b:
			case heights[b]-heights[i] < leastProminence:
				basins[b] = a
			default:
				saddles = append(saddles, [2]int32{a, b})
			}
		}
	}
	return basins, saddles
}

// neighbours appends a cell and those that touch it.
func (g Grid) neighbours(list []int32, i int) []int32 {
	at, size := g.Place(i), g.Size
	for z := max(at[2]-1, 0); z < min(at[2]+2, size[2]); z++ {
		for y := max(at[1]-1, 0); y < min(at[1]+2, size[1]); y++ {
			for x := max(at[0]-1, 0); x < min(at[0]+2, size[0]); x++ {
				list = append(list, int32((z*size[1]+y)*size[0]+x))
			}
		}
	}
	return list
}
