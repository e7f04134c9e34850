// Package npy reads and writes NumPy's .npy files of floating-point arrays.
package npy

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"scribblecut/internal/plane"
	"scribblecut/internal/safefile"
)

const (
	// Magic starts every file.
	Magic = "\x93NUMPY"

	leastLength = 12 // the magic, the version and the header's length
)

// An Array holds its values in C order.
type Array struct {
	Shape  []int
	Values []float32
}

var (
	descrPattern = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([^'"]*)['"]`)
	orderPattern = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapePattern = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^)]*)\)`)
)

type header struct {
	shape   []int
	order   binary.ByteOrder
	kind    string // such as "f4"
	size    int
	fortran bool
}

// ReadFile decodes a file, and refuses one of another kind before it is read whole.
func ReadFile(path string) (Array, error) {
	return safefile.Open(path, func(content safefile.Content) (Array, error) { return read(content, Decode) })
}

var allKinds = strings.Fields("f2 f4 f8 b1 u1 u2 u4 u8 i1 i2 i4 i8")

// ReadShape reads only the header.
func ReadShape(content safefile.Content) ([]int, error) {
	const longestHeader = 1 << 17
	text, _, err := split(safefile.Head(content, longestHeader))
	if err != nil {
		return nil, err
	}
	h, err := parseHeader(text, allKinds)
	return h.shape, err
}

// ReadNumbers also takes half floats, whole numbers and booleans.
func ReadNumbers(content safefile.Content) (Array, error) {
	return read(content, func(data []byte) (Array, error) {
		return decode(data, allKinds)
	})
}

func read(content safefile.Content, decode func([]byte) (Array, error)) (Array, error) {
	if err := checkHead(safefile.Head(content, leastLength)); err != nil {
		return Array{}, err
	}
	data, err := safefile.All(content)
	if err != nil {
		return Array{}, err
	}
	return decode(data)
}

// Decode reads a float32 or float64 array in C or Fortran order and either byte order.
func Decode(data []byte) (Array, error) { return decode(data, []string{"f4", "f8"}) }

func decode(data []byte, kinds []string) (Array, error) {
	text, body, err := split(data)
	if err != nil {
		return Array{}, err
	}
	h, err := parseHeader(text, kinds)
	if err != nil {
		return Array{}, err
	}
	count := 1
	for _, n := range h.shape {
		if n > len(body)/h.size/count {
			return Array{}, fmt.Errorf("the file is cut short: it has %d bytes of data, too few for the shape %v", len(body), h.shape)
		}
		count *= n
	}
	if count*h.size > len(body) {
		return Array{}, errors.New("the file is cut short: it has no data")
	}
	values := plane.New(count)
	if h.kind == "f4" && h.order == binary.LittleEndian { // the usual kind, and worth its own loop
		for i := range values {
			values[i] = math.Float32frombits(binary.LittleEndian.Uint32(body[4*i:]))
		}
	} else {
		for i := range values {
			values[i] = h.number(body[h.size*i:][:h.size])
		}
	}
	if h.fortran {
		values = fromFortran(values, h.shape)
	}
	return Array{h.shape, values}, nil
}

func (h header) number(data []byte) float32 {
	var bits uint64
	for k, b := range data {
		if h.order == binary.LittleEndian {
			bits |= uint64(b) << (8 * k)
		} else {
			bits = bits<<8 | uint64(b)
		}
	}
	unused := 64 - 8*h.size
	switch {
	case h.kind == "f8":
		return float32(math.Float64frombits(bits))
	case h.kind == "f4":
		return math.Float32frombits(uint32(bits))
	case h.kind == "f2":
		return plane.Half(uint16(bits))
	case h.kind[0] == 'i':
		return float32(int64(bits<<unused) >> unused)
	}
	return float32(bits)
}

func checkHead(head []byte) error {
	switch {
	case bytes.HasPrefix(head, []byte("PK")):
		return errors.New("this is a .npz archive; save the array with numpy.save")
	case len(head) < leastLength || !bytes.HasPrefix(head, []byte(Magic)):
		return errors.New("not a .npy file")
	case head[6] < 1 || head[6] > 3:
		return fmt.Errorf("version %d of the .npy format is not supported", head[6])
	}
	return nil
}

func split(data []byte) (text string, body []byte, err error) {
	if err := checkHead(data); err != nil {
		return "", nil, err
	}
	start, length := 10, int(binary.LittleEndian.Uint16(data[8:]))
	if data[6] > 1 {
		start, length = 12, int(binary.LittleEndian.Uint32(data[8:]))
	}
	if length < 0 || length > len(data)-start {
		return "", nil, errors.New("the file is cut short in its header")
	}
	return string(data[start : start+length]), data[start+length:], nil
}

func parseHeader(text string, kinds []string) (header, error) {
	descr, order, shape := descrPattern.FindStringSubmatch(text), orderPattern.FindStringSubmatch(text), shapePattern.FindStringSubmatch(text)
	if descr == nil || order == nil || shape == nil {
		return header{}, errors.New("the header is damaged, or describes a structured array")
	}
	h := header{order: binary.LittleEndian, fortran: order[1] == "True"}
	if strings.HasPrefix(descr[1], ">") {
		h.order = binary.BigEndian
	}
	h.kind = strings.TrimLeft(descr[1], "<>=|")
	if !slices.Contains(kinds, h.kind) {
		return header{}, fmt.Errorf("the data type is %q; convert the array to float32 or float64", descr[1])
	}
	h.size = int(h.kind[1] - '0')
	for _, word := range strings.Fields(strings.ReplaceAll(shape[1], ",", " ")) {
		n, err := strconv.Atoi(strings.TrimSuffix(word, "L"))
		if err != nil || n < 1 || len(h.shape) == 32 {
			return header{}, fmt.Errorf("the shape (%s) is empty or not valid", shape[1])
		}
		h.shape = append(h.shape, n)
	}
	return h, nil
}

func fromFortran(values []float32, shape []int) []float32 {
	out := make([]float32, len(values))
	for i, v := range values {
		to := 0
		for _, n := range shape {
			to, i = to*n+i%n, i/n
		}
		out[to] = v
	}
	return out
}

// Header is all that comes before little-endian values of a kind such as "f4", in C order.
func Header(kind string, shape []int) []byte {
	lengths := ""
	for _, n := range shape {
		lengths += fmt.Sprintf("%d, ", n)
	}
	text := fmt.Sprintf("{'descr': '<%s', 'fortran_order': False, 'shape': (%s), }", kind, strings.TrimSpace(lengths))
	text += strings.Repeat(" ", 63-(len(text)+10)%64) + "\n"
	return append(binary.LittleEndian.AppendUint16([]byte(Magic+"\x01\x00"), uint16(len(text))), text...)
}

// Encode writes the array as little-endian float32 in C order.
func Encode(w io.Writer, a Array) error {
	out := bufio.NewWriterSize(w, 1<<16) // keeps its first error for Flush
	_, _ = out.Write(Header("f4", a.Shape))
	var word [4]byte
	for _, v := range a.Values {
		binary.LittleEndian.PutUint32(word[:], math.Float32bits(v))
		_, _ = out.Write(word[:])
	}
	return out.Flush()
}
