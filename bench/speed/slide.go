package main

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"

	"golang.org/x/image/draw"

	"scribblecut/app/imageio"
	"scribblecut/internal/fixture"
)

// writeSlide is enlarge for a square TIFF file, by a quicker interpolation.
func writeSlide(photo, scribbles string, side int, stem string) {
	large, size := open(enlarge(photo, scribbles, phoneSize)), image.Rect(0, 0, side, side)
	slide, rng := image.NewRGBA(size), rand.New(rand.NewPCG(1, 1))
	source := (*image.RGBA)(large.Source.Display)
	draw.ApproxBiLinear.Scale(slide, size, source, source.Rect, draw.Src, nil)
	for i := 0; i < len(slide.Pix); i += 4 {
		grain := rng.Uint64()
		for c, v := range slide.Pix[i:][:3] {
			slide.Pix[i+c] = uint8(min(int(v)+int(grain>>(8*c)&3), math.MaxUint8))
		}
	}
	file := must(os.Create(stem + ".tif"))
	check(must(imageio.EncoderFor(file.Name(), 0))(file, (*image.NRGBA)(slide), imageio.Tags{}))
	check(file.Close())
	strokes := &image.Gray{Pix: large.Scribbles.Dense(), Stride: large.Source.Width, Rect: phoneSize}
	check(os.WriteFile(stem+".png", fixture.PNG(resized(strokes, size)), 0o600))
}

func largeSlide(scratch string) {
	const side = 20_000
	stem := filepath.Join(scratch, "slide")
	eachPhoto(math.MaxInt, func(photo, scribbles string) { writeSlide(photo, scribbles, side, stem) })
	s := run("segment", stem+".tif", "--scribbles", stem+".png", "-o", stem+"-labels.png")
	fmt.Printf("segment at 400 MP: %.1f s, of which costs and solve %.1f; %.1f GB\n", s.Seconds.Total, s.work(), s.peakBytes/1e9)
}
