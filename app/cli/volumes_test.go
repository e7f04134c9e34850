package cli

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"image"
	"io"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"scribblecut/app/imageio"
	"scribblecut/internal/fixture"
	"scribblecut/internal/npy"
)

var (
	scanSize  = [3]int{64, 36, 20}
	scanVoxel = [3]float64{1, 1, 2}
)

const ballRadius = 11

// ballAt is which of two like balls a voxel is in: 1, 2, or 0 for neither.
func ballAt(i int) int {
	y, z := float64(i/64%36-18), 2*float64(i/64/36-10)
	for k, centre := range []int{16, 47} {
		if math.Hypot(float64(i%64-centre), math.Hypot(y, z)) < ballRadius {
			return k + 1
		}
	}
	return 0
}

func writeScan(t *testing.T, path string, value func(i int) float32) {
	values := make([]float32, 64*36*20)
	for i := range values {
		values[i] = value(i)
	}
	data, err := imageio.Scanned(values, scanSize, scanVoxel)
	fixture.Check(t, err)
	fixture.Write(t, path, data)
}

// enterScans makes scans/a.nii, and strokes/a.nii with a dab on the first ball and a line beside it.
func enterScans(t *testing.T) {
	t.Chdir(t.TempDir())
	rng := rand.New(rand.NewPCG(1, 1))
	writeScan(t, "scans/a.nii", func(i int) float32 { return float32(200*min(ballAt(i), 1)) + float32(20*rng.NormFloat64()) })
	writeScan(t, "strokes/a.nii", func(i int) float32 {
		x, row := i%64, i/64-10*36
		if row == 18 && x > 12 && x < 19 {
			return 1
		}
		if row == 2 && x < 30 {
			return 2
		}
		return 0
	})
}

const oneScan = "segment scans/a.nii --scribbles strokes/a.nii "

func expectBalls(t *testing.T, path string, balls int) {
	t.Helper()
	m, err := imageio.Read(fixture.Read(t, path), 1, imageio.AsVolume)
	fixture.Check(t, err)
	var both, either float64
	for i := range m.Width * m.Height {
		found, wanted := m.Stored(0, i) == 1, ballAt(i) > 0 && ballAt(i) <= balls
		if found && wanted {
			both++
		}
		if found || wanted {
			either++
		}
	}
	if both/either < 0.93 || m.VolumeSize() != scanSize {
		t.Errorf("%s is %v, and has an IoU of %.3f with %d balls", path, m.VolumeSize(), both/either, balls)
	}
}

func TestADabFindsThisBallOrEverySimilarOne(t *testing.T) {
	enterScans(t)
	call(t, 0, "segment scans --scribbles strokes -o out")
	expectBalls(t, "out/a.nii", 1)
	call(t, 0, oneScan+"--similar 1 -o all.nrrd")
	expectBalls(t, "all.nrrd", 2)
	call(t, 0, "segment scans/a.nii --box 2,4,3,28,28,15 -o box.nii.gz")
	expectBalls(t, "box.nii.gz", 1)
	call(t, 0, "segment scans/a.nii --prior all.nrrd -o prior.npy")
	expectBalls(t, "prior.npy", 2)
}

func TestAStackIsAVolumeOnlyOnRequest(t *testing.T) {
	enterScans(t)
	var pages []*image.Gray
	for i := range 64 * 36 * 20 {
		if i%(64*36) == 0 {
			pages = append(pages, image.NewGray(image.Rect(0, 0, 64, 36)))
		}
		pages[i/(64*36)].Pix[i%(64*36)] = uint8(30 + i*7%11 + 150*min(ballAt(i), 1))
	}
	fixture.Write(t, "stack.tif", fixture.Stack(pages...))
	for z, page := range pages {
		fixture.Write(t, "slices/"+strconv.Itoa(z)+".png", fixture.PNG(page))
	}
	for _, input := range []string{"stack.tif", "slices"} {
		call(t, 0, "segment "+input+" --volume --spacing 1,1,2 --scribbles strokes/a.nii -o "+input+".nii")
		expectBalls(t, input+".nii", 1)
	}
	if got := callJSON(t, "segment stack.tif --phases 2 -o page.png"); got["height"] != 36.0 || got["depth"] != nil {
		t.Error(got)
	}
}

func TestAVolumeIsMeasuredInRealUnits(t *testing.T) {
	enterScans(t)
	call(t, 0, oneScan+"--similar 1 --split --format stats -o balls.csv")
	rows := objectRows(t, "balls.csv")
	if len(rows) != 2 || rows[0]["unit"] != "mm" {
		t.Fatal(rows)
	}
	for column, want := range map[string]float64{"volume": 4 * math.Pi * 11 * 11 * 11 / 3, "surface": 4 * math.Pi * 11 * 11} {
		got, _ := strconv.ParseFloat(rows[0][column], 64)
		if math.Abs(got/want-1) > 0.08 {
			t.Errorf("%s is %v, want %.0f", column, got, want)
		}
	}
}

func TestTheSurfaceIsClosedAndHoldsTheBall(t *testing.T) {
	enterScans(t)
	call(t, 0, oneScan+"--format stl -o ball.stl")
	data := fixture.Read(t, "ball.stl")
	facets := make([]struct {
		Normal  [3]float32
		Corners [3][3]float32
		_       uint16
	}, binary.LittleEndian.Uint32(data[80:]))
	fixture.Check(t, binary.Read(bytes.NewReader(data[84:]), binary.LittleEndian, facets))
	edges, enclosed := map[[2][3]float32]int{}, 0.0
	for _, f := range facets {
		a, b, c := f.Corners[0], f.Corners[1], f.Corners[2]
		for k := range 3 {
			edges[[2][3]float32{f.Corners[k], f.Corners[(k+1)%3]}]++
			enclosed += float64(a[k]*(b[(k+1)%3]*c[(k+2)%3]-b[(k+2)%3]*c[(k+1)%3])) / 6
		}
	}
	for edge, count := range edges {
		if count != 1 || edges[[2][3]float32{edge[1], edge[0]}] != 1 {
			t.Fatalf("the edge %v is not between two facets", edge)
		}
	}
	if math.Abs(enclosed/(4*math.Pi*11*11*11/3)-1) > 0.08 {
		t.Errorf("it encloses %.0f mm³", enclosed)
	}
}

func TestAVolumesProblemSolvesToTheSameEnergy(t *testing.T) {
	enterScans(t)
	first := callJSON(t, oneScan+"-o out.nii --save-problem p")
	again := callJSON(t, "solve --costs p/costs.npy --weights p/weights.npy --spacing 1,1,2 --method rpdrq -o u.npy")
	u, err := npy.Decode(fixture.Read(t, "u.npy"))
	if err != nil || len(u.Shape) != 4 || math.Abs(again["energy"].(float64)/first["energy"].(float64)-1) > 2e-3 {
		t.Error(err, u.Shape, first, again)
	}
	table, _ := call(t, 0, "compare scans/a.nii --scribbles strokes/a.nii --tolerances 1e-2")
	expectText(t, table, "rpADMMII", "rPDRQ")
}

func TestAProjectOfADICOMSeriesHasNothingOfThePatient(t *testing.T) {
	path := t.TempDir() + "/ct.scribblecut"
	call(t, 0, "segment ../imageio/testdata/volumes/series --phases 2 --format project -o "+path)
	archive, err := zip.OpenReader(path)
	fixture.Check(t, err)
	defer func() { fixture.Check(t, archive.Close()) }()
	for _, file := range archive.File {
		entry, err := file.Open()
		fixture.Check(t, err)
		content, err := io.ReadAll(entry)
		if err != nil || bytes.Contains(content, []byte("Secret")) {
			t.Error(file.Name, err)
		}
	}
	if got := callJSON(t, "segment "+path+" -o "+path+".nii"); got["depth"] != 3.0 {
		t.Error(got)
	}
}
