// Command closeups runs the installed network on the close-ups of a benchmark
// set, for make fit. It writes OUT/strokes/NAME.png and OUT/box/NAME.png at the
// photo's size, transparent outside the close-up. What exists is kept.
//
//	closeups SET_FOLDER OUT
package main

import (
	"context"
	"image"
	"image/png"
	"io"
	"log"
	"os"
	"path/filepath"

	"golang.org/x/image/draw"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/network"
	"scribblecut/app/project"
	"scribblecut/app/segment"
	"scribblecut/internal/safefile"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: closeups SET_FOLDER OUT")
	}
	set, out := os.Args[1], os.Args[2]
	path, err := network.Find(network.Auto)
	check(err)
	model := &network.Model{Path: path}

	photos, _ := filepath.Glob(filepath.Join(set, "images", "*"))
	for _, photo := range photos {
		name := safefile.Stem(photo) + ".png"
		stored, err := project.Open(photo, 0, imageio.ByChannel)
		check(err)
		stroked, err := stored.WithScribbleFile(filepath.Join(set, "scribbles", name), nil)
		check(err)
		write(model, stroked, filepath.Join(out, "strokes", name))

		truth, err := stored.WithScribbleFile(filepath.Join(set, "truth", name), nil)
		check(err)
		stored.Box = boxRound(truth.Scribbles)
		write(model, stored.State, filepath.Join(out, "box", name))
	}
}

// boxRound is the box of the accuracy benchmark.
func boxRound(truth *document.Scribbles) (box image.Rectangle) {
	const margin = 10
	for _, run := range truth.Runs() {
		if run.Label == document.Foreground {
			box = box.Union(image.Rect(run.From, run.Y, run.To, run.Y+1))
		}
	}
	return box.Inset(-margin).Intersect(image.Rectangle{Max: truth.Size()})
}

func write(model *network.Model, state document.State, path string) {
	area := segment.CloseUp(state)
	if area.Empty() || safefile.Exists(path) {
		return
	}
	belief, err := model.Recognise(context.Background(), state.Source.Display, area)
	check(err)
	placed := image.NewRGBA(state.Source.Display.Rect)
	draw.BiLinear.Scale(placed, area, belief, belief.Rect, draw.Src, nil)
	check(os.MkdirAll(filepath.Dir(path), 0o777))
	check(safefile.Write(context.Background(), path, func(w io.Writer) error { return png.Encode(w, placed) }))
}
