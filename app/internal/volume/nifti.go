package volume

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/klauspost/compress/gzip"
)

// nifti1 and nifti2 are the two headers, as nifti1.h and nifti2.h lay them out.
type nifti1 struct {
	HeaderSize           int32
	_                    [36]byte
	Dim                  [8]int16
	_                    [14]byte
	Datatype, Bits, _    int16
	Pixdim               [8]float32
	Offset, Slope, Shift float32
	_                    [3]byte
	Units                uint8
	White, Black         float32
	_                    [120]byte
	QformCode, SformCode int16
	Quaternion, Origin   [3]float32
	Rows                 [3][4]float32
	_                    [16]byte
	Magic                [4]byte
}

type nifti2 struct {
	HeaderSize           int32
	Magic                [8]byte
	Datatype, Bits       int16
	Dim                  [8]int64
	_                    [24]byte
	Pixdim               [8]float64
	Offset               int64
	Slope, Shift         float64
	White, Black         float64
	_                    [136]byte
	QformCode, SformCode int32
	Quaternion, Origin   [3]float64
	Rows                 Affine
	_, Units             int32
	_                    [36]byte
}

const (
	nifti1Size, nifti2Size = 348, 540
	niftiRGB               = 128
	unitMask               = 7
	extensionFlags         = 4 // bytes after the header
)

var (
	niftiNumbers = map[int16]number{
		2: {'u', 1}, 4: {'i', 2}, 8: {'i', 4}, 16: {'f', 4}, 64: {'f', 8}, niftiRGB: {'u', 1},
		256: {'i', 1}, 512: {'u', 2}, 768: {'u', 4}, 1024: {'i', 8}, 1280: {'u', 8},
	}
	niftiUnits = map[int32]float64{1: 1e6, 2: millimetre, 3: 1}
)

// IsNIfTI takes anything that is gzipped for one, and leaves it to OpenNIfTI to say otherwise.
func IsNIfTI(head []byte) bool {
	has := func(at int, magic string) bool { return len(head) > at && bytes.HasPrefix(head[at:], []byte(magic)) }
	return isGzip(head) || has(344, "n+1\x00") || has(344, "ni1\x00") || has(4, "n+2\x00")
}

func isGzip(head []byte) bool { return bytes.HasPrefix(head, []byte("\x1f\x8b\x08")) }

// OpenNIfTI reads the header of a file of some size.
func OpenNIfTI(file io.Reader, size int64) (Stream, error) {
	data := bufio.NewReader(file)
	head, _ := data.Peek(3) // reading tells of a fault
	packed := isGzip(head)
	if packed {
		unpacked, err := gzip.NewReader(data)
		if err != nil {
			return Stream{}, damage(err, "in its header")
		}
		data = bufio.NewReader(unpacked)
	}
	n, order, err := readNIfTIHeader(data)
	if err != nil {
		return Stream{}, err
	}

	b := body{number: niftiNumbers[n.Datatype], order: order, slope: 1}
	if n.Slope != 0 && n.Slope*0 == 0 && n.Shift*0 == 0 {
		b.slope, b.shift = n.Slope, n.Shift
	}
	h := n.header()
	if n.Datatype == niftiRGB && h.Channels == 1 {
		h.Channels, b.interleaved = 3, true
	} else if b.size == 0 || n.Datatype == niftiRGB {
		return Stream{}, fmt.Errorf("NIfTI data of type %d are not supported; convert them to whole numbers or float32", n.Datatype)
	}
	if err := h.check(b.size, size, packed); err != nil {
		return Stream{}, err
	}

	between := max(n.Offset-int64(n.HeaderSize), extensionFlags)
	extensions, _ := data.Peek(int(min(between, int64(data.Size())))) // skipping them tells of a fault
	h.takeExtension(extensions)
	if _, err := io.CopyN(io.Discard, data, between); err != nil {
		return Stream{}, damage(err, "before its voxels")
	}
	return b.stream(h, data), nil
}

func readNIfTIHeader(data *bufio.Reader) (n nifti2, order binary.ByteOrder, err error) {
	head, err := data.Peek(nifti1Size)
	if err != nil {
		return n, nil, damage(err, "in its header")
	}
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		switch {
		case order.Uint32(head) == nifti2Size:
			if err := binary.Read(data, order, &n); err != nil {
				return n, nil, damage(err, "in its header")
			}
			return n, order, nil
		case order.Uint32(head) == nifti1Size && string(head[344:]) == "n+1\x00":
			var first nifti1
			err := binary.Read(data, order, &first)
			return first.widened(), order, err
		case order.Uint32(head) == nifti1Size:
			return n, nil, errors.New("this is the header of a NIfTI or Analyze pair, which is not supported; convert it to .nii")
		}
	}
	return n, nil, errors.New("this is no NIfTI file, or its header is damaged")
}

func (f nifti1) widened() nifti2 {
	n := nifti2{HeaderSize: f.HeaderSize, Datatype: f.Datatype, Offset: int64(f.Offset), Slope: float64(f.Slope), Shift: float64(f.Shift)}
	n.Black, n.White = float64(f.Black), float64(f.White)
	n.QformCode, n.SformCode, n.Units = int32(f.QformCode), int32(f.SformCode), int32(f.Units)
	for k := range f.Dim {
		n.Dim[k], n.Pixdim[k] = int64(f.Dim[k]), float64(f.Pixdim[k])
	}
	for k, row := range f.Rows {
		n.Quaternion[k], n.Origin[k] = float64(f.Quaternion[k]), float64(f.Origin[k])
		n.Rows[k] = [4]float64{float64(row[0]), float64(row[1]), float64(row[2]), float64(row[3])}
	}
	return n
}

// header takes every axis beyond the third for channels.
func (n nifti2) header() Header {
	h := Header{Size: [3]int{1, 1, 1}, Channels: 1}
	for axis := range int(min(max(n.Dim[0], 1), 7)) {
		length := int(min(max(n.Dim[1+axis], -1), math.MaxInt32))
		if axis < 3 {
			h.Size[axis] = length
		} else {
			h.Channels = min(h.Channels*length, math.MaxInt32)
		}
	}

	h.Micrometres, h.UnitAssumed = cmp.Or(niftiUnits[n.Units&unitMask], millimetre), niftiUnits[n.Units&unitMask] == 0
	if n.Black < n.White && (n.White-n.Black)*0 == 0 {
		h.Window = [2]float32{float32(n.Black), float32(n.White)}
	}
	h.Spacing = [3]float64{math.Abs(n.Pixdim[1]), math.Abs(n.Pixdim[2]), math.Abs(n.Pixdim[3])}
	sides := h.Spacing
	if n.Pixdim[0] < 0 {
		sides[2] = -sides[2]
	}
	qform := fromQuaternion(n.Quaternion, sides, n.Origin)
	if n.QformCode > 0 && qform.usable() {
		h.Qform, h.QformCode = qform, int16(n.QformCode)
	}
	if n.SformCode > 0 && n.Rows.usable() {
		h.Sform, h.SformCode, h.Spacing = n.Rows, int16(n.SformCode), n.Rows.lengths()
	}
	return h
}

// WriteNIfTI writes the values and the geometry, and nothing else of where they came from.
func (v *Volume) WriteNIfTI(w io.Writer) error { return v.writeNIfTI(w, make([]byte, extensionFlags)) }

func (v *Volume) writeNIfTI(w io.Writer, extensions []byte) error {
	if max(v.Size[0], v.Size[1], v.Size[2]) > math.MaxInt16 {
		return fmt.Errorf("a NIfTI file has at most %d voxels a side; use .nrrd", math.MaxInt16)
	}
	n := v.narrowest()
	f := nifti1{HeaderSize: nifti1Size, Slope: 1, Bits: int16(8 * n.size), Magic: [4]byte([]byte("n+1\x00"))}
	f.Offset, f.Black, f.White = float32(nifti1Size+len(extensions)), v.Window[0], v.Window[1]
	for datatype, other := range niftiNumbers {
		if other == n && datatype != niftiRGB {
			f.Datatype = datatype
		}
	}
	f.Dim = [8]int16{3, int16(v.Size[0]), int16(v.Size[1]), int16(v.Size[2]), int16(v.Channels), 1, 1, 1}
	if v.Channels > 1 {
		f.Dim[0] = 4
	}
	f.place(v.Geometry)

	header, _ := binary.Append(nil, binary.LittleEndian, f) // its size is fixed
	if _, err := w.Write(append(header, extensions...)); err != nil {
		return err
	}
	return v.writeBody(w, n)
}

func (f *nifti1) place(g Geometry) {
	// NIfTI names three units; any other becomes millimetres.
	scale := 1.0
	for code, micrometres := range niftiUnits {
		if micrometres == g.Micrometres {
			f.Units = uint8(code)
		}
	}
	if f.Units == 0 && g.Micrometres > 0 {
		f.Units, scale = 2, g.Micrometres/millimetre
	}

	if g.QformCode == 0 && g.SformCode > 0 && !g.Sform.rectangular() { // ITK opens a sheared volume only by its qform
		g.Qform, g.QformCode = g.Sform.upright(), g.SformCode
	}
	var quaternion [3]float64
	sides := g.Spacing
	if g.QformCode > 0 {
		quaternion, sides = g.Qform.quaternion()
	}
	f.QformCode, f.SformCode = g.QformCode, g.SformCode
	f.Pixdim = [8]float32{float32(math.Copysign(1, sides[2])), 1, 1, 1, 1, 1, 1, 1}
	for k, row := range g.Sform {
		f.Pixdim[1+k] = float32(cmp.Or(scale*math.Abs(sides[k]), 1))
		f.Quaternion[k], f.Origin[k] = float32(quaternion[k]), float32(scale*g.Qform[k][3])
		f.Rows[k] = [4]float32{float32(scale * row[0]), float32(scale * row[1]), float32(scale * row[2]), float32(scale * row[3])}
	}
}

// Gzipped packs what write writes.
func Gzipped(w io.Writer, write func(io.Writer) error) error {
	packer, _ := gzip.NewWriterLevel(w, gzip.BestSpeed) // the level is valid
	return errors.Join(write(packer), packer.Close())
}
