package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"scribblecut/app/imageio"
	"scribblecut/app/internal/limits"
	"scribblecut/internal/npy"
	"scribblecut/internal/safefile"
	"scribblecut/solver"
)

// arrayFiles names the .npy files of a problem.
type arrayFiles struct {
	costs, weights string
	scale          *imageio.Scale
}

func (o *options) withArrays() *arrayFiles {
	files := &arrayFiles{scale: &o.scale}
	o.flags.StringVar(&files.costs, "costs", "", ".npy `file` of shape (labels, height, width), or (labels, depth, height, width)")
	o.flags.StringVar(&files.weights, "weights", "", ".npy `file` of edge weights, of the shape of one label's costs (default all 1)")
	return files
}

// shapeOf is that of a problem's costs.
func shapeOf(p solver.Volume) []int {
	if p.Depth == 0 {
		return []int{p.Labels, p.Height, p.Width}
	}
	return []int{p.Labels, p.Depth, p.Height, p.Width}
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

func (f *arrayFiles) read(params solver.Params) (p solver.Volume, err error) {
	costs, err := npy.ReadFile(f.costs)
	if err != nil {
		return p, err
	}
	shape := costs.Shape
	if len(shape) < 3 || len(shape) > 4 || shape[0] < 2 || shape[0] > solver.MaxLabels {
		const complaint = "%s: the shape is %v; costs need (labels, height, width) or (labels, depth, height, width), with 2 to %d labels"
		return p, fmt.Errorf(complaint, f.costs, shape, solver.MaxLabels)
	}
	p.Problem = solver.Problem{Labels: shape[0], Height: shape[len(shape)-2], Width: shape[len(shape)-1], Costs: costs.Values}
	if len(shape) == 4 {
		p.Depth, p.Spacing = shape[1], f.scale.Size
	} else if f.scale.Size[0] != f.scale.Size[1] {
		return p, fmt.Errorf("%s: --spacing is for volumes; give these costs a depth of 1", f.costs)
	}
	if err := limits.CheckProblem(p, params); err != nil {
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

func saveProblem(ctx context.Context, folder string, p solver.Volume, sources *safefile.Sources) error {
	costsPath, weightsPath := filepath.Join(folder, "costs.npy"), filepath.Join(folder, "weights.npy")
	if err := cmp.Or(sources.Spare(costsPath), sources.Spare(weightsPath)); err != nil {
		return err
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return safefile.Named(folder, err)
	}

	if p.Weights == nil {
		p.Weights = slices.Repeat([]float32{1}, len(p.Costs)/p.Labels)
	}
	if err := writeArray(ctx, costsPath, p.Costs, shapeOf(p)...); err != nil {
		return err
	}
	return writeArray(ctx, weightsPath, p.Weights, shapeOf(p)[1:]...)
}
