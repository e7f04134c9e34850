package main

import (
	"context"
	"fmt"
	"image"
	"math/rand/v2"
	"path/filepath"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/segment"
	"scribblecut/app/session"
	"scribblecut/app/view"
	"scribblecut/solver"
)

// dabbed adds a dab that contradicts the result, near its boundary as corrections are.
func dabbed(state document.State, result []uint8, rng *rand.Rand) document.State {
	width, height := state.Source.Width, state.Source.Height
	diameter := max(width, height) / 35
	for {
		x, y := rng.IntN(width), rng.IntN(height)
		other := result[rng.IntN(height)*width+min(x+diameter, width-1)]
		if other != result[y*width+x] {
			at := document.Point{X: float64(x), Y: float64(y)}
			state.Scribbles = state.Scribbles.Paint(at, at, float64(diameter), other)
			return state
		}
	}
}

func settling(string) {
	var cold, warm, ratios []float64
	rng := rand.New(rand.NewPCG(1, 1))
	eachPhoto(1, func(photo, scribbles string) {
		before := open(photo, scribbles)
		var engine segment.Engine
		var stage segment.Stage
		settle := func(state document.State) {
			check(stage.Load(context.Background(), must(engine.Prepare(context.Background(), state))))
			stage.Solver.Run(context.Background())
		}
		settle(before)
		after := dabbed(before, stage.Labels(), rng)
		again := least(3, func() float64 {
			settle(before)
			return timed(func() { settle(after) })
		})
		fresh := least(3, func() float64 { return timed(func() { must(segment.Run(context.Background(), after, 0)) }) })
		cold, warm, ratios = append(cold, fresh), append(warm, again), append(ratios, fresh/again)
	})
	fmt.Printf("settling after a dab %.1f ms, cold costs and solve %.1f ms (medians)\n", 1e3*median(warm), 1e3*median(cold))
	fmt.Printf("%.1f times faster by median (target: 3)\n", median(ratios))
}

// firstFrames times a stroke from Submit until its first frame has been drawn.
func firstFrames(scratch string) {
	for size, target := range []int{50, 150} {
		bounds, rng := []image.Rectangle{image.Rect(0, 0, 640, 480), phoneSize}[size], rand.New(rand.NewPCG(1, 1))
		var seconds []float64
		eachPhoto(12, func(photo, scribbles string) {
			state := open(enlarge(open(photo, scribbles), bounds, filepath.Join(scratch, "photo")))
			live := session.Start(0)
			defer live.Close()
			var renderer view.Renderer
			var screen *image.RGBA
			show := func() {
				live.Submit(state)
				frame := <-live.Frames()
				for frame.Scribbles != state.Scribbles {
					frame = <-live.Frames()
				}
				screen = renderer.Draw(screen, view.Scene{State: state, Frame: frame, Viewport: view.Fit(image.Pt(1280, 800), bounds.Max)})
			}
			show()
			for range 4 {
				state = dabbed(state, must(live.Await(context.Background(), false)).Map, rng)
				seconds = append(seconds, timed(show))
			}
		})
		fmt.Printf("stroke to first frame at %v: %.0f ms by median, %.0f at worst (target: %d)\n",
			bounds.Max, 1e3*median(seconds), 1e3*slices.Max(seconds), target)
	}
}

// watching times solves at the Watch pace: the first, and one after a dab.
func watching(string) {
	var seconds, frames [2][]float64
	rng := rand.New(rand.NewPCG(1, 1))
	eachPhoto(4, func(photo, scribbles string) {
		state, live := open(photo, scribbles), session.Start(0)
		defer live.Close()
		live.Control(session.Controls{Watch: true})
		for round := range seconds {
			var last *session.Frame
			count := 0.0
			live.Submit(state)
			seconds[round] = append(seconds[round], timed(func() {
				for ; last == nil || !last.Same(state) || last.Report.Status == solver.Running; count++ {
					last = <-live.Frames()
				}
			}))
			frames[round] = append(frames[round], count)
			state = dabbed(state, last.Map, rng)
		}
	})
	for round, name := range []string{"first solve", "solve after a dab"} {
		fmt.Printf("watched %s: %.2f s by median, %.2f to %.2f, in %.0f frames (target: about 1 s)\n",
			name, median(seconds[round]), slices.Min(seconds[round]), slices.Max(seconds[round]), median(frames[round]))
	}
}
