//go:build !cgo

package network

import (
	"context"
	"image"
)

const canRun = false

type loadedModel struct{ size image.Point }

func loadModel(string, int) (*loadedModel, error) { return nil, errNoCgo }

func (*loadedModel) close() {}

func (*loadedModel) run(context.Context, []float32, image.Point) ([]float32, image.Point, error) {
	return nil, image.Point{}, errNoCgo
}

// HasRuntime reports whether ONNX Runtime can be used.
func HasRuntime() bool { return false }
