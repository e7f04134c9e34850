package cli

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"image"
	"io"
	"math"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"scribblecut/app/imageio"
	"scribblecut/app/internal/volume"
	"scribblecut/internal/fixture"
	"scribblecut/internal/ndimage"
	_ "scribblecut/internal/seeded"
)

// The solid is one of two like blocks in a scan, so strokes in a wrong place select the other.
var (
	solidGrid   = ndimage.Grid{Size: [3]int{22, 26, 14}}
	solid, twin = ndimage.Box{Low: [3]int{4, 4, 4}, High: [3]int{12, 11, 10}}, ndimage.Box{Low: [3]int{10, 15, 4}, High: [3]int{18, 22, 10}}
)

func within(box ndimage.Box, at [3]int) bool {
	return !box.Intersect(ndimage.Box{Low: at, High: [3]int{at[0] + 1, at[1] + 1, at[2] + 1}}).Empty()
}

// drawAffine has flips, a rotation, unequal sides and a shear.
func drawAffine(rt *rapid.T) (a volume.Affine) {
	sin, cos := math.Sincos(rapid.Float64Range(0, 6).Draw(rt, "angle"))
	shear, first := rapid.SampledFrom([]float64{0, 0.4}).Draw(rt, "shear"), rapid.IntRange(0, 2).Draw(rt, "first")
	sides := rapid.SliceOfN(rapid.SampledFrom([]float64{0.8, -0.8, 1, -1.3}), 3, 3).Draw(rt, "sides")
	for row, values := range [3][3]float64{{cos, -sin, shear * cos}, {sin, cos, shear * sin}, {0, 0, 1}} {
		a[(row+first)%3] = [4]float64{values[0] * sides[0], values[1] * sides[1], values[2] * sides[2], float64(30*row - 17)}
	}
	return a
}

// writeTurned saves a volume with its axes in another order, and one of them reversed.
func writeTurned(t *testing.T, path string, a volume.Affine, micrometres float64, shift, flipped int, value func([3]int) float32) {
	v := &volume.Volume{Header: volume.Header{Channels: 1}}
	own := func(at [3]int) (place [3]int) {
		for axis, k := range at {
			if axis == flipped {
				k = solidGrid.Size[(axis+shift)%3] - 1 - k
			}
			place[(axis+shift)%3] = k
		}
		return place
	}
	origin := a.Apply(volume.Point(own([3]int{})))
	for axis := range v.Size {
		var step [3]int
		step[axis], v.Size[axis] = 1, solidGrid.Size[(axis+shift)%3]
		for row, x := range a.Apply(volume.Point(own(step))) {
			v.Sform[row][axis], v.Sform[row][3] = x-origin[row], origin[row]
		}
	}
	v.SformCode, v.Micrometres, v.Planes = 1, micrometres, [][]float32{make([]float32, solidGrid.Cells())}
	for i := range v.Planes[0] {
		v.Planes[0][i] = value(own(ndimage.Grid{Size: v.Size}.Place(i)))
	}
	var file bytes.Buffer
	fixture.Check(t, map[byte]func(io.Writer) error{'i': v.WriteNIfTI, 'd': v.WriteNRRD}[path[len(path)-1]](&file))
	fixture.Write(t, path, file.Bytes())
}

type measured struct {
	volume float64
	centre [3]float64
}

func inTable(t *testing.T, path string) (m measured) {
	row := objectRows(t, path)[0]
	m.volume, _ = strconv.ParseFloat(row["volume"], 64)
	for axis, name := range []string{"world_x", "world_y", "world_z"} {
		m.centre[axis], _ = strconv.ParseFloat(row[name], 64)
	}
	return m
}

func inMesh(t *testing.T, path string) (m measured) {
	data := fixture.Read(t, path)[84:]
	for ; len(data) > 0; data = data[50:] {
		var corners [3][3]float64
		for k := range 9 {
			corners[k/3][k%3] = float64(math.Float32frombits(binary.LittleEndian.Uint32(data[12+4*k:])))
		}
		part := volume.Dot(corners[0], volume.Cross(corners[1], corners[2])) / 6
		m.volume += part
		for axis := range m.centre {
			m.centre[axis] += part * (corners[0][axis] + corners[1][axis] + corners[2][axis]) / 4
		}
	}
	return m.averaged(m.volume)
}

func (m measured) averaged(count float64) measured {
	for axis := range m.centre {
		m.centre[axis] /= count
	}
	return m
}

func measure(a volume.Affine, grid ndimage.Grid, inside func(i int) bool) (m measured) {
	var count float64
	for i := range grid.Cells() {
		for axis, x := range a.Apply(volume.Point(grid.Place(i))) {
			if inside(i) {
				m.centre[axis] += x
				count += 1.0 / 3
			}
		}
	}
	column := func(k int) [3]float64 { return [3]float64{a[0][k], a[1][k], a[2][k]} }
	m.volume = count * math.Abs(volume.Dot(column(0), volume.Cross(column(1), column(2))))
	return m.averaged(count)
}

func inLabels(t *testing.T, path string) measured {
	m, err := imageio.Decode(fixture.Read(t, path), 1)
	fixture.Check(t, err)
	return measure(m.Geometry.World(), ndimage.Grid{Size: m.VolumeSize()}, func(i int) bool { return m.Stored(0, i) == 1 })
}

func TestEveryOutputHasTheSolidInItsPlaceAndSize(t *testing.T) {
	t.Chdir(t.TempDir())
	rounds := 0
	rapid.Check(t, func(rt *rapid.T) {
		if rounds++; rounds > 24 && !t.Failed() {
			return
		}
		a, micrometres := drawAffine(rt), rapid.SampledFrom([]float64{1, 1000}).Draw(rt, "unit")
		scan, strokes := "scan"+rapid.SampledFrom([]string{".nii", ".nrrd"}).Draw(rt, "scan"), "strokes.nrrd"
		writeTurned(t, scan, a, micrometres, 0, -1, func(at [3]int) float32 {
			return map[bool]float32{true: 900, false: 100}[within(solid, at) || within(twin, at)]
		})
		shift, flipped := rapid.IntRange(0, 2).Draw(rt, "shift"), rapid.IntRange(-1, 2).Draw(rt, "flipped")
		writeTurned(t, strokes, a, micrometres, shift, flipped, func(at [3]int) float32 {
			return map[[3]int]float32{{7, 7, 7}: 1, {8, 7, 7}: 1, {14, 18, 7}: 2, {13, 18, 7}: 2, {15, 7, 7}: 2, {7, 13, 7}: 2}[at]
		})
		flags := rapid.SampledFrom([]string{"", " --region 2,1,2,19,22,11"}).Draw(rt, "region")
		if rapid.Bool().Draw(rt, "override") {
			flags += " --spacing 2,2,3"
			g := volume.Geometry{Sform: a, SformCode: 1}
			for axis, side := range []float64{2, 2, 3} {
				length := math.Hypot(a[0][axis], math.Hypot(a[1][axis], a[2][axis]))
				for row := range a {
					a[row][axis] = g.Sform[row][axis] * side / length
				}
			}
		}

		call(t, 0, "segment "+scan+" --scribbles "+strokes+flags+" -o out.scribblecut")
		want := measure(a, solidGrid, func(i int) bool { return within(solid, solidGrid.Place(i)) })
		readers := map[string]func(*testing.T, string) measured{".csv": inTable, ".stl": inMesh, ".nii.gz": inLabels, ".nrrd": inLabels}
		for out, read := range readers {
			call(t, 0, "segment out.scribblecut -o out"+out)
			got := read(t, "out"+out)
			apart := math.Hypot(got.centre[0]-want.centre[0], math.Hypot(got.centre[1]-want.centre[1], got.centre[2]-want.centre[2]))
			if !(math.Abs(got.volume/want.volume-1) < 0.15 && apart < 0.5) || out != ".stl" && math.Abs(got.volume/tabledVolume(t)-1) > 1e-4 {
				rt.Fatalf("%s with%s has %v, want %v", out, flags, got, want)
			}
		}
	})
}

// tabledVolume is the volume in the project's table.
func tabledVolume(t *testing.T) float64 {
	call(t, 0, "segment out.scribblecut -o again.csv")
	return inTable(t, "again.csv").volume
}

func TestAProjectCanBeCropped(t *testing.T) {
	enterScans(t)
	call(t, 0, oneScan+"-o a.scribblecut")
	call(t, 0, "segment a.scribblecut --region 2,1,1,30,34,18 -o part.csv")
	call(t, 0, "segment a.scribblecut --region 2,1,1,30,34,18 -o part.nii")
	m, err := imageio.Decode(fixture.Read(t, "part.nii"), 1)
	fixture.Check(t, err)
	if x, _ := strconv.ParseFloat(objectRows(t, "part.csv")[0]["centroid_x"], 64); m.Width != 30 || math.Abs(x-16) > 0.5 {
		t.Errorf("the part is %d wide, with the ball at %v", m.Width, x)
	}
}

func ome(images ...string) string {
	return `<OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06">` + strings.Join(images, "") + `</OME>`
}

func omeImage(depth int, sizes string) string {
	return fmt.Sprintf(`<Image><Pixels DimensionOrder="XYZCT" SizeC="1" SizeT="1" SizeZ="%d" %s/></Image>`, depth, sizes)
}

func TestStacksAreMeasuredAsTheirMetadataSay(t *testing.T) {
	t.Chdir(t.TempDir())
	page := image.NewGray(image.Rect(0, 0, 20, 20))
	for i := range 100 {
		page.Pix[(5+i/10)*20+5+i%10] = 200
	}
	flat, deep := `PhysicalSizeX="0.5" PhysicalSizeY="0.5"`, `PhysicalSizeX="2" PhysicalSizeY="2" PhysicalSizeZ="3"`
	for _, c := range []struct{ description, flags, column, want, said string }{
		{ome(omeImage(2, flat), omeImage(3, deep)), "--page 3", "scaled_area", "400", ""},
		{ome(omeImage(2, flat), omeImage(3, deep)), "--volume --page 2", "volume", "3600", ""},
		{ome(omeImage(5, flat)), "--volume", "unit", "px", "--spacing"},
		{ome(omeImage(5, flat)), "--volume --spacing 1,1,2mm", "volume", "1000", ""},
		{"ImageJ=1.53\nslices=5\ncf=0\nc0=-100\nc1=2\n", "--volume", "channel_1_max", "300", ""},
		{"ImageJ=1.53\nslices=5\ncf=0\nc0=-100\nc1=2\n", "--volume --region 0,0,0,20,20,3", "channel_1_max", "300", ""},
		{"ImageJ=1.53\nslices=5\ncf=4\nc0=1\n", "", "channel_1_max", "200", "calibration"},
		{"Aperio Image Library |MPP = 0.5|", "", "scaled_area", "25", ""},
	} {
		fixture.Write(t, "a.svs", fixture.DescribedStack(c.description, page, page, page, page, page))
		_, messages := call(t, 0, "segment a.svs --phases 2 --alpha 0.01 -o out.csv "+c.flags)
		expectText(t, messages, c.said)
		if got := objectRows(t, "out.csv")[0][c.column]; got != c.want {
			t.Errorf("%s with %s: %s is %s, want %s", c.description, c.flags, c.column, got, c.want)
		}
	}
}

func nrrd(header string, values ...byte) []byte {
	return append([]byte("NRRD0004\ntype: uchar\nencoding: raw\n"+header+"\n\n"), values...)
}

func TestNRRDOfAnyAxesKeepsItsGeometry(t *testing.T) {
	for header, want := range map[string]string{
		"sizes: 4 6\nspace dimension: 2\nspace directions: (2,0) (0,3)":                              "4×6 1 2 × 3 × 2 px",
		"sizes: 3 4 2\nkinds: RGB-color domain domain\nspacings: nan 2 3":                            "4×2 3 2 × 3 × 2 px",
		"sizes: 2 2 3 2\nspacings: 1 2 3 9\nkinds: space space space time":                           "2×2×3 2 1 × 2 × 3 px",
		"sizes: 2 2 3 2\nspace: LPS-time\nspace directions: (1,0,0,0) (0,2,0,0) (0,0,3,0) (0,0,0,9)": "2×2×3 2 1 × 2 × 3 mm",
	} {
		m, err := imageio.Read(nrrd(header, make([]byte, 24)...), 1, imageio.ByChannel)
		fixture.Check(t, err)
		if got := fmt.Sprint(m.Dimensions(), " ", len(m.Bands), " ", m.Scale()); got != want {
			t.Errorf("%q gives %s", header, got)
		}
	}

	// A project from before took the three colours for a first axis.
	m, err := imageio.Read(nrrd("sizes: 3 4 2\nkinds: RGB-color domain domain", make([]byte, 24)...), 1, imageio.AsUniformVolume)
	if err != nil || m.Dimensions() != "3×4×2" {
		t.Error(m, err)
	}
}

func TestSlicersSegmentsComeInAndGoOut(t *testing.T) {
	t.Chdir(t.TempDir())
	const place = "space dimension: 3\nspace origin: (10,20,30)\nspace directions: "
	fixture.Write(t, "v.nrrd", nrrd("sizes: 2 2 2\n"+place+"(-0.5,0,0) (0,1,0) (0,0,3)", 1, 2, 3, 4, 5, 6, 7, 8))
	fixture.Write(t, "s.seg.nrrd", nrrd("sizes: 2 2 2 2\n"+place+"none (-0.5,0,0) (0,1,0) (0,0,3)\n"+
		"Segment0_Name:=Cyst: left\nSegment0_Layer:=0\nSegment0_Color:=1 0 0\nSegment1_Name:=Node\nSegment1_Layer:=1",
		1, 0, 1, 1, 0, 1, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0))
	call(t, 0, "segment v.nrrd --prior s.seg.nrrd -o out.csv")
	if rows := objectRows(t, "out.csv"); rows[0]["name"] != "Cyst: left" || rows[0]["area"] != "2" || rows[1]["area"] != "3" {
		t.Error(rows)
	}
	call(t, 0, "segment v.nrrd --prior s.seg.nrrd -o out.seg.nrrd")
	expectText(t, string(fixture.Read(t, "out.seg.nrrd")), "(10,20,30)", "(-0.5,0,0)", "Segment0_Color:=1 0 0", "Segment1_Name:=Node")
}
