// Package animation records a solve as a GIF.
package animation

import (
	"context"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/gif"
	"io"
	"math"
	"slices"
	"strings"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"

	"scribblecut/app/document"
	"scribblecut/app/internal/indexed"
	"scribblecut/app/segment"
	"scribblecut/app/session"
	"scribblecut/app/view"
	"scribblecut/solver"
)

const (
	animationSide   = 640 // the longer one, at most
	leastWidth      = 420 // which the caption needs
	captionHeight   = 24
	animationFrames = 48
	frameDelay      = 8 // in hundredths of a second
	firstDelay      = 50
	lastDelay       = 250
)

var captionPaper = document.Colour{R: 0x20, G: 0x23, B: 0x28, A: 255}

// Write shows the strokes, and then the plain iteration from nothing.
func Write(ctx context.Context, w io.Writer, state document.State, threads int) error {
	frames, err := iterates(ctx, state, threads)
	if err != nil {
		return err
	}
	film, err := newFilm(state)
	if err != nil {
		return err
	}

	palette := indexed.NewPalette(film.draw(nil), film.draw(frames[len(frames)-1]), film.draw(frames[0]))
	movie := &gif.GIF{Config: image.Config{ColorModel: palette.Colours, Width: film.bounds.Dx(), Height: film.bounds.Dy()}}
	var before *image.Paletted
	for _, frame := range slices.Concat([]*session.Frame{nil}, frames) {
		now := palette.Convert(film.draw(frame))
		movie.Image = append(movie.Image, indexed.Changes(before, now))
		movie.Delay = append(movie.Delay, frameDelay)
		movie.Disposal = append(movie.Disposal, gif.DisposalNone)
		before = now
	}
	movie.Delay[0] = firstDelay
	movie.Delay[len(frames)] = lastDelay
	return gif.EncodeAll(w, movie)
}

// iterates solves once to learn the length, and again for frames whose counts rise by equal factors.
func iterates(ctx context.Context, state document.State, threads int) (frames []*session.Frame, err error) {
	engine := &segment.Engine{Threads: threads}
	trial, err := session.NewTake(ctx, engine, state)
	if err != nil {
		return nil, err
	}
	trial.AdvanceTo(ctx, math.MaxInt)
	length := float64(trial.Report().Iterations)

	take, err := session.NewTake(ctx, engine, state)
	for err == nil && take.Report().Status == solver.Running {
		done := float64(take.Report().Iterations)
		growth := math.Pow(length/max(done, 1), 1/float64(max(animationFrames-len(frames), 1)))
		take.AdvanceTo(ctx, int(max(done*growth, done+1)))
		frames = append(frames, take.Frame())
		err = ctx.Err()
	}
	return frames, err
}

// A film draws frames with a caption below.
type film struct {
	scene    view.Scene
	renderer view.Renderer
	bounds   image.Rectangle
	face     font.Face
}

func newFilm(state document.State) (*film, error) {
	const textSize, dotsPerPoint = 13, 72
	typeface, err := opentype.Parse(goregular.TTF)
	if err != nil {
		return nil, err
	}
	face, err := opentype.NewFace(typeface, &opentype.FaceOptions{Size: textSize, DPI: dotsPerPoint, Hinting: font.HintingFull})

	size := state.Source.Size()
	longer := max(size.X, size.Y)
	size = size.Mul(min(max(longer, leastWidth), animationSide)).Div(longer)
	size = image.Pt(max(size.X, leastWidth), max(size.Y, 1))
	style := view.Style{Opacity: view.UsualTint, Surround: captionPaper}
	scene := view.Scene{State: state, Viewport: view.Fit(size, state.Source.Size()), Style: style}
	return &film{scene: scene, bounds: image.Rect(0, 0, size.X, size.Y+captionHeight), face: face}, err
}

// draw shows only the strokes if frame is nil.
func (f *film) draw(frame *session.Frame) *image.RGBA {
	const margin = 7
	f.scene.Frame = frame
	out := image.NewRGBA(f.bounds)
	draw.Draw(out, f.bounds, image.NewUniform(color.NRGBA(captionPaper)), image.Point{}, draw.Src)
	draw.Draw(out, f.bounds, f.renderer.Draw(nil, f.scene), image.Point{}, draw.Src)

	words := slices.DeleteFunc(session.Tuning(f.scene.Settings), func(word string) bool { return word == "" })
	caption := strings.Join(words, ", ")
	if frame != nil {
		caption += fmt.Sprintf(" · iteration %d · gap %.1e", frame.Report.Iterations, frame.Report.Gap)
	}
	pen := font.Drawer{Dst: out, Src: image.White, Face: f.face, Dot: fixed.P(margin, f.bounds.Dy()-margin)}
	pen.DrawString(caption)
	return out
}

// On returns Write for a number of threads.
func On(threads int) func(context.Context, io.Writer, document.State) error {
	return func(ctx context.Context, w io.Writer, state document.State) error {
		return Write(ctx, w, state, threads)
	}
}
