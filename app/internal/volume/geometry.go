package volume

import "math"

// An Affine takes a voxel's indices, and a 1, to its centre. The world's axes point right, to the front and up.
type Affine [3][4]float64

// A Geometry places a volume in the world. The zero value says nothing.
type Geometry struct {
	Spacing     [3]float64 // zeros if unknown
	Micrometres float64    // in the unit of the spacing and the affines; 0 if unknown

	// NIfTI has two affines, each with a code for its kind of world; 0 is none. Other formats have only the second.
	Qform, Sform         Affine
	QformCode, SformCode int16
}

const (
	millimetre   = 1000
	scannerWorld = 1 // NIfTI's code
)

// placed is the geometry of one affine.
func placed(a Affine, micrometres float64) Geometry {
	g := Geometry{Micrometres: micrometres}
	if a.usable() {
		g.Spacing, g.Sform, g.SformCode = a.lengths(), a, scannerWorld
	}
	if a.usable() && a.rectangular() {
		g.Qform, g.QformCode = a, scannerWorld
	}
	return g
}

// Affine returns the better of the two, and reports whether there is any. If not, it only scales.
func (g Geometry) Affine() (a Affine, anatomical bool) {
	switch {
	case g.SformCode > 0:
		return g.Sform, true
	case g.QformCode > 0:
		return g.Qform, true
	}
	for axis, length := range g.Spacing {
		a[axis][axis] = 1
		if length > 0 {
			a[axis][axis] = length
		}
	}
	return a, false
}

// from is the geometry of a part that starts at a voxel.
func (g Geometry) from(corner [3]int) Geometry {
	for _, a := range []*Affine{&g.Qform, &g.Sform} {
		for row, v := range a.Apply([3]float64{float64(corner[0]), float64(corner[1]), float64(corner[2])}) {
			a[row][3] = v
		}
	}
	return g
}

// Apply returns a voxel's place in the world.
func (a Affine) Apply(at [3]float64) (world [3]float64) {
	for k, row := range a {
		world[k] = row[0]*at[0] + row[1]*at[1] + row[2]*at[2] + row[3]
	}
	return world
}

// Inverse takes a place in the world to a voxel's indices.
func (a Affine) Inverse() (inverse Affine) {
	for row := range 3 {
		normal := Cross(a.column((row+1)%3), a.column((row+2)%3))
		for k, v := range normal {
			inverse[row][k] = v / a.determinant()
			inverse[row][3] -= inverse[row][k] * a[k][3]
		}
	}
	return inverse
}

func (a Affine) column(k int) [3]float64 { return [3]float64{a[0][k], a[1][k], a[2][k]} }

// Dot is the scalar product.
func Dot(a, b [3]float64) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

// Cross is the vector product.
func Cross(a, b [3]float64) [3]float64 {
	return [3]float64{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

func (a Affine) determinant() float64 { return Dot(a.column(0), Cross(a.column(1), a.column(2))) }

// Mirrors reports whether it turns a right hand into a left one.
func (a Affine) Mirrors() bool { return a.determinant() < 0 }

func (a Affine) lengths() (lengths [3]float64) {
	for k := range lengths {
		lengths[k] = math.Sqrt(Dot(a.column(k), a.column(k)))
	}
	return lengths
}

func (a Affine) usable() bool {
	size := math.Abs(a.determinant()) + 0*Dot(a.column(3), a.column(3))
	return size > 0 && !math.IsInf(size, 0)
}

func (a Affine) rectangular() bool {
	const slack = 1e-6
	lengths := a.lengths()
	return math.Abs(a.determinant()) > (1-slack)*lengths[0]*lengths[1]*lengths[2]
}

// turned changes between our world and DICOM's, whose first two axes point left and to the back.
func (a Affine) turned() Affine {
	for k := range a[0] {
		a[0][k], a[1][k] = -a[0][k], -a[1][k]
	}
	return a
}

// fromQuaternion takes the last three parts of a rotation, the voxel's sides with a sign on the last, and the origin.
func fromQuaternion(q, sides, origin [3]float64) (affine Affine) {
	b, c, d := q[0], q[1], q[2]
	a := math.Sqrt(max(1-Dot(q, q), 0))
	rotation := [3][3]float64{
		{a*a + b*b - c*c - d*d, 2 * (b*c - a*d), 2 * (b*d + a*c)},
		{2 * (b*c + a*d), a*a + c*c - b*b - d*d, 2 * (c*d - a*b)},
		{2 * (b*d - a*c), 2 * (c*d + a*b), a*a + d*d - b*b - c*c},
	}
	for k, row := range rotation {
		affine[k] = [4]float64{row[0] * sides[0], row[1] * sides[1], row[2] * sides[2], origin[k]}
	}
	return affine
}

// quaternion is the reverse of fromQuaternion. It goes by the largest of the four parts, which is the best conditioned.
func (a Affine) quaternion() (q, sides [3]float64) {
	sides = a.lengths()
	if a.Mirrors() {
		sides[2] = -sides[2]
	}
	r := func(row, column int) float64 { return a[row][column] / sides[column] }
	products := [4][4]float64{
		{1 + r(0, 0) + r(1, 1) + r(2, 2), r(2, 1) - r(1, 2), r(0, 2) - r(2, 0), r(1, 0) - r(0, 1)},
		{r(2, 1) - r(1, 2), 1 + r(0, 0) - r(1, 1) - r(2, 2), r(0, 1) + r(1, 0), r(0, 2) + r(2, 0)},
		{r(0, 2) - r(2, 0), r(0, 1) + r(1, 0), 1 - r(0, 0) + r(1, 1) - r(2, 2), r(1, 2) + r(2, 1)},
		{r(1, 0) - r(0, 1), r(0, 2) + r(2, 0), r(1, 2) + r(2, 1), 1 - r(0, 0) - r(1, 1) + r(2, 2)},
	}
	best := 0
	for k := range products {
		if products[k][k] > products[best][best] {
			best = k
		}
	}
	scale := math.Copysign(2*math.Sqrt(products[best][best]), products[best][0])
	return [3]float64{products[best][1] / scale, products[best][2] / scale, products[best][3] / scale}, sides
}
