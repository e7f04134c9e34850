// Speed measures the figures in docs/benchmarks.md. Run it with make bench.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"runtime"
	"slices"
	"time"
)

var (
	program  = flag.String("program", "build/scribblecut-nogui", "the program to time")
	graphcut = flag.String("graphcut", "build/graphcut", "the Boykov–Kolmogorov peer")
	photos   = flag.String("photos", "../shared/bench/data/two-label", "a folder with images/ and scribbles/")
)

func main() {
	flag.Parse()
	fmt.Printf("%s/%s, %d threads\n", runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0))
	for _, section := range []struct {
		name    string
		measure func(scratch string)
	}{
		{"kernels", kernels}, {"scaling", scaling}, {"graphcut", againstGraphCut}, {"dab", settling},
		{"frames", firstFrames}, {"watch", watching}, {"large", largePhoto},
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

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
