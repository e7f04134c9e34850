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
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/klauspost/compress/gzip"

	"scribblecut/app/internal/tiff"
)

// nrrdTypes lists each number's names, the usual one first.
var nrrdTypes = map[number][]string{
	{'i', 1}: {"int8", "int8_t", "signed char"},
	{'u', 1}: {"uint8", "uint8_t", "uchar", "unsigned char"},
	{'i', 2}: {"int16", "int16_t", "short", "short int", "signed short", "signed short int"},
	{'u', 2}: {"uint16", "uint16_t", "ushort", "unsigned short", "unsigned short int"},
	{'i', 4}: {"int32", "int32_t", "int", "signed int"},
	{'u', 4}: {"uint32", "uint32_t", "uint", "unsigned int"},
	{'i', 8}: {"int64", "int64_t", "longlong", "long long", "long long int", "signed long long", "signed long long int"},
	{'u', 8}: {"uint64", "uint64_t", "ulonglong", "unsigned long long", "unsigned long long int"},
	{'f', 4}: {"float"},
	{'f', 8}: {"double"},
}

// nrrdSpaces has the signs that turn each anatomical space into ours.
var nrrdSpaces = map[string][3]float64{
	"right-anterior-superior": {1, 1, 1}, "left-anterior-superior": {-1, 1, 1}, "left-posterior-superior": {-1, -1, 1},
	"ras": {1, 1, 1}, "las": {-1, 1, 1}, "lps": {-1, -1, 1},
}

// IsNRRD goes by a file's start.
func IsNRRD(head []byte) bool { return bytes.HasPrefix(head, []byte("NRRD000")) }

// nrrdFields are a header's, by their names without spaces.
type nrrdFields map[string]string

// OpenNRRD reads the header of a file of some size.
func OpenNRRD(file io.Reader, size int64) (Stream, error) {
	data := bufio.NewReader(file)
	fields, err := readNRRDFields(data)
	if err != nil {
		return Stream{}, err
	}
	b := body{order: binary.LittleEndian, slope: 1}
	for n, names := range nrrdTypes {
		if slices.Contains(names, fields["type"]) {
			b.number = n
		}
	}
	if fields["endian"] == "big" {
		b.order = binary.BigEndian
	}
	packed := fields["encoding"] == "gzip" || fields["encoding"] == "gz"
	switch {
	case fields["datafile"] != "", cmp.Or(fields["byteskip"], "0") != "0", cmp.Or(fields["lineskip"], "0") != "0":
		return Stream{}, errors.New("its voxels do not follow its header, which is not supported; save it as one .nrrd file")
	case b.size == 0:
		return Stream{}, fmt.Errorf("NRRD data of the type %.20q are not supported", fields["type"])
	case !packed && fields["encoding"] != "raw":
		return Stream{}, fmt.Errorf("the NRRD encoding %.20q is not supported; save it as raw or gzip", fields["encoding"])
	}

	h, interleaved, err := fields.header()
	if err == nil {
		err = h.check(b.size, size, packed)
	}
	b.interleaved = interleaved
	if err != nil || !packed {
		return b.stream(h, data), err
	}
	unpacked, err := gzip.NewReader(data)
	if err != nil {
		return Stream{}, damage(err, "after its header")
	}
	return b.stream(h, unpacked), nil
}

func readNRRDFields(data *bufio.Reader) (nrrdFields, error) {
	fields := nrrdFields{}
	for {
		line, err := data.ReadString('\n')
		line = strings.ToLower(strings.TrimSpace(line))
		name, value, isField := strings.Cut(line, ": ")
		switch {
		case line == "" && err == nil, err != nil && fields["datafile"] != "":
			return fields, nil
		case err != nil:
			return nil, damage(err, "in its header")
		case isField && !strings.HasPrefix(name, "#"):
			fields[strings.ReplaceAll(name, " ", "")] = strings.TrimSpace(value)
		}
	}
}

var nrrdVector = regexp.MustCompile(`none|\([^)]*\)`)

// numbersIn gives NaN for what is no number.
func numbersIn(text string) (numbers []float64) {
	for _, word := range strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune("(), \t", r) }) {
		v, err := strconv.ParseFloat(word, 64)
		if err != nil {
			v = math.NaN()
		}
		numbers = append(numbers, v)
	}
	return numbers
}

func (f nrrdFields) header() (h Header, interleaved bool, err error) {
	sizes, directions, spacings := numbersIn(f["sizes"]), nrrdVector.FindAllString(f["spacedirections"], -1), numbersIn(f["spacings"])
	if len(sizes) < 2 || len(sizes) > 4 {
		return h, false, fmt.Errorf("it has %d axes, and a volume has three, or four with channels", len(sizes))
	}
	length := func(v float64) int { return int(min(max(v, -1), math.MaxInt32)) }

	// Of four axes, the first is the channels unless it is said to lie in space.
	h = Header{Size: [3]int{1, 1, 1}, Channels: 1}
	if len(sizes) == 4 {
		inSpace := strings.HasPrefix(f["spacedirections"], "(") ||
			strings.HasPrefix(f["kinds"], "domain") || strings.HasPrefix(f["kinds"], "space")
		h.Channels, interleaved = length(sizes[3]), !inSpace
		if interleaved {
			h.Channels, sizes = length(sizes[0]), sizes[1:]
		}
	}
	for axis, size := range sizes[:min(len(sizes), 3)] {
		h.Size[axis] = length(size)
	}
	directions = slices.DeleteFunc(directions, func(d string) bool { return d == "none" })
	spacings = slices.DeleteFunc(spacings, math.IsNaN)
	h.Geometry = f.geometry(directions, spacings)
	return h, interleaved, nil
}

func (f nrrdFields) geometry(directions []string, spacings []float64) (g Geometry) {
	for unit := range strings.SplitSeq(cmp.Or(f["spaceunits"], f["units"]), `"`) {
		g.Micrometres = cmp.Or(g.Micrometres, tiff.Micrometres(unit))
	}
	copy(g.Spacing[:], spacings)
	if len(directions) != 3 {
		return g
	}

	signs, anatomical := nrrdSpaces[f["space"]]
	var a Affine
	for column, text := range append(directions, f["spaceorigin"]) {
		for row, v := range numbersIn(text) {
			if row < len(a) {
				a[row][column] = v * cmp.Or(signs[row], 1)
			}
		}
	}
	if anatomical {
		return placed(a, cmp.Or(g.Micrometres, millimetre))
	}
	g.Spacing = a.lengths()
	return g
}

// WriteNRRD writes a volume of one channel, gzipped, in the space that 3D Slicer uses.
func (v *Volume) WriteNRRD(w io.Writer) error {
	n := v.narrowest()
	text := fmt.Sprintf("NRRD0004\ntype: %s\ndimension: 3\nsizes: %d %d %d\n", nrrdTypes[n][0], v.Size[0], v.Size[1], v.Size[2])
	text += "kinds: domain domain domain\nendian: little\nencoding: gzip\n"

	a, anatomical := v.Affine()
	unit, scale := "mm", v.Micrometres/millimetre
	if v.Micrometres == 1 || v.Micrometres == 0 {
		unit, scale = "um", 1
	}
	if anatomical {
		a = a.turned()
		text += "space: left-posterior-superior\n"
	} else {
		text += "space dimension: 3\n"
	}
	vector := func(k int) string {
		return fmt.Sprintf("(%.10g,%.10g,%.10g)", scale*a[0][k]+0, scale*a[1][k]+0, scale*a[2][k]+0)
	}
	text += fmt.Sprintf("space directions: %s %s %s\nspace origin: %s\n", vector(0), vector(1), vector(2), vector(3))
	if v.Micrometres > 0 {
		text += fmt.Sprintf("space units: %[1]q %[1]q %[1]q\n", unit)
	}

	if _, err := io.WriteString(w, text+"\n"); err != nil {
		return err
	}
	return Gzipped(w, func(w io.Writer) error { return v.writeBody(w, n) })
}
