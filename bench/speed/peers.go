package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
)

const python = "/usr/bin/python3"

var solveMethods = [...]string{"rpADMMII", "rPDRQ"}

// A savedProblem is the arguments that name one.
type savedProblem struct{ costs, weights, alpha string }

func eachSavedProblem(scratch string, visit func(savedProblem)) {
	eachPhoto(*stride, func(photo, scribbles string) {
		alpha := fmt.Sprint(run("segment", photo, "--scribbles", scribbles, "-o", os.DevNull, "--save-problem", scratch).Alpha)
		visit(savedProblem{filepath.Join(scratch, "costs.npy"), filepath.Join(scratch, "weights.npy"), alpha})
	})
}

// solve times a cold solve.
func (p savedProblem) solve(method string) float64 {
	return least(3, func() float64 {
		return run("solve", "--costs", p.costs, "--weights", p.weights, "--alpha", p.alpha, "--method", method, "-o", os.DevNull).Seconds.Solve
	})
}

func againstGraphCut(scratch string) {
	var theirs []float64
	var ours, ratios [len(solveMethods)][]float64
	eachSavedProblem(scratch, func(p savedProblem) {
		cut := least(3, func() float64 { return peer(0, *graphcut, p.costs, p.weights, p.alpha) })
		theirs = append(theirs, cut)
		for k, method := range solveMethods {
			solve := p.solve(method)
			ours[k] = append(ours[k], solve)
			ratios[k] = append(ratios[k], cut/solve)
		}
	})
	for k, method := range solveMethods {
		fmt.Printf("%s, cold: %.1f ms against %.0f; %.1f times faster by median, %.1f at worst\n",
			method, 1e3*median(ours[k]), 1e3*median(theirs), median(ratios[k]), slices.Min(ratios[k]))
	}
}

func againstGrabCut(scratch string) {
	ours := least(3, func() float64 { return medianWork("two-label", scratch) })
	theirs := peer(2, python, filepath.Join(*bench, "peers.py"), "grabcut", setPath("two-label"), scratch) / 1e3
	fmt.Printf("costs and solve: %.1f ms against %.0f; %.0f times faster\n", 1e3*ours, 1e3*theirs, theirs/ours)
}

func againstForest(scratch string) {
	for _, set := range []string{"nuclei", "membranes"} {
		ours := medianWork(set, scratch, "--similar", "1")
		theirs := peer(3, python, filepath.Join(*bench, "science.py"), "run", "forest", setPath(set), scratch)
		fmt.Printf("%s: %.0f ms against %.0f; %.0f times faster\n", set, 1e3*ours, 1e3*theirs, theirs/ours)
	}
}
