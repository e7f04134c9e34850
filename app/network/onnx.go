//go:build cgo

package network

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"os"
	"runtime"
	"slices"
	"strings"

	ort "github.com/yalue/onnxruntime_go"

	"scribblecut/internal/safefile"
)

// A loadedModel is a session of the runtime.
type loadedModel struct {
	session *ort.DynamicAdvancedSession
	size    image.Point // of its input; zero if it takes any
}

func loadModel(path string, threads int) (*loadedModel, error) {
	if _, err := os.Stat(path); err != nil {
		return nil, safefile.Named(path, err)
	}
	if err := startRuntime(); err != nil {
		return nil, err
	}
	options, err := ort.NewSessionOptions()
	if err != nil {
		return nil, err
	}
	defer func() { _ = options.Destroy() }()

	m, err := openSession(path, threads, options)
	return m, safefile.Named(path, err)
}

func openSession(path string, threads int, options *ort.SessionOptions) (*loadedModel, error) {
	// Reading the shapes takes a session of its own, which need not be quick to run.
	if err := options.SetGraphOptimizationLevel(ort.GraphOptimizationLevelDisableAll); err != nil {
		return nil, err
	}
	inputs, outputs, err := ort.GetInputOutputInfoWithOptions(path, options)
	if err != nil {
		return nil, fmt.Errorf("it is damaged, or no ONNX model (%s)", lastClause(err))
	}
	size, err := inputSize(inputs, outputs)
	if err != nil {
		return nil, err
	}

	err = errors.Join(
		options.SetGraphOptimizationLevel(ort.GraphOptimizationLevelEnableAll),
		options.SetIntraOpNumThreads(cmp.Or(threads, runtime.GOMAXPROCS(0))),  // the runtime would count only physical cores
		options.AddSessionConfigEntry("session.intra_op.allow_spinning", "0"), // the solver needs the cores too
		options.SetCpuMemArena(true),                                          // or every layer's output is new memory, a page fault at a time
		options.SetMemPattern(false),                                          // or the second run takes as much again
	)
	if err != nil {
		return nil, err
	}
	session, err := ort.NewDynamicAdvancedSession(path, []string{inputs[0].Name}, []string{outputs[0].Name}, options)
	if err != nil {
		return nil, fmt.Errorf("the runtime cannot run it (%s)", lastClause(err))
	}
	return &loadedModel{session, size}, nil
}

// lastClause leaves out the runtime's codes and the places in its source.
func lastClause(err error) string {
	text := strings.Join(strings.Fields(err.Error()), " ")
	return strings.Trim(text[strings.LastIndex(text, ":")+1:], " .")
}

func inputSize(inputs, outputs []ort.InputOutputInfo) (image.Point, error) {
	const wanted = "it must take one float32 image of the shape 1×3×height×width and give a map, as ISNet and U²-Net do"
	const largestSide = 4096
	if len(inputs) != 1 || len(outputs) == 0 {
		return image.Point{}, fmt.Errorf("it has %d inputs; %s", len(inputs), wanted)
	}
	shape := inputs[0].Dimensions
	isImage := len(shape) == 4 && shape[0] <= 1 && (shape[1] == 3 || shape[1] < 0) && slices.Max(shape) <= largestSide
	if !isImage || inputs[0].DataType != ort.TensorElementDataTypeFloat {
		kind := strings.ToLower(strings.TrimPrefix(inputs[0].DataType.String(), "ONNX_TENSOR_ELEMENT_DATA_TYPE_"))
		return image.Point{}, fmt.Errorf("its input is %s of the shape %v; %s", kind, shape, wanted)
	}
	if min(shape[2], shape[3]) <= 0 {
		return image.Point{}, nil
	}
	return image.Pt(int(shape[3]), int(shape[2])), nil
}

func (m *loadedModel) close() { _ = m.session.Destroy() }

// run returns the first output and its size.
func (m *loadedModel) run(ctx context.Context, planes []float32, size image.Point) ([]float32, image.Point, error) {
	input, err := ort.NewTensor(ort.NewShape(1, 3, int64(size.Y), int64(size.X)), planes)
	if err != nil {
		return nil, size, err
	}
	defer func() { _ = input.Destroy() }()
	outputs := []ort.Value{nil}
	if err := m.runUntil(ctx, input, outputs); err != nil {
		return nil, size, fmt.Errorf("it failed to run (%s)", lastClause(err))
	}
	defer func() { _ = outputs[0].Destroy() }()

	shape := outputs[0].GetShape()
	tensor, isFloat := outputs[0].(*ort.Tensor[float32])
	if isFloat && len(shape) >= 3 {
		size = image.Pt(int(shape[len(shape)-1]), int(shape[len(shape)-2]))
	}
	if !isFloat || len(shape) < 3 || len(tensor.GetData()) != size.X*size.Y || size.X*size.Y == 0 {
		return nil, size, fmt.Errorf("its output has the shape %v; it must be one float32 map, as of ISNet and U²-Net", shape)
	}
	return slices.Clone(tensor.GetData()), size, nil
}

func (m *loadedModel) runUntil(ctx context.Context, input ort.Value, outputs []ort.Value) error {
	options, err := ort.NewRunOptions()
	if err != nil {
		return err
	}
	terminated := make(chan struct{})
	stop := context.AfterFunc(ctx, func() {
		_ = options.Terminate() // at worst the run goes on to its end
		close(terminated)
	})
	err = m.session.RunWithOptions([]ort.Value{input}, outputs, options)
	if !stop() {
		<-terminated
	}
	return errors.Join(err, options.Destroy())
}
