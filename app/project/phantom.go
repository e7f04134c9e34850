package project

import (
	"math"
	"math/rand/v2"

	"scribblecut/app/imageio"
)

// An organ is an ellipsoid, in millimetres to the right, to the front and upwards, with a value in Hounsfield units.
type organ struct {
	centre, radii [3]float64
	value         float32
}

// torso lists later organs over earlier ones. The first kidney has a notch, and touches a muscle that is nearly as bright.
var torso = []organ{
	{[3]float64{0, 0, 0}, [3]float64{135, 95, 900}, -90},
	{[3]float64{0, 0, 0}, [3]float64{122, 82, 900}, 35},
	{[3]float64{0, 5, 0}, [3]float64{108, 66, 900}, -80},
	{[3]float64{48, 18, 50}, [3]float64{58, 48, 48}, 105},
	{[3]float64{-30, -40, 0}, [3]float64{14, 14, 300}, 70},
	{[3]float64{-60, -22, -5}, [3]float64{24, 27, 52}, 165},
	{[3]float64{-40, -10, -5}, [3]float64{15, 12, 20}, -60},
	{[3]float64{60, -24, -28}, [3]float64{23, 26, 48}, 165},
	{[3]float64{41, -12, -28}, [3]float64{15, 12, 18}, -60},
	{[3]float64{-10, -4, 0}, [3]float64{10, 10, 900}, 220},
	{[3]float64{0, -42, 0}, [3]float64{19, 18, 900}, 700},
	{[3]float64{0, -42, 0}, [3]float64{15, 14, 900}, 260},
}

// phantom makes up a CT of a torso, as a file's content.
func phantom() ([]byte, error) {
	const air, noise = -1000, 14
	size, voxel := [3]int{144, 108, 60}, [3]float64{2, 2, 3}
	rng, values := rand.New(rand.NewPCG(1, 1)), make([]float32, size[0]*size[1]*size[2])
	for i := range values {
		at := [3]int{i % size[0], i / size[0] % size[1], i / size[0] / size[1]}
		values[i] = air
		for _, o := range torso {
			var square float64
			for axis, k := range at {
				d := (float64(k-size[axis]/2)*voxel[axis] - o.centre[axis]) / o.radii[axis]
				square += d * d
			}
			if square < 1 {
				values[i] = o.value
			}
		}
		values[i] += float32(math.Round(noise * rng.NormFloat64()))
	}
	return imageio.Scanned(values, size, voxel)
}
