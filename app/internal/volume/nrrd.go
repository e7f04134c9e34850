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

// OpenNRRD reads the header of a file of some size. With allInSpace, any three axes are x, y and z, as earlier releases took them.
func OpenNRRD(file io.Reader, size int64, allInSpace bool) (Stream, error) {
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

	h, interleaved, err := fields.header(allInSpace)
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

// readNRRDFields puts the format's own fields in lower case. Other programs' key/value pairs stay as they are.
func readNRRDFields(data *bufio.Reader) (nrrdFields, error) {
	fields := nrrdFields{}
	for {
		line, err := data.ReadString('\n')
		line = strings.TrimSpace(line)
		name, value, isField := strings.Cut(strings.ToLower(line), ": ")
		key, text, isPair := strings.Cut(line, ":=")
		switch {
		case line == "" && err == nil, err != nil && fields["datafile"] != "":
			return fields, nil
		case err != nil:
			return nil, damage(err, "in its header")
		case strings.HasPrefix(line, "#"):
		case isPair && !strings.Contains(key, ": "):
			fields[":="+key] = text
		case isField:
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

// channelAxis returns the first or the last of so many axes if it does not lie in space, or else −1. Of four, one is taken not to.
func (f nrrdFields) channelAxis(axes int) int {
	kinds, directions := strings.Fields(f["kinds"]), nrrdVector.FindAllString(f["spacedirections"], -1)
	isChannel := func(axis int) bool {
		return axis < len(kinds) && !slices.Contains([]string{"domain", "space", "???", "none"}, kinds[axis]) ||
			axis < len(directions) && directions[axis] == "none"
	}
	switch {
	case axes == 2:
		return -1
	case isChannel(0):
		return 0
	case isChannel(axes - 1), axes == 4 && len(kinds)+len(directions) > 0:
		return axes - 1
	case axes == 4:
		return 0
	}
	return -1
}

func withoutAxis[T any](values []T, axis, axes int) []T {
	if axis < 0 || len(values) != axes {
		return values
	}
	return slices.Delete(values, axis, axis+1)
}

func (f nrrdFields) header(allInSpace bool) (h Header, interleaved bool, err error) {
	sizes := numbersIn(f["sizes"])
	if len(sizes) < 2 || len(sizes) > 4 {
		return h, false, fmt.Errorf("it has %d axes, and a volume has three, or four with channels", len(sizes))
	}
	length := func(v float64) int { return int(min(max(v, -1), math.MaxInt32)) }
	axes, channels := len(sizes), f.channelAxis(len(sizes))
	if allInSpace && axes == 3 {
		channels = -1
	}

	h = Header{Size: [3]int{1, 1, 1}, Channels: 1, Segments: f.segments()}
	if channels >= 0 {
		h.Channels = length(sizes[channels])
	}
	for axis, size := range withoutAxis(sizes, channels, axes) {
		h.Size[axis] = length(size)
	}
	directions := withoutAxis(nrrdVector.FindAllString(f["spacedirections"], -1), channels, axes)
	h.Geometry = f.geometry(directions, withoutAxis(numbersIn(f["spacings"]), channels, axes))
	return h, channels == 0, nil
}

func (f nrrdFields) geometry(directions []string, spacings []float64) (g Geometry) {
	for unit := range strings.SplitSeq(cmp.Or(f["spaceunits"], f["units"]), `"`) {
		g.Micrometres = cmp.Or(g.Micrometres, tiff.Micrometres(unit))
	}
	for axis, spacing := range spacings[:min(len(spacings), 3)] {
		if spacing*0 == 0 {
			g.Spacing[axis] = math.Abs(spacing)
		}
	}
	if len(directions) < 2 || len(directions) > 3 {
		return g
	}

	signs, anatomical := nrrdSpaces[strings.TrimSuffix(f["space"], "-time")]
	if !anatomical {
		signs = nrrdSpaces["lps"]
	}
	var a Affine
	for column, text := range append(append(directions, "")[:3], f["spaceorigin"]) {
		for row, v := range numbersIn(text) {
			if row < len(a) {
				a[row][column] = v * signs[row]
			}
		}
	}
	if len(directions) == 2 { // an image gets a third axis at right angles
		normal := Cross(a.column(0), a.column(1))
		for row, v := range normal {
			a[row][2] = v / math.Sqrt(Dot(normal, normal)) * a.lengths()[0]
		}
	}
	unit := g.Micrometres
	if anatomical {
		unit = cmp.Or(unit, millimetre) // as 3D Slicer and ITK write it, without naming it
	}
	g = placed(a, unit)
	g.Plain = !anatomical && g.SformCode > 0
	return g
}

// segments reads 3D Slicer's list. Before it had layers, each segment had a channel of its own.
func (f nrrdFields) segments() (all []Segment) {
	for k := 0; ; k++ {
		field := func(name string) string { return f[fmt.Sprintf(":=Segment%d_%s", k, name)] }
		if field("ID")+field("Name") == "" {
			return all
		}
		s := Segment{Name: cmp.Or(field("Name"), field("ID"))}
		s.Layer, _ = strconv.Atoi(cmp.Or(field("Layer"), strconv.Itoa(k))) // what is no number is the first
		s.Value, _ = strconv.Atoi(cmp.Or(field("LabelValue"), "1"))
		copy(s.Colour[:], numbersIn(field("Color")))
		all = append(all, s)
	}
}

func (v *Volume) segmentFields() (text string) {
	for k, s := range v.Segments {
		for _, field := range [][2]string{
			{"ID", fmt.Sprint("Segment_", s.Value)}, {"Name", strings.Join(strings.Fields(s.Name), " ")},
			{"Color", fmt.Sprintf("%.6g %.6g %.6g", s.Colour[0], s.Colour[1], s.Colour[2])},
			{"LabelValue", strconv.Itoa(s.Value)}, {"Layer", "0"},
			{"Extent", fmt.Sprintf("0 %d 0 %d 0 %d", v.Size[0]-1, v.Size[1]-1, v.Size[2]-1)},
		} {
			text += fmt.Sprintf("Segment%d_%s:=%s\n", k, field[0], field[1])
		}
	}
	return text
}

// WriteNRRD writes a volume of one channel, gzipped, in the space that 3D Slicer uses.
func (v *Volume) WriteNRRD(w io.Writer) error {
	n := v.narrowest()
	text := fmt.Sprintf("NRRD0004\ntype: %s\ndimension: 3\nsizes: %d %d %d\n", nrrdTypes[n][0], v.Size[0], v.Size[1], v.Size[2])
	text += "kinds: domain domain domain\nendian: little\nencoding: gzip\n"

	a := v.World()
	unit, scale := "mm", v.Micrometres/millimetre
	if v.Micrometres == 1 || v.Micrometres == 0 {
		unit, scale = "um", 1
	}
	if v.Anatomical() {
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

	if _, err := io.WriteString(w, text+v.segmentFields()+"\n"); err != nil {
		return err
	}
	return Gzipped(w, func(w io.Writer) error { return v.writeBody(w, n) })
}
