package main

import (
	"flag"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
)

var earlier = flag.String("earlier", "build/earlier/scribblecut", "the program of an earlier release, beside its source")

// byBoth measures today's program, and then the earlier one.
func byBoth[T any](measure func() T) (now, before T) {
	now = measure()
	*program, *earlier = *earlier, *program
	before = measure()
	*program, *earlier = *earlier, *program
	return now, before
}

func againstEarlier(scratch string) {
	small, smallBefore := byBoth(func() float64 { return medianWork("two-label", filepath.Join(scratch, "out")) })
	fmt.Printf("costs and solve at the photos' own size: %.0f ms, from %.0f\n", 1e3*small, 1e3*smallBefore)
	savedProblemsAgainstEarlier(scratch)
	largePhotosAgainstEarlier(scratch)
	dabAgainstEarlier()

	scan, scribbles := phantom([3]int{512, 512, 400}, filepath.Join(scratch, "scan"))
	now, before := byBoth(func() summary {
		return quickestInAll("segment", scan, "--scribbles", scribbles, "-o", filepath.Join(scratch, "labels.nii"))
	})
	fmt.Printf("segment at 512×512×400: %.1f s in %.1f GB, from %.1f s in %.1f GB; %.1f times as fast\n",
		now.Seconds.Total, now.peakBytes/1e9, before.Seconds.Total, before.peakBytes/1e9, before.Seconds.Total/now.Seconds.Total)
}

func savedProblemsAgainstEarlier(scratch string) {
	const turns = 3 // a few milliseconds are easily disturbed, so the two programs take turns
	var seconds, secondsBefore, ratios [len(solveMethods)][]float64
	eachSavedProblem(scratch, func(problem savedProblem) {
		for k, method := range solveMethods {
			now, before := math.Inf(1), math.Inf(1)
			for range turns {
				a, b := byBoth(func() float64 { return problem.solve(method) })
				now, before = min(now, a), min(before, b)
			}
			seconds[k], secondsBefore[k], ratios[k] = append(seconds[k], now), append(secondsBefore[k], before), append(ratios[k], before/now)
		}
	})
	for k, method := range solveMethods {
		slowest, slowestBefore := slices.Max(seconds[k]), slices.Max(secondsBefore[k])
		fmt.Printf("cold solve by %s: %.1f ms, from %.1f; %.2f times as fast by median and %.2f at worst; the slowest %.1f ms, from %.1f\n",
			method, 1e3*median(seconds[k]), 1e3*median(secondsBefore[k]), median(ratios[k]), slices.Min(ratios[k]), 1e3*slowest, 1e3*slowestBefore)
	}
}

func largePhotosAgainstEarlier(scratch string) {
	var seconds, ratios, peaks, peaksBefore []float64
	eachPhoto(largeStride, func(photo, scribbles string) {
		photo, scribbles = enlarge(photo, scribbles, phoneSize)
		now, before := byBoth(func() summary {
			return quickest("segment", photo, "--scribbles", scribbles, "--format", "mask", "-o", filepath.Join(scratch, "mask.png"))
		})
		pixels := float64(phoneSize.Dx() * phoneSize.Dy())
		seconds, ratios = append(seconds, now.work()), append(ratios, before.work()/now.work())
		peaks, peaksBefore = append(peaks, now.peakBytes/pixels), append(peaksBefore, before.peakBytes/pixels)
	})
	fmt.Printf("costs and solve at 12 MP: %.0f ms; %.2f times as fast, from %.2f to %.2f\n",
		1e3*median(seconds), median(ratios), slices.Min(ratios), slices.Max(ratios))
	fmt.Printf("peak memory: %.0f bytes a pixel and %.0f at worst, from %.0f and %.0f\n",
		median(peaks), slices.Max(peaks), median(peaksBefore), slices.Max(peaksBefore))
}

// dabAgainstEarlier runs the earlier release's own section, since a dab is timed within the process.
func dabAgainstEarlier() {
	command := exec.Command("go", "run", "-C", filepath.Dir(*earlier), "-tags", "nogui,nodynamic", "./bench/speed",
		"-bench", must(filepath.Abs(*bench)), "-enlarged", must(filepath.Abs(*enlarged)), "dab")
	figure := regexp.MustCompile(`at 12 MP: ([0-9.]+) ms`).FindSubmatch(must(command.Output()))[1]
	before, now := must(strconv.ParseFloat(string(figure), 64))/1e3, settlingAtPhoneSize()
	fmt.Printf("that was %.0f ms before; %.1f times as fast\n", 1e3*before, before/now)
}
