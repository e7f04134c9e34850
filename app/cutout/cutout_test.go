package cutout

import (
	"image"
	"image/color"
	"math"
	"math/rand/v2"
	"testing"

	"scribblecut/app/document"
	"scribblecut/app/segment"
	"scribblecut/internal/fixture"
)

const side, radius = 160, 40

var disc = fixture.Disc(side/2, side/2, radius)

func cut(t *testing.T, picture image.Image, finish document.Finish) image.Image {
	state, err := document.Decode("photo.png", fixture.PNG(picture), 1)
	fixture.Check(t, err)
	state.Settings.Cutout = finish
	r := &segment.Result{State: state, IDs: []uint8{1, 2}, Map: make([]uint8, side*side)}
	for i := range r.Map {
		r.Map[i] = 2
		if disc(i%side, i/side) {
			r.Map[i] = 1
		}
	}
	out, err := Make(t.Context(), r, Options{})
	fixture.Check(t, err)
	return out
}

func cutDisc(t *testing.T, finish document.Finish) *image.NRGBA {
	return cut(t, fixture.Paint(side, side, 0, disc.On(fixture.Red, fixture.Green)), finish).(*image.NRGBA)
}

// measure returns the radius of a disc with the picture's alpha, and the width of its fading edge.
func measure(picture *image.NRGBA) (size, edge float64) {
	for i := 3; i < len(picture.Pix); i += 4 {
		size += float64(picture.Pix[i]) / 255
		if picture.Pix[i] > 5 && picture.Pix[i] < 250 {
			edge++
		}
	}
	size = math.Sqrt(size / math.Pi)
	return size, edge / (2 * math.Pi * size)
}

func TestTheEdgeGrowsShrinksAndFades(t *testing.T) {
	for finish, want := range map[document.Finish][2]float64{
		{Hard: true}:             {radius, 0},
		{Hard: true, Grow: 12}:   {radius + 12, 0},
		{Grow: -7.5}:             {radius - 7.5, 1},
		{Hard: true, Feather: 9}: {radius, 14},
	} {
		size, edge := measure(cutDisc(t, finish))
		if math.Abs(size-want[0]) > 0.6 || math.Abs(edge-want[1]) > want[1]/4 {
			t.Errorf("%+v: the radius is %.2f and the edge %.2f wide", finish, size, edge)
		}
	}
}

func TestGrowingIsByEuclideanDistance(t *testing.T) {
	const width, by = 30, 4
	p, rng := newPlane(width, width), rand.New(rand.NewPCG(1, 1))
	var seeds []int
	for range 14 {
		seeds = append(seeds, rng.IntN(width*width))
		p.Values[seeds[len(seeds)-1]] = 1
	}
	grow(p, by, false)
	for i, got := range p.Values {
		nearest := math.Inf(1)
		for _, j := range seeds {
			nearest = min(nearest, math.Hypot(float64(i%width-j%width), float64(i/width-j/width)))
		}
		if want := min(max(by+1-nearest, 0), 1); math.Abs(float64(got)-want) > 1e-5 {
			t.Fatalf("pixel %d has %v, want %v", i, got, want)
		}
	}
}

func TestBackdropsAreOpaqueAndTheBlurHasNoHalo(t *testing.T) {
	for backdrop, want := range map[document.Backdrop]color.NRGBA{"#102030": {0x10, 0x20, 0x30, 255}, document.Blurred: fixture.Green} {
		out := cutDisc(t, document.Finish{Background: backdrop})
		if beside := out.NRGBAAt(side/2+radius+2, side/2); beside != want || out.NRGBAAt(side/2, side/2) != fixture.Red || !out.Opaque() {
			t.Errorf("%s: beside the object is %v", backdrop, beside)
		}
	}

	grainy := fixture.Paint(side, side, 30, disc.On(fixture.Red, fixture.Green))
	out := cut(t, grainy, document.Finish{Background: document.Blurred}).(*image.NRGBA)
	for x := 1; x < side; x++ {
		if step := int(out.NRGBAAt(x, 20).G) - int(out.NRGBAAt(x-1, 20).G); max(step, -step) > 4 {
			t.Fatalf("the background still steps by %d", step)
		}
	}
}

func TestSixteenBitsAreKept(t *testing.T) {
	colours, grey := image.NewNRGBA64(image.Rect(0, 0, side, side)), image.NewGray16(image.Rect(0, 0, side, side))
	for i := range side * side {
		colours.SetNRGBA64(i%side, i/side, color.NRGBA64{uint16(i), 1234, 40001, 65535 - uint16(i)})
		grey.SetGray16(i%side, i/side, color.Gray16{uint16(i / 7)})
	}
	const middle = side*side/2 + side/2
	for picture, want := range map[image.Image]color.NRGBA64{
		colours: {middle, 1234, 40001, 65535 - middle},
		grey:    {middle / 7, middle / 7, middle / 7, 65535},
	} {
		out := cut(t, picture, document.Finish{}).(*image.NRGBA64)
		if got := out.NRGBA64At(side/2, side/2); got != want || out.NRGBA64At(3, 3) != (color.NRGBA64{}) {
			t.Errorf("the middle is %v, want %v; the corner is %v", got, want, out.NRGBA64At(3, 3))
		}
	}
}
