package cutout

import "slices"

// A laplacian measures how far alpha is, in each 3×3 window, from a linear function of the colour.
type laplacian struct {
	photo   pixelBuffer
	offsets [9]int
	windows []window
}

type window struct {
	centre  int
	mean    [3]float32
	inverse [3][3]float32 // of the colours' covariance, over the window's size
}

// newLaplacian has the windows that touch the band.
func (b band) newLaplacian() laplacian {
	width := b.cover.Width()
	l := laplacian{photo: b.photo, offsets: [9]int{-width - 1, -width, -width + 1, -1, 0, 1, width - 1, width, width + 1}}
	for y := 1; y < b.cover.Height()-1; y++ {
		for i := y*width + 1; i < (y+1)*width-1; i++ {
			if slices.ContainsFunc(l.offsets[:], func(offset int) bool { return b.painted[i+offset] == 0 }) {
				l.windows = append(l.windows, l.windowAt(i))
			}
		}
	}
	return l
}

func (l laplacian) windowAt(centre int) window {
	const flat = 20 // a sum of squares below which a window's colours count as one
	w := window{centre: centre}
	var mean colour
	for _, offset := range l.offsets {
		for c, v := range l.photo.colour(centre + offset) {
			mean[c] += v / float64(len(l.offsets))
		}
	}
	m := [3]colour{{flat, 0, 0}, {0, flat, 0}, {0, 0, flat}}
	for _, offset := range l.offsets {
		d := l.photo.colour(centre + offset).minus(mean)
		for row := range m {
			for column := range m {
				m[row][column] += d[row] * d[column]
			}
		}
	}

	cross := func(a, b colour) colour {
		return colour{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
	}
	determinant := m[0].dot(cross(m[1], m[2]))
	for row := range m {
		w.mean[row] = float32(mean[row])
		for column, v := range cross(m[(row+1)%3], m[(row+2)%3]) {
			w.inverse[row][column] = float32(v / determinant)
		}
	}
	return w
}

// apply sets out to L times values: the sum, over each pixel's windows, of what the best linear fit leaves.
func (l laplacian) apply(out, values []float32) {
	clear(out)
	for k := range l.windows {
		w := &l.windows[k]
		var deviations [9][3]float32
		var mean float32
		var moment, slope [3]float32
		for n, offset := range l.offsets {
			v := values[w.centre+offset]
			mean += v / float32(len(l.offsets))
			for c := range moment {
				deviations[n][c] = float32(l.photo.value(w.centre+offset, c)) - w.mean[c]
				moment[c] += deviations[n][c] * v
			}
		}
		for c, row := range w.inverse {
			slope[c] = row[0]*moment[0] + row[1]*moment[1] + row[2]*moment[2]
		}
		for n, offset := range l.offsets {
			d := &deviations[n]
			out[w.centre+offset] += values[w.centre+offset] - mean - slope[0]*d[0] - slope[1]*d[1] - slope[2]*d[2]
		}
	}
}
