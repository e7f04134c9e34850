package volume

import (
	"cmp"
	"math"
)

// An Affine takes a voxel's indices, and a 1, to its centre. The world's axes point right, to the front and up.
type Affine [3][4]float64

// A Geometry places a volume in the world. The zero value says nothing.
type Geometry struct {
	Spacing     [3]float64 // each is 0 if unknown
	Micrometres float64    // in the unit of the spacing and the affines; 0 if unknown

	// NIfTI has two affines, each with a code for its kind of world; 0 is none. Other formats have only the second.
	Qform, Sform         Affine
	QformCode, SformCode int16

	Plain       bool // the world is no patient's. It is kept as if it were DICOM's, as ITK does.
	UnitAssumed bool // the file names none, and its format's usual one is taken

	// If the volume is a part of another, these are its first voxel there, and the other's size.
	Corner, Whole [3]int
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

// Affine returns the better of the two, and reports whether there is any. If not, it only scales the whole volume's indices.
func (g Geometry) Affine() (a Affine, placed bool) {
	switch {
	case g.SformCode > 0:
		return g.Sform, true
	case g.QformCode > 0:
		return g.Qform, true
	}
	for axis, length := range g.Spacing {
		a[axis][axis] = cmp.Or(length, g.Spacing[0], 1)
	}
	return a.from(g.Corner), false
}

// Anatomical reports whether the world is a patient's.
func (g Geometry) Anatomical() bool { return max(g.SformCode, g.QformCode) > 0 && !g.Plain }

// World is Affine, but for a plain world in the file's own axes.
func (g Geometry) World() Affine {
	a, _ := g.Affine()
	if g.Plain {
		return a.turned()
	}
	return a
}

// Obliquity is a voxel's volume over the product of its sides: 1, unless it is sheared.
func (g Geometry) Obliquity() float64 {
	a, _ := g.Affine()
	if a.rectangular() {
		return 1
	}
	lengths := a.lengths()
	return math.Abs(a.determinant()) / (lengths[0] * lengths[1] * lengths[2])
}

// from is the geometry of a part of a volume of some size.
func (g Geometry) from(part Region, size [3]int) Geometry {
	g.Qform, g.Sform = g.Qform.from(part.Corner), g.Sform.from(part.Corner)
	if part.Size != size && g.Whole == [3]int{} {
		g.Whole = size
	}
	for axis, corner := range part.Corner {
		g.Corner[axis] += corner
	}
	return g
}

// from moves the origin to a voxel.
func (a Affine) from(corner [3]int) Affine {
	for row, v := range a.Apply(Point(corner)) {
		a[row][3] = v
	}
	return a
}

// Point is a voxel's indices as real numbers.
func Point(voxel [3]int) [3]float64 {
	return [3]float64{float64(voxel[0]), float64(voxel[1]), float64(voxel[2])}
}

// WithSpacing changes the voxels' sides, which are in a unit of so many micrometres, or 0 for none.
// The directions stay, and so does the first voxel of the whole volume.
func (g Geometry) WithSpacing(spacing [3]float64, micrometres float64) Geometry {
	conversion := 1.0
	if micrometres > 0 && g.Micrometres > 0 {
		conversion = g.Micrometres / micrometres
	}
	for _, a := range []*Affine{&g.Qform, &g.Sform} {
		if !a.usable() {
			continue
		}
		lengths, whole := a.lengths(), a.from([3]int{-g.Corner[0], -g.Corner[1], -g.Corner[2]})
		for row := range whole {
			for axis, length := range lengths {
				whole[row][axis] *= spacing[axis] / length
			}
			whole[row][3] *= conversion
		}
		*a = whole.from(g.Corner)
	}
	g.Spacing, g.Micrometres, g.UnitAssumed = spacing, micrometres, false
	return g
}

// ForFiles places a part that has only a corner, so that a file can keep it.
func (g Geometry) ForFiles() Geometry {
	a, isPlaced := g.Affine()
	if !isPlaced && g.Corner != [3]int{} {
		g.Sform, g.SformCode, g.Qform, g.QformCode = a, scannerWorld, a, scannerWorld
	}
	return g
}

// Onto returns what takes this volume's voxels to another's.
func (g Geometry) Onto(other Geometry) (onto Affine) {
	own, _ := g.Affine()
	theirs, _ := other.Affine()
	conversion := 1.0
	if g.Micrometres > 0 && other.Micrometres > 0 && !g.UnitAssumed && !other.UnitAssumed {
		conversion = g.Micrometres / other.Micrometres
	}
	for row, inverse := range theirs.Inverse() {
		for column := range onto[row] {
			onto[row][column] = conversion * Dot([3]float64(inverse[:3]), own.column(column))
		}
		onto[row][3] += inverse[3]
	}
	return onto
}

// KeepsVolumes reports whether a transform between two grids is one of voxels of about the same size.
func (a Affine) KeepsVolumes() bool { return math.Abs(math.Abs(a.determinant())-1) < 0.05 }

// IsNearIdentity reports whether a transform moves no voxel of a grid by as much as half of one.
func (a Affine) IsNearIdentity(size [3]int) bool {
	for row := range a {
		a[row][row]--
		moved := math.Abs(a[row][3])
		for axis, count := range size {
			moved += math.Abs(a[row][axis]) * float64(count-1)
		}
		if !(moved < 0.5) {
			return false
		}
	}
	return true
}

// upright is the nearest affine without shear that has the same first axis and slices, as a qform needs (Gram–Schmidt).
func (a Affine) upright() Affine {
	for k := range 3 {
		for earlier := range k {
			share := Dot(a.column(k), a.column(earlier)) / Dot(a.column(earlier), a.column(earlier))
			for row := range a {
				a[row][k] -= share * a[row][earlier]
			}
		}
	}
	return a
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
