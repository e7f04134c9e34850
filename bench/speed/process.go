package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"image"
	"image/jpeg"
	"image/png"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/image/draw"

	"scribblecut/app/document"
	"scribblecut/app/project"
	"scribblecut/internal/safefile"
)

// A summary is the part of the program's JSON line that is needed here.
type summary struct {
	Alpha   float64
	Status  string
	Seconds struct{ Costs, Solve, Total float64 }

	peakBytes float64
}

// run starts the program under GNU time, which reports its peak memory.
func run(args ...string) (s summary) {
	var stderr bytes.Buffer
	command := exec.Command("/usr/bin/time", slices.Concat([]string{"-f", "%M", *program}, args, []string{"--json"})...)
	command.Stderr = &stderr
	output, err := command.Output()
	if err == nil {
		err = json.Unmarshal(output, &s)
	}
	if err != nil || s.Status != "converged" {
		check(fmt.Errorf("%v did not converge: %s", args, &stderr))
	}
	s.peakBytes = 1024 * must(strconv.ParseFloat(strings.TrimSpace(stderr.String()), 64))
	return s
}

// eachPhoto visits every stride-th photo of the benchmark set.
func eachPhoto(stride int, visit func(photo, scribbles string)) {
	for k, name := range must(project.FolderAt(filepath.Join(*photos, "images")).Images()) {
		if k%stride == 0 {
			visit(filepath.Join(*photos, "images", name), filepath.Join(*photos, "scribbles", safefile.Stem(name)+".png"))
		}
	}
}

func againstGraphCut(scratch string) {
	costs, weights := filepath.Join(scratch, "costs.npy"), filepath.Join(scratch, "weights.npy")
	var ours, theirs, ratios []float64
	eachPhoto(1, func(photo, scribbles string) {
		alpha := fmt.Sprint(run("segment", photo, "--scribbles", scribbles, "-o", os.DevNull, "--save-problem", scratch).Alpha)
		solve := least(3, func() float64 {
			return run("solve", "--costs", costs, "--weights", weights, "--alpha", alpha, "-o", os.DevNull).Seconds.Solve
		})
		cut := least(3, func() float64 {
			return must(strconv.ParseFloat(strings.Fields(string(must(exec.Command(*graphcut, costs, weights, alpha).Output())))[0], 64))
		})
		ours, theirs, ratios = append(ours, solve), append(theirs, cut), append(ratios, cut/solve)
	})
	fmt.Printf("cold solve %.1f ms, graph cut %.1f ms (medians of %d photos)\n", 1e3*median(ours), 1e3*median(theirs), len(ours))
	fmt.Printf("%.1f times faster by median (target: 10), %.1f at worst (target: 2)\n", median(ratios), slices.Min(ratios))
}

func open(photo, scribbles string) document.State {
	return must(must(document.Decode(photo, must(os.ReadFile(photo)), 1)).WithScribbleFile(scribbles, nil))
}

// enlarge writes a state's photo and strokes at another size, the photo with
// the grain of a sensor, since a smooth enlargement would be too easy.
func enlarge(state document.State, size image.Rectangle, stem string) (photo, scribbles string) {
	large, rng := image.NewRGBA(size), rand.New(rand.NewPCG(1, 1))
	draw.CatmullRom.Scale(large, size, state.Source.Display, state.Source.Display.Rect, draw.Src, nil)
	for i, v := range large.Pix {
		large.Pix[i] = uint8(min(max(int(v)+rng.IntN(7)-3, 0), 255))
	}
	var packed, marks bytes.Buffer
	check(jpeg.Encode(&packed, large, &jpeg.Options{Quality: 90}))
	strokes := &image.Gray{Pix: state.Scribbles.Dense(), Stride: state.Source.Width, Rect: state.Source.Display.Rect}
	check(png.Encode(&marks, resized(strokes, size)))
	check(os.WriteFile(stem+".jpg", packed.Bytes(), 0o600))
	check(os.WriteFile(stem+".png", marks.Bytes(), 0o600))
	return stem + ".jpg", stem + ".png"
}

func resized(labels image.Image, size image.Rectangle) *image.Gray {
	out := image.NewGray(size)
	draw.NearestNeighbor.Scale(out, size, labels, labels.Bounds(), draw.Src, nil)
	return out
}

var phoneSize = image.Rect(0, 0, 4000, 3000)

func largePhoto(scratch string) {
	var seconds, ratios, shares, peaks []float64
	eachPhoto(12, func(photo, scribbles string) {
		segmentAt := func(size image.Rectangle) (s summary, mask *image.Gray) {
			photo, scribbles := enlarge(open(photo, scribbles), size, filepath.Join(scratch, "photo"))
			output := filepath.Join(scratch, "mask.png")
			s.Seconds.Total = least(3, func() float64 {
				s = run("segment", photo, "--scribbles", scribbles, "--format", "mask", "-o", output)
				return s.Seconds.Total
			})
			return s, resized(must(png.Decode(bytes.NewReader(must(os.ReadFile(output))))), phoneSize)
		}
		small, smallMask := segmentAt(image.Rect(0, 0, 1265, 949))
		large, largeMask := segmentAt(phoneSize)
		same := 0
		for i, v := range largeMask.Pix {
			if v == smallMask.Pix[i] {
				same++
			}
		}
		pixels := float64(len(largeMask.Pix))
		seconds, ratios = append(seconds, large.Seconds.Total), append(ratios, large.Seconds.Total/small.Seconds.Total)
		shares, peaks = append(shares, 100*float64(same)/pixels), append(peaks, large.peakBytes/pixels)
	})
	fmt.Printf("segment at 12 MP: %.2f s (median of %d photos)\n", median(seconds), len(seconds))
	fmt.Printf("against 1.2 MP: %.1f times the time by median, %.1f at worst (target: 12)\n", median(ratios), slices.Max(ratios))
	fmt.Printf("same labels: %.2f %% at worst (target: 98)\n", slices.Min(shares))
	fmt.Printf("peak memory: %.0f bytes a pixel at worst (target: 80)\n", slices.Max(peaks))
}
