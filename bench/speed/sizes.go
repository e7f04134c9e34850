package main

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"scribblecut/app/compare"
	"scribblecut/solver"
)

// largeStride picks the photos that are enlarged.
const largeStride = 6

func largePhoto(scratch string) {
	var totals, works, ratios, shares, peaks []float64
	eachPhoto(largeStride, func(photo, scribbles string) {
		segmentAt := func(size image.Rectangle) (summary, *image.Gray) {
			photo, scribbles := enlarge(photo, scribbles, size)
			output := filepath.Join(scratch, "mask.png")
			s := quickest("segment", photo, "--scribbles", scribbles, "--format", "mask", "-o", output)
			return s, resized(must(png.Decode(bytes.NewReader(must(os.ReadFile(output))))), phoneSize)
		}
		small, smallMask := segmentAt(sizeOf(1.2))
		large, largeMask := segmentAt(phoneSize)
		same := 0
		for i, v := range largeMask.Pix {
			if v == smallMask.Pix[i] {
				same++
			}
		}
		pixels := float64(len(largeMask.Pix))
		totals = append(totals, large.Seconds.Total)
		works = append(works, large.work())
		ratios = append(ratios, large.Seconds.Total/small.Seconds.Total)
		shares = append(shares, 100*float64(same)/pixels)
		peaks = append(peaks, large.peakBytes/pixels)
	})
	fmt.Printf("segment at 12 MP: %.2f s, of which costs and solve %.2f (medians of %d photos)\n", median(totals), median(works), len(totals))
	fmt.Printf("the slowest against those: %.1f and %.1f times\n", slices.Max(totals)/median(totals), slices.Max(works)/median(works))
	fmt.Printf("against 1.2 MP: %.1f times the time by median, %.1f at worst\n", median(ratios), slices.Max(ratios))
	fmt.Printf("same labels: %.2f %% at worst\n", slices.Min(shares))
	fmt.Printf("peak memory: %.0f bytes a pixel at worst\n", slices.Max(peaks))
}

// timeAgainstPixels draws the first photo's times.
func timeAgainstPixels(scratch string) {
	var total, costs, solve plotter.XYs
	eachPhoto(math.MaxInt, func(photo, scribbles string) {
		for _, megapixels := range []float64{0.1, 0.3, 1.2, 4, 12, 50, 100} {
			photo, scribbles := enlarge(photo, scribbles, sizeOf(megapixels))
			s := quickest("segment", photo, "--scribbles", scribbles, "--format", "mask", "-o", filepath.Join(scratch, "mask.png"))
			fmt.Printf("%5.1f MP: %.3f s, costs %.3f, solve %.3f; %.2f GB\n",
				megapixels, s.Seconds.Total, s.Seconds.Costs, s.Seconds.Solve, s.peakBytes/1e9)
			total = append(total, plotter.XY{X: megapixels, Y: s.Seconds.Total})
			costs = append(costs, plotter.XY{X: megapixels, Y: s.Seconds.Costs})
			solve = append(solve, plotter.XY{X: megapixels, Y: s.Seconds.Solve})
		}
	})
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text = "megapixels", "seconds"
	p.Legend.Top, p.Legend.Left = true, true
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Scale = plot.LogScale{}
		axis.Tick.Marker = plot.LogTicks{Prec: -1}
	}
	p.Add(plotter.NewGrid())
	for k, points := range []plotter.XYs{total, costs, solve} {
		line, dots, err := plotter.NewLinePoints(points)
		check(err)
		line.Color = compare.Colour([]solver.Method{solver.RPADMM2, solver.RPDRQ, solver.PADMM1}[k])
		dots.Color = line.Color
		p.Add(line, dots)
		p.Legend.Add([]string{"segment, with reading and writing", "costs", "solve"}[k], line)
	}
	p.X.Max, p.Y.Min, p.Y.Max = 130, min(p.Y.Min, 0.001), max(p.Y.Max, 10)
	check(p.Save(16*vg.Centimeter, 9*vg.Centimeter, *plotPath))
}

func folderOnTwoCores(scratch string) {
	const count = 200
	var files [][2]string
	eachPhoto(1, func(photo, scribbles string) { files = append(files, [2]string{photo, scribbles}) })
	folders := [2]string{filepath.Join(scratch, "images"), filepath.Join(scratch, "scribbles")}
	for k, folder := range folders {
		check(os.Mkdir(folder, 0o700))
		for n := range count {
			from := files[n%len(files)][k]
			check(os.WriteFile(filepath.Join(folder, fmt.Sprint(n, filepath.Ext(from))), must(os.ReadFile(from)), 0o600))
		}
	}
	seconds, peak := [2]float64{math.Inf(1), math.Inf(1)}, 0.0
	for range 3 {
		for k, cores := range []string{"0", "0,1"} {
			seconds[k] = min(seconds[k], timed(func() {
				all := runAll([]string{"taskset", "-c", cores}, "segment", folders[0], "--scribbles", folders[1], "-o", filepath.Join(scratch, "out"))
				peak = max(peak, all[0].peakBytes)
			}))
		}
	}
	fmt.Printf("%d photos: %.1f s on one core and %.1f on two; %.2f times as fast, in %.0f MB\n",
		count, seconds[0], seconds[1], seconds[0]/seconds[1], peak/1e6)
}
