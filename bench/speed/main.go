// Speed measures the figures in docs/benchmarks.md. Run it with make bench.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"runtime"
	"runtime/pprof"
	"slices"
	"time"
)

var (
	program  = flag.String("program", "build/scribblecut-nogui", "the program to time")
	graphcut = flag.String("graphcut", "build/graphcut", "the Boykov–Kolmogorov peer; that for volumes has a 3 added")
	bench    = flag.String("bench", "../shared/bench", "the folder with data/ and the peers' scripts")
	enlarged = flag.String("enlarged", "build/enlarged", "where to keep enlarged photos")
	plotPath = flag.String("plot", "build/time-against-pixels.svg", "the plot to write")
	stride   = flag.Int("stride", 1, "take only every so many photos against the graph cut")
	profile  = flag.String("profile", "", "write a CPU profile of the sections that run within this process")
)

func main() {
	flag.Parse()
	if *profile != "" {
		check(pprof.StartCPUProfile(must(os.Create(*profile))))
		defer pprof.StopCPUProfile()
	}
	fmt.Printf("%s/%s, %d threads\n", runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0))
	for _, section := range []struct {
		name    string
		measure func(scratch string)
	}{
		{"kernels", kernels}, {"scaling", scaling}, {"graphcut", againstGraphCut}, {"grabcut", againstGrabCut}, {"forest", againstForest},
		{"dab", settling}, {"frames", firstFrames}, {"similar", similarFrames}, {"watch", watching}, {"large", largePhoto},
		{"sizes", timeAgainstPixels}, {"folder", folderOnTwoCores}, {"volume", volumeAgainstGraphCut}, {"ct", largeVolume},
		{"slide", largeSlide}, {"dataset", largeDataSet}, {"earlier", againstEarlier},
	} {
		if flag.NArg() == 0 || slices.Contains(flag.Args(), section.name) {
			fmt.Printf("\n== %s\n", section.name)
			scratch := must(os.MkdirTemp("", "speed"))
			section.measure(scratch)
			check(os.RemoveAll(scratch))
		}
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func timed(work func()) float64 {
	start := time.Now()
	work()
	return time.Since(start).Seconds()
}

// least keeps the best of several measurements, since noise only ever adds time.
func least(tries int, measure func() float64) float64 {
	best := measure()
	for range tries - 1 {
		best = min(best, measure())
	}
	return best
}

func quantile(values []float64, share float64) float64 {
	return slices.Sorted(slices.Values(values))[int(share*float64(len(values)))]
}

func median(values []float64) float64 { return quantile(values, 0.5) }
