package main

import (
	"context"
	"fmt"
	"image"
	"math"
	"math/rand/v2"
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
	settlingAt("the photos' own size", 1, open)
	settlingAtPhoneSize()
}

func settlingAtPhoneSize() float64 {
	return settlingAt("12 MP", largeStride, func(photo, scribbles string) document.State { return open(enlarge(photo, scribbles, phoneSize)) })
}

func settlingAt(size string, stride int, open func(photo, scribbles string) document.State) (seconds float64) {
	var cold, warm, ratios []float64
	rng := rand.New(rand.NewPCG(1, 1))
	eachPhoto(stride, func(photo, scribbles string) {
		before := open(photo, scribbles)
		var engine segment.Engine
		var stage segment.Stage
		settle := func(state document.State) {
			check(stage.Load(context.Background(), must(engine.Prepare(context.Background(), state))))
			stage.Step(context.Background(), math.MaxInt)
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
	fmt.Printf("settling after a dab at %s: %.1f ms, and cold costs and solve %.1f; %.1f times faster (medians)\n",
		size, 1e3*median(warm), 1e3*median(cold), median(ratios))
	return median(warm)
}

// timeStrokes times each of some strokes from Submit until its first frame has been drawn.
func timeStrokes(scene view.Scene, count int, stroke func(document.State, []uint8) document.State) (seconds []float64) {
	live := session.Start(0)
	defer live.Close()
	var renderer view.Renderer
	var screen *image.RGBA
	scene.Viewport = view.Fit(image.Pt(1280, 800), scene.Size())
	show := func() {
		live.Submit(scene.State)
		scene.Frame = <-live.Frames()
		for scene.Frame.Scribbles != scene.Scribbles {
			scene.Frame = <-live.Frames()
		}
		screen = renderer.Draw(screen, scene)
	}
	show()
	for range count {
		scene.State = stroke(scene.State, must(live.Await(context.Background(), false)).Map)
		seconds = append(seconds, timed(show))
	}
	return seconds
}

func reportStrokes(where string, seconds []float64) {
	fmt.Printf("stroke to first frame %s: %.1f ms by median, %.1f at the 95th percentile of %d\n",
		where, 1e3*median(seconds), 1e3*quantile(seconds, 0.95), len(seconds))
}

func strokesAt(size image.Rectangle, stride int, similar float64) {
	const each = 12
	var seconds []float64
	rng := rand.New(rand.NewPCG(1, 1))
	dab := func(state document.State, result []uint8) document.State { return dabbed(state, result, rng) }
	eachPhoto(stride, func(photo, scribbles string) {
		state := open(enlarge(photo, scribbles, size))
		state.Settings.Similar = similar
		seconds = append(seconds, timeStrokes(view.Scene{State: state}, each, dab)...)
	})
	reportStrokes(fmt.Sprint("at ", size.Max), seconds)
}

func firstFrames(string) {
	strokesAt(screenSize, largeStride, 0)
	strokesAt(phoneSize, 2*largeStride, 0)
	strokesAt(sizeOf(50), 4*largeStride, 0)
}

func similarFrames(string) { strokesAt(sizeOf(4), 4*largeStride, 1) }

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
		fmt.Printf("watched %s: %.2f s by median, %.2f to %.2f, in %.0f frames\n",
			name, median(seconds[round]), slices.Min(seconds[round]), slices.Max(seconds[round]), median(frames[round]))
	}
}
