package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/view"
	"scribblecut/internal/ndimage"
)

// phantom writes a bumpy ellipsoid in heavy noise beside a brighter wall, and a stroke on each on one slice.
func phantom(size [3]int, stem string) (scan, scribbles string) {
	const contrast, noise, wall = 100, 25, 150
	grid, rng := ndimage.Grid{Size: size}, rand.New(rand.NewPCG(1, 1))
	values, strokes := make([]float32, grid.Cells()), make([]float32, grid.Cells())
	for i := range values {
		at := grid.Place(i)
		x, y, z := float64(at[0])/float64(size[0]), float64(at[1])/float64(size[1]), float64(at[2])/float64(size[2])
		values[i] = float32(math.Round(noise * rng.NormFloat64()))
		if math.Hypot((x-0.5)/0.27, math.Hypot((y-0.47)/0.2, (z-0.5)/0.35))+0.15*math.Sin(28*x)*math.Sin(20*z) < 1 {
			values[i] += contrast
		} else if x < 0.1 {
			values[i] += wall
		}
		switch {
		case at[2] != size[2]/2:
		case math.Abs(y-0.47) < 0.007 && math.Abs(x-0.5) < 0.1:
			strokes[i] = 1
		case math.Abs(y-0.12) < 0.007 && math.Abs(x-0.5) < 0.45:
			strokes[i] = 2
		}
	}
	scan, scribbles = stem+".nii", stem+"-strokes.nii"
	check(os.WriteFile(scan, must(imageio.Scanned(values, size, [3]float64{1, 1, 1})), 0o600))
	check(os.WriteFile(scribbles, must(imageio.Scanned(strokes, size, [3]float64{1, 1, 1})), 0o600))
	return scan, scribbles
}

func volumeAgainstGraphCut(scratch string) {
	const side = 256
	scan, scribbles := phantom([3]int{side, side, side}, filepath.Join(scratch, "scan"))
	costs, weights := filepath.Join(scratch, "costs.npy"), filepath.Join(scratch, "weights.npy")
	segment := []string{"segment", scan, "--scribbles", scribbles, "-o", filepath.Join(scratch, "labels.nii")}
	alpha := fmt.Sprint(run(append(segment, "--save-problem", scratch)...).Alpha)
	ours := quickest("solve", "--costs", costs, "--weights", weights, "--alpha", alpha, "-o", os.DevNull).Seconds.Solve
	theirs := least(2, func() float64 {
		return peer(0, *graphcut+"3", costs, weights, alpha, fmt.Sprint(side), fmt.Sprint(side), fmt.Sprint(side))
	})
	fmt.Printf("cold solve at %d³: %.2f s against %.2f; %.1f times faster\n", side, ours, theirs, theirs/ours)
	fmt.Printf("peak memory of segment: %.0f bytes a voxel\n", run(segment...).peakBytes/(side*side*side))

	state, _, err := must(document.Decode(scan, must(os.ReadFile(scan)), 1)).WithStrokeVolume(scribbles)
	check(err)
	section := &view.Section{Slice: document.Slice{Pane: state.Panes()[0], Index: side / 2}}
	rng := rand.New(rand.NewPCG(1, 1))
	seconds := timeStrokes(view.Scene{State: state, Section: section}, 20, func(state document.State, _ []uint8) document.State {
		at := document.Point{X: float64(rng.IntN(side)), Y: float64(side*side/2 + rng.IntN(side/4))}
		state.Scribbles = state.Scribbles.Paint(at, at, 5, document.Background)
		return state
	})
	reportStrokes("in its slice", seconds)
}

func largeVolume(scratch string) {
	var runs []summary
	for _, size := range [][3]int{{238, 238, 186}, {512, 512, 400}} {
		scan, scribbles := phantom(size, filepath.Join(scratch, "scan"))
		s := quickest("segment", scan, "--scribbles", scribbles, "-o", filepath.Join(scratch, "labels.nii"))
		fmt.Printf("segment at %v: %.1f s, %.1f GB\n", size, s.Seconds.Total, s.peakBytes/1e9)
		runs = append(runs, s)
	}
	fmt.Printf("ten times the voxels: %.1f times the time\n", runs[1].Seconds.Total/runs[0].Seconds.Total)
}
