package main

import (
	"context"
	"fmt"
	"math"
	"os"

	"scribblecut/solver"
)

func waves(width, height, labels int) solver.Problem {
	p := solver.Problem{Width: width, Height: height, Labels: labels}
	for l := range labels {
		for i := range width * height {
			p.Costs = append(p.Costs, float32(0.1+0.1*math.Sin(float64(i%width)/float64(23+l))*math.Cos(float64(i/width)/float64(41-l))))
		}
	}
	return p
}

// perPixel is the time of a plain iteration in nanoseconds a pixel, with the
// gap tests that go with it, or NaN if the processor lacks the kernel.
func perPixel(p solver.Problem, method solver.Method, kernel string, threads int) float64 {
	const iterations = 20
	defer os.Setenv("SCRIBBLECUT_KERNEL", os.Getenv("SCRIBBLECUT_KERNEL"))
	check(os.Setenv("SCRIBBLECUT_KERNEL", kernel))
	s, err := solver.New(p, solver.Params{Method: method, Plain: true, Tol: solver.NoTol, Threads: threads})
	if err != nil {
		return math.NaN()
	}
	pixels, step := p.Width*p.Height, func() { s.Step(context.Background(), iterations) }
	step()
	tries := 3
	if kernel != "generic" && pixels < 2_000_000 {
		tries = 15
	}
	return 1e9 * least(tries, func() float64 { return timed(step) }) / float64(iterations*pixels)
}

// copyPerPixel times a copy that moves as many bytes as an iteration would if
// it read each of its planes once, and wrote each that it changes once.
func copyPerPixel(p solver.Problem, method solver.Method) float64 {
	fields, constant := p.Labels, p.Labels+1
	if p.Labels == 2 {
		fields = 1
	}
	changed := 5*fields + 1
	if method == solver.RPDRQ {
		changed += 3 * fields
	}
	pixels := p.Width * p.Height
	from, to := make([]float32, (2*changed+constant)*pixels/2), make([]float32, (2*changed+constant)*pixels/2)
	for i := range from {
		from[i] = 1 // or the pages would all be the one page of zeros
	}
	return 1e9 * least(5, func() float64 { return timed(func() { copy(to, from) }) }) / float64(pixels)
}

func kernels(string) {
	fmt.Println("ns a pixel and iteration, one thread")
	fmt.Printf("%-10s %-9s %6s %8s %8s %8s %8s %8s %7s\n", "size", "method", "labels", "generic", "avx2", "avx512", "neon", "copy", "gain")
	row := func(p solver.Problem, method solver.Method) {
		fmt.Printf("%-10s %-9v %6d", fmt.Sprint(p.Width, "×", p.Height), method, p.Labels)
		generic := perPixel(p, method, "generic", 1)
		fmt.Printf(" %8.2f", generic)
		fastest := generic
		for _, kernel := range []string{"avx2", "avx512", "neon"} {
			ns := perPixel(p, method, kernel, 1)
			if math.IsNaN(ns) {
				fmt.Printf(" %8s", "–")
			} else {
				fastest = min(fastest, ns)
				fmt.Printf(" %8.2f", ns)
			}
		}
		fmt.Printf(" %8.2f %6.1f×\n", copyPerPixel(p, method), generic/fastest)
	}
	for _, labels := range []int{2, 4} {
		for _, method := range []solver.Method{solver.RPADMM2, solver.RPDRQ, solver.PADMMTY, solver.ALG1} {
			row(waves(640, 480, labels), method)
		}
	}
	row(waves(4000, 3000, 2), solver.RPADMM2)
}

func scaling(string) {
	for _, labels := range []int{2, 4} {
		p := waves(640, 480, labels)
		fmt.Printf("rPDRQ against rpADMMII with %d labels: %.2f times the time\n",
			labels, perPixel(p, solver.RPDRQ, "", 1)/perPixel(p, solver.RPADMM2, "", 1))
	}
	for _, method := range []solver.Method{solver.RPADMM2, solver.RPDRQ} {
		eight, four := perPixel(waves(640, 480, 8), method, "", 0), perPixel(waves(640, 480, 4), method, "", 0)
		fmt.Printf("%v, 8 labels against 4: %.2f times the time\n", method, eight/four)
		p := waves(1000, 1000, 2)
		fmt.Printf("%v, two threads against one at 1 MP: %.2f times as fast\n",
			method, perPixel(p, method, "", 1)/perPixel(p, method, "", 2))
	}
}
