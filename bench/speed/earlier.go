package main

import (
	"flag"
	"fmt"
	"path/filepath"
	"slices"
)

var earlier = flag.String("earlier", "build/earlier/scribblecut", "the program of an earlier release")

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

	var ratios, peaks, peaksBefore []float64
	eachPhoto(largeStride, func(photo, scribbles string) {
		photo, scribbles = enlarge(photo, scribbles, phoneSize)
		now, before := byBoth(func() summary {
			return quickest("segment", photo, "--scribbles", scribbles, "--format", "mask", "-o", filepath.Join(scratch, "mask.png"))
		})
		pixels := float64(phoneSize.Dx() * phoneSize.Dy())
		ratios = append(ratios, before.work()/now.work())
		peaks, peaksBefore = append(peaks, now.peakBytes/pixels), append(peaksBefore, before.peakBytes/pixels)
	})
	fmt.Printf("costs and solve at 12 MP: %.2f times as fast, from %.2f to %.2f\n", median(ratios), slices.Min(ratios), slices.Max(ratios))
	fmt.Printf("peak memory: %.0f bytes a pixel and %.0f at worst, from %.0f and %.0f\n",
		median(peaks), slices.Max(peaks), median(peaksBefore), slices.Max(peaksBefore))

	scan, scribbles := phantom([3]int{512, 512, 400}, filepath.Join(scratch, "scan"))
	now, before := byBoth(func() summary {
		return run("segment", scan, "--scribbles", scribbles, "-o", filepath.Join(scratch, "labels.nii"))
	})
	fmt.Printf("segment at 512×512×400: %.1f s in %.1f GB, from %.1f s in %.1f GB\n",
		now.Seconds.Total, now.peakBytes/1e9, before.Seconds.Total, before.peakBytes/1e9)
}
