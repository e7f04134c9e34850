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

// runAll starts the program under GNU time, which reports its peak memory, and under whatever else is given.
func runAll(under []string, args ...string) (all []summary) {
	var stderr bytes.Buffer
	command := exec.Command("/usr/bin/time", slices.Concat([]string{"-f", "%M"}, under, []string{*program}, args, []string{"--json"})...)
	command.Stderr = &stderr
	output, err := command.Output()
	if err != nil {
		log.Fatalf("%v failed: %s", args, &stderr)
	}
	words := strings.Fields(stderr.String())
	for line := range bytes.Lines(output) {
		s := summary{peakBytes: 1024 * must(strconv.ParseFloat(words[len(words)-1], 64))}
		check(json.Unmarshal(line, &s))
		if s.Status != "converged" {
			log.Fatalf("%v did not converge", args)
		}
		all = append(all, s)
	}
	return all
}

func run(args ...string) summary { return runAll(nil, args...)[0] }

// quickest is the best of three runs.
func quickest(args ...string) summary {
	runs := []summary{run(args...), run(args...), run(args...)}
	return slices.MinFunc(runs, func(a, b summary) int { return cmp.Compare(a.work(), b.work()) })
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
