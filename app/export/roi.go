package export

import (
	"archive/zip"
	"context"
	"encoding/binary"
	"fmt"
	"image"
	"io"
	"math"

	"scribblecut/app/document"
	"scribblecut/app/internal/shapes"
	"scribblecut/app/segment"
)

// roiHeader starts a .roi file, as ImageJ's RoiDecoder lays it out.
type roiHeader struct {
	Magic                    [4]byte
	Version                  uint16
	Kind, _                  uint8
	Top, Left, Bottom, Right uint16
	Points                   uint16
	_                        [18]byte
	ShapeNumbers             uint32
	_                        [24]byte
}

// The kinds of ROI. A composite one is a rectangle with numbers after it.
const roiRectangle, roiTraced = 1, 8

// writeROIs writes a zip for the ROI Manager. Outlines follow the pixels' edges, so ImageJ measures the same pixels.
func writeROIs(_ context.Context, w io.Writer, r *segment.Result, _ Options) error {
	const largestSide = 60_000
	if max(r.Source.Width, r.Source.Height) > largestSide {
		return fmt.Errorf("ImageJ's ROIs reach to %d pixels; use the format instances", largestSide)
	}
	archive := zip.NewWriter(w)
	for k, o := range r.Instances() {
		if o.Area == 0 {
			continue
		}
		entry, err := archive.Create(fmt.Sprintf("%04d.roi", k+1))
		if err != nil {
			return err
		}
		if _, err := entry.Write(roiOf(o)); err != nil {
			return err
		}
	}
	return archive.Close()
}

func roiOf(o *document.Object) []byte {
	const version = 218
	b, rings := o.Bounds, shapes.Corners(o.Region)
	header := roiHeader{Magic: [4]byte([]byte("Iout")), Version: version, Kind: roiRectangle}
	header.Top, header.Left, header.Bottom, header.Right = uint16(b.Min.Y), uint16(b.Min.X), uint16(b.Max.Y), uint16(b.Max.X)

	var body []byte
	if len(rings) == 1 && len(rings[0]) <= math.MaxInt16 && max(b.Dx(), b.Dy()) <= math.MaxInt16 {
		header.Kind, header.Points = roiTraced, uint16(len(rings[0]))
		body = tracedBody(rings[0], b.Min)
	} else {
		body = compositeBody(rings)
		header.ShapeNumbers = uint32(len(body) / 4)
	}
	file, _ := binary.Append(nil, binary.BigEndian, header) // its size is fixed
	return append(file, body...)
}

// tracedBody is every x and then every y, from the corner of the bounds.
func tracedBody(ring []image.Point, corner image.Point) []byte {
	var xs, ys []byte
	for _, p := range ring {
		xs = binary.BigEndian.AppendUint16(xs, uint16(p.X-corner.X))
		ys = binary.BigEndian.AppendUint16(ys, uint16(p.Y-corner.Y))
	}
	return append(xs, ys...)
}

// compositeBody is a path of Java's, as floats.
func compositeBody(rings [][]image.Point) (body []byte) {
	const moveTo, lineTo, closePath = 0, 1, 4
	put := func(numbers ...int) {
		for _, n := range numbers {
			body = binary.BigEndian.AppendUint32(body, math.Float32bits(float32(n)))
		}
	}
	for _, ring := range rings {
		put(moveTo, ring[0].X, ring[0].Y)
		for _, p := range ring[1:] {
			put(lineTo, p.X, p.Y)
		}
		put(closePath)
	}
	return body
}
