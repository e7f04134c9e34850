package export

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"image"
	"image/color"
	"image/draw"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/srwiley/oksvg"
	"github.com/srwiley/rasterx"
	"golang.org/x/image/vector"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/segment"
	"scribblecut/internal/fixture"
)

const (
	width, height = 200, 120
	awkwardName   = `=SUM(1,"<b>&</b>")`
)

var (
	ring   = fixture.Shape(func(x, y int) bool { return fixture.Disc(60, 60, 45)(x, y) && !fixture.Disc(60, 60, 20)(x, y) })
	square = fixture.Shape(func(x, y int) bool { return image.Pt(x, y).In(image.Rect(150, 0, 200, 30)) })
	object = fixture.Shape(func(x, y int) bool { return ring(x, y) || square(x, y) })
)

func resultOf(t *testing.T, picture image.Image, shape fixture.Shape) *segment.Result {
	state, err := document.Decode("+photo.png", fixture.PNG(picture), 1)
	fixture.Check(t, err)
	state.Labels = state.Labels.With(document.Label{ID: 1, Name: awkwardName, Colour: document.Colour{A: 255}})
	r := &segment.Result{State: state, IDs: []uint8{1, 2}, Map: slices.Repeat([]uint8{2}, width*height)}
	for i := range r.Map {
		if shape(i%width, i/width) {
			r.Map[i] = 1
		}
	}
	return r
}

func usual(t *testing.T) *segment.Result {
	return resultOf(t, fixture.Paint(width, height, 0, object.On(fixture.Red, fixture.Green)), object)
}

func saved(t *testing.T, name string, r *segment.Result, options Options) string {
	format, err := Named(name)
	fixture.Check(t, err)
	path := filepath.Join(t.TempDir(), "out"+format.Extension)
	fixture.Check(t, format.Save(t.Context(), path, r, options))
	return path
}

func expectObject(t *testing.T, drawn image.Image, least float64) {
	t.Helper()
	cover := image.NewAlpha(drawn.Bounds())
	draw.Draw(cover, cover.Rect, drawn, image.Point{}, draw.Src)
	for i := range cover.Pix {
		cover.Pix[i] /= 128
	}
	overlap := object.Overlap(cover.Pix, width, 1)
	if overlap < least {
		t.Errorf("the IoU is %.4f", overlap)
	}
}

func TestLabelsMaskAndOverlay(t *testing.T) {
	r := usual(t)
	labels := fixture.ReadPNG(t, saved(t, "labels", r, Options{})).(*image.Paletted)
	if !slices.Equal(labels.Pix, r.Map) {
		t.Error("the labels differ")
	}
	mask := fixture.ReadPNG(t, saved(t, "mask", r, Options{})).(*image.Gray)
	if object.Overlap(mask.Pix, width, 255) != 1 {
		t.Error("the mask differs")
	}
	overlay := fixture.ReadPNG(t, saved(t, "overlay", r, Options{}))
	if overlay.At(0, 0) != color.RGBA(fixture.Green) || overlay.At(60, 30) == color.RGBA(fixture.Red) {
		t.Error("the overlay must tint the object alone")
	}
}

func TestCOCOReadsBack(t *testing.T) {
	var file struct {
		Categories  []struct{ Name string }
		Annotations []struct {
			Segmentation struct{ Size, Counts []int }
			Bbox         []int
		}
	}
	fixture.Check(t, json.Unmarshal(fixture.Read(t, saved(t, "coco", usual(t), Options{})), &file))
	if len(file.Annotations) != 1 || len(file.Categories) != 1 || file.Categories[0].Name != awkwardName ||
		!slices.Equal(file.Annotations[0].Bbox, []int{15, 0, 185, 105}) {
		t.Fatalf("%+v", file)
	}
	rle, at := file.Annotations[0].Segmentation, 0
	mask := image.NewAlpha(image.Rect(0, 0, rle.Size[1], rle.Size[0]))
	for k, count := range rle.Counts {
		for end := at + count; at < end; at++ {
			mask.SetAlpha(at/height, at%height, color.Alpha{uint8(255 * (k % 2))})
		}
	}
	expectObject(t, mask, 1)
}

func TestSVGReadsBack(t *testing.T) {
	data := fixture.Read(t, saved(t, "svg", usual(t), Options{}))
	icon, err := oksvg.ReadIconStream(bytes.NewReader(data))
	fixture.Check(t, err)
	drawn := image.NewRGBA(image.Rect(0, 0, width, height))
	icon.Draw(rasterx.NewDasher(width, height, rasterx.NewScannerGV(width, height, drawn, drawn.Rect)), 1)
	expectObject(t, drawn, 0.985)
	var names struct {
		Titles []string `xml:"path>title"`
	}
	if err := xml.Unmarshal(data, &names); err != nil || !slices.Equal(names.Titles, []string{awkwardName, awkwardName}) {
		t.Error(names, err)
	}
}

func TestLabelmeReadsBack(t *testing.T) {
	var file struct {
		ImageData []byte
		Shapes    []struct {
			Label  string
			Points [][2]float32
		}
	}
	fixture.Check(t, json.Unmarshal(fixture.Read(t, saved(t, "labelme", usual(t), Options{})), &file))
	pen, drawn := vector.NewRasterizer(width, height), image.NewAlpha(image.Rect(0, 0, width, height))
	for _, shape := range file.Shapes {
		pen.MoveTo(shape.Points[0][0], shape.Points[0][1])
		for _, p := range shape.Points {
			pen.LineTo(p[0], p[1])
		}
		pen.ClosePath()
		if shape.Label != awkwardName || len(shape.Points) > 120 {
			t.Errorf("%q has %d points", shape.Label, len(shape.Points))
		}
	}
	pen.Draw(drawn, drawn.Rect, image.Opaque, image.Point{})
	expectObject(t, drawn, 0.985)
	if _, err := imageio.Decode(file.ImageData, 1); err != nil {
		t.Error("the embedded image: ", err)
	}
}

func TestStats(t *testing.T) {
	deep := image.NewGray16(image.Rect(0, 0, width, height))
	draw.Draw(deep, image.Rect(150, 0, 200, 30), image.NewUniform(color.Gray16{4001}), image.Point{}, draw.Src)
	rows, err := csv.NewReader(bytes.NewReader(fixture.Read(t, saved(t, "stats", resultOf(t, deep, object), Options{})))).ReadAll()
	fixture.Check(t, err)
	want := []string{"'+photo.png", "1", "'" + awkwardName, "1", "1500", "160.00", "174.50", "14.50", "150", "0", "50", "30", "4001"}
	if len(rows) != 7 || !slices.Equal(rows[2][:len(want)], want) {
		t.Fatal(rows)
	}
	perimeter, _ := strconv.ParseFloat(rows[3][5], 64)
	if math.Abs(perimeter/(2*math.Pi*65)-1) > 0.02 {
		t.Errorf("the ring's perimeter is %v", perimeter)
	}
}

// Run with -v for the figures in docs/benchmarks.md.
func TestMatteBeatsTheHardMaskAndLeavesNoFringe(t *testing.T) {
	for _, softness := range []float64{1, 3, 5} {
		alpha := func(x, y int) float64 {
			return min(max(0.5+(40-math.Hypot(float64(x-100), float64(y-60)))/softness, 0), 1)
		}
		r := resultOf(t, fixture.Paint(width, height, 2, func(x, y int) color.NRGBA {
			mix := func(f uint8, b int) uint8 { return uint8(alpha(x, y)*float64(f) + (1-alpha(x, y))*float64(b) + 0.5) }
			return color.NRGBA{mix(fixture.Red.R, 20), mix(fixture.Red.G, 100+x/2), mix(fixture.Red.B, 220-y), 255}
		}), func(x, y int) bool { return alpha(x, y) > 0.5 })
		measure := func(hard bool) (alphaError, fringe float64) {
			r.Settings.Cutout.Hard = hard
			cutout := fixture.ReadPNG(t, saved(t, "cutout", r, Options{})).(*image.NRGBA)
			for i := range width * height {
				c, a := cutout.NRGBAAt(i%width, i/width), alpha(i%width, i/width)
				if a < 1 {
					alphaError += math.Abs(float64(c.A)/255 - a)
					fringe += float64(c.A) / 255 * math.Abs(float64(c.B)-float64(fixture.Red.B))
				}
			}
			return alphaError, fringe
		}
		softError, softFringe := measure(false)
		hardError, hardFringe := measure(true)
		t.Logf("edge of %v px: %.2f of the hard mask's alpha error, %.2f of its fringe", softness, softError/hardError, softFringe/hardFringe)
		if softError > hardError/2 || softFringe > hardFringe/2 {
			t.Fail()
		}
	}
}

func TestAGrainyBackgroundLeavesNoHaze(t *testing.T) {
	disc := fixture.Disc(100, 60, 40)
	r := resultOf(t, fixture.Paint(width, height, 20, disc.On(color.NRGBA{230, 230, 230, 255}, color.NRGBA{90, 80, 70, 255})), disc)
	cutout, haze := fixture.ReadPNG(t, saved(t, "cutout", r, Options{})).(*image.NRGBA), 0.0
	for i := range width * height {
		if !fixture.Disc(100, 60, 42)(i%width, i/width) {
			haze += float64(cutout.Pix[4*i+3]) / 255
		}
	}
	if haze > 2 {
		t.Errorf("the haze adds up to %.1f pixels", haze)
	}
}

func TestCroppedCutoutKeepsTheProfile(t *testing.T) {
	r := usual(t)
	r.Source.Profile = bytes.Repeat([]byte("RGB "), 40)
	r.Settings.Cutout.Hard = true
	m, err := imageio.Decode(fixture.Read(t, saved(t, "cutout", r, Options{Crop: true})), 1)
	fixture.Check(t, err)
	if m.Width != 185 || m.Height != 105 || !bytes.Equal(m.Profile, r.Source.Profile) || m.Display.NRGBAAt(0, 0) != (color.NRGBA{}) {
		t.Errorf("%d×%d with the profile %q", m.Width, m.Height, m.Profile)
	}
}
