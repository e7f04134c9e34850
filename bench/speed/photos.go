package main

import (
	"bytes"
	"fmt"
	"image"
	"image/jpeg"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"

	"golang.org/x/image/draw"

	"scribblecut/app/document"
	"scribblecut/app/input"
	"scribblecut/app/project"
	"scribblecut/internal/fixture"
	"scribblecut/internal/safefile"
)

var (
	screenSize = image.Rect(0, 0, 640, 480)
	phoneSize  = image.Rect(0, 0, 4000, 3000)
)

// eachPhoto visits every stride-th photo of the benchmark set.
func eachPhoto(stride int, visit func(photo, scribbles string)) {
	for k, name := range must(project.FolderAt(setPath("two-label", "images")).Images()) {
		if k%stride == 0 {
			visit(setPath("two-label", "images", name), setPath("two-label", "scribbles", safefile.Stem(name)+".png"))
		}
	}
}

// open reads as the program does, which also sets the garbage collector up for the image's size.
func open(photo, scribbles string) document.State {
	return must(must(input.Read(input.Request{Path: photo})).WithScribbleFile(scribbles, nil))
}

// enlarge writes a photo and its strokes at another size, unless an earlier section has. The
// photo gets the grain of a sensor, since a smooth enlargement would be too easy.
func enlarge(photo, scribbles string, size image.Rectangle) (largePhoto, largeScribbles string) {
	stem := filepath.Join(*enlarged, fmt.Sprintf("%s-%dx%d", safefile.Stem(filepath.Base(photo)), size.Dx(), size.Dy()))
	if safefile.Exists(stem + ".png") {
		return stem + ".jpg", stem + ".png"
	}
	state, large := open(photo, scribbles), image.NewRGBA(size)
	draw.CatmullRom.Scale(large, size, state.Source.Display, state.Source.Display.Rect, draw.Src, nil)
	rng := rand.New(rand.NewPCG(1, 1))
	for i, v := range large.Pix {
		large.Pix[i] = uint8(min(max(int(v)+rng.IntN(7)-3, 0), 255))
	}
	var packed bytes.Buffer
	check(jpeg.Encode(&packed, large, &jpeg.Options{Quality: 90}))
	strokes := &image.Gray{Pix: state.Scribbles.Dense(), Stride: state.Source.Width, Rect: state.Source.Display.Rect}
	check(os.MkdirAll(*enlarged, 0o700))
	check(os.WriteFile(stem+".jpg", packed.Bytes(), 0o600))
	check(os.WriteFile(stem+".png", fixture.PNG(resized(strokes, size)), 0o600))
	return stem + ".jpg", stem + ".png"
}

func resized(labels image.Image, size image.Rectangle) *image.Gray {
	out := image.NewGray(size)
	draw.NearestNeighbor.Scale(out, size, labels, labels.Bounds(), draw.Src, nil)
	return out
}

// sizeOf is four by three.
func sizeOf(megapixels float64) image.Rectangle {
	unit := math.Sqrt(1e6 * megapixels / 12)
	return image.Rect(0, 0, int(4*unit), int(3*unit))
}
