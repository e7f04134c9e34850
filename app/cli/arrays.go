package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"scribblecut/app/internal/limits"
	"scribblecut/internal/npy"
	"scribblecut/internal/safefile"
	"scribblecut/solver"
)

// arrayFiles names the .npy files of a problem.
type arrayFiles struct{ costs, weights string }

func (o *options) withArrays() *arrayFiles {
	files := new(arrayFiles)
	o.flags.StringVar(&files.costs, "costs", "", ".npy `file` of shape (labels, height, width)")
	o.flags.StringVar(&files.weights, "weights", "", ".npy `file` of edge weights, of shape (height, width) (default all 1)")
	return files
}

func (f *arrayFiles) String() string {
	if f.weights == "" {
		return f.costs
	}
	return f.costs + " with " + f.weights
}

func writeArray(ctx context.Context, path string, values []float32, shape ...int) error {
	return safefile.Write(ctx, path, func(w io.Writer) error { return npy.Encode(w, npy.Array{Shape: shape, Values: values}) })
}

func (f *arrayFiles) read(params solver.Params) (p solver.Problem, err error) {
	costs, err := npy.ReadFile(f.costs)
	if err != nil {
		return p, err
	}
	shape := costs.Shape
	if len(shape) != 3 || shape[0] < 2 || shape[0] > solver.MaxLabels {
		return p, fmt.Errorf("%s: the shape is %v; costs need (labels, height, width), with 2 to %d labels", f.costs, shape, solver.MaxLabels)
	}
	p = solver.Problem{Labels: shape[0], Height: shape[1], Width: shape[2], Costs: costs.Values}
	if err := limits.Check(p.Width, p.Height, p.Labels, params); err != nil {
		return p, safefile.Named(f.costs, err)
	}
	if f.weights == "" {
		return p, nil
	}

	weights, err := npy.ReadFile(f.weights)
	if err == nil && !slices.Equal(weights.Shape, shape[1:]) {
		err = fmt.Errorf("%s: the shape is %v, but the costs need weights of %v", f.weights, weights.Shape, shape[1:])
	}
	p.Weights = weights.Values
	return p, err
}

func saveProblem(ctx context.Context, folder string, p solver.Problem, sources *safefile.Sources) error {
	costsPath, weightsPath := filepath.Join(folder, "costs.npy"), filepath.Join(folder, "weights.npy")
	if err := cmp.Or(sources.Spare(costsPath), sources.Spare(weightsPath)); err != nil {
		return err
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return safefile.Named(folder, err)
	}

	if p.Weights == nil {
		p.Weights = slices.Repeat([]float32{1}, p.Width*p.Height)
	}
	if err := writeArray(ctx, costsPath, p.Costs, p.Labels, p.Height, p.Width); err != nil {
		return err
	}
	return writeArray(ctx, weightsPath, p.Weights, p.Height, p.Width)
}
