package count

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"scribblecut/internal/ndimage"
)

// measureSolid gives a volume's region its volume as its area, and its surface as its perimeter.
func (m *Measures) measureSolid(grid ndimage.Grid, r ndimage.Region, moments moments, size [3]float64) {
	m.MajorAxis, m.MinorAxis = moments.ellipsoidAxes([3]float64{1, 1, 1})
	m.Scaled.MajorAxis, m.Scaled.MinorAxis = moments.ellipsoidAxes(size)
	m.Scaled.Area = float64(r.Area) * size[0] * size[1] * size[2]
	m.Perimeter, m.Scaled.Perimeter = surfaceOf(grid, r, size)
	m.Circularity = min(math.Cbrt(36*math.Pi*m.Scaled.Area*m.Scaled.Area)/m.Scaled.Perimeter, 1)
	m.Solidity = math.NaN()
}

func (m moments) ellipsoidAxes(size [3]float64) (major, minor float64) {
	const squareOverVariance = 20 // for a whole axis of a solid ellipsoid
	covariance := mat.NewSymDense(3, nil)
	for a, row := range m {
		for b, v := range row {
			covariance.SetSym(a, b, v*size[a]*size[b])
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(covariance, false) {
		return math.NaN(), math.NaN()
	}
	variances := eigen.Values(nil)
	return math.Sqrt(squareOverVariance * variances[2]), math.Sqrt(squareOverVariance * max(variances[0], 0))
}

// surfaceOf adds up the region's open faces, each by how squarely the smoothed
// surface lies on it. Counting them whole would make a ball's half as large again.
func surfaceOf(grid ndimage.Grid, r ndimage.Region, size [3]float64) (inVoxels, scaled float64) {
	const rim, smoothing = 3, 1.2
	low, high := extent(grid, r)
	box := ndimage.Grid{Spacing: [3]float64{1, 1, 1}}
	for axis := range low {
		box.Size[axis] = high[axis] - low[axis] + 2*rim
	}
	inside, smooth := make([]bool, box.Cells()), make([]float32, box.Cells())
	for _, run := range r.Runs {
		first := box.Index([3]int{run.From - low[0] + rim, run.Y%grid.Size[1] - low[1] + rim, run.Y/grid.Size[1] - low[2] + rim})
		for i := first; i < first+run.To-run.From; i++ {
			inside[i], smooth[i] = true, 1
		}
	}
	box.Blur(smooth, smoothing, 1)

	strides := box.Strides()
	for axis, stride := range strides {
		for i := range len(inside) - stride {
			if inside[i] == inside[i+stride] {
				continue
			}
			var slopes [3]float64
			for other, step := range strides {
				slopes[other] = float64(smooth[i+step]+smooth[i+stride+step]-smooth[i-step]-smooth[i+stride-step]) / 4
			}
			slopes[axis] = math.Abs(float64(smooth[i+stride]-smooth[i])) + 1e-9
			share := func(h [3]float64) float64 {
				return slopes[axis] / h[axis] / math.Hypot(slopes[0]/h[0], math.Hypot(slopes[1]/h[1], slopes[2]/h[2]))
			}
			inVoxels += share(box.Spacing)
			scaled += share(size) * size[0] * size[1] * size[2] / size[axis]
		}
	}
	return inVoxels, scaled
}
