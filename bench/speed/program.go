package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"log"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A summary is the part of the program's JSON line that is needed here.
type summary struct {
	Alpha      float64
	Status     string
	Iterations int
	Seconds    struct{ Costs, Solve, Total float64 }

	peakBytes float64
}

// work is the time of costs and solve, without the files.
func (s summary) work() float64 { return s.Seconds.Costs + s.Seconds.Solve }

// runTimed starts the program under GNU time, which reports its peak memory, and under whatever else is given.
func runTimed(under []string, args ...string) (output []byte, peakBytes float64) {
	var stderr bytes.Buffer
	command := exec.Command("/usr/bin/time", slices.Concat([]string{"-f", "%M"}, under, []string{*program}, args)...)
	command.Stderr = &stderr
	output, err := command.Output()
	if err != nil {
		log.Fatalf("%v failed: %s", args, &stderr)
	}
	words := strings.Fields(stderr.String())
	return output, 1024 * must(strconv.ParseFloat(words[len(words)-1], 64))
}

// runAll is runTimed for solves, which must converge.
func runAll(under []string, args ...string) (all []summary) {
	output, peakBytes := runTimed(under, append(args, "--json")...)
	for line := range bytes.Lines(output) {
		s := summary{peakBytes: peakBytes}
		check(json.Unmarshal(line, &s))
		if s.Status != "converged" {
			log.Fatalf("%v did not converge", args)
		}
		all = append(all, s)
	}
	return all
}

func run(args ...string) summary { return runAll(nil, args...)[0] }

// quickest is the best of three runs, by their costs and solve.
func quickest(args ...string) summary { return bestBy(summary.work, args) }

// quickestInAll goes by the time with reading and writing.
func quickestInAll(args ...string) summary {
	return bestBy(func(s summary) float64 { return s.Seconds.Total }, args)
}

func bestBy(seconds func(summary) float64, args []string) summary {
	runs := []summary{run(args...), run(args...), run(args...)}
	return slices.MinFunc(runs, func(a, b summary) int { return cmp.Compare(seconds(a), seconds(b)) })
}

// peer runs another program, and returns one of the numbers among the words that it prints.
func peer(word int, name string, args ...string) float64 {
	return must(strconv.ParseFloat(strings.Fields(string(must(exec.Command(name, args...).Output())))[word], 64))
}

func setPath(set string, below ...string) string {
	return filepath.Join(append([]string{*bench, "data", set}, below...)...)
}

// medianWork segments a whole set.
func medianWork(set, scratch string, flags ...string) float64 {
	var seconds []float64
	args := []string{"segment", setPath(set, "images"), "--scribbles", setPath(set, "scribbles"), "-o", scratch}
	for _, s := range runAll(nil, append(args, flags...)...) {
		seconds = append(seconds, s.work())
	}
	return median(seconds)
}
