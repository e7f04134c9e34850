package tiff

import (
	"cmp"
	"image/color"
	"math"
	"strconv"
	"strings"
)

func imageJStack(description string, pages []Page) Stack {
	fields := map[string]string{}
	for line := range strings.Lines(description) {
		name, value, _ := strings.Cut(strings.TrimSpace(line), "=")
		fields[name] = value
	}
	count := func(name string) int {
		n, _ := strconv.Atoi(fields[name]) // one that is missing is 1
		return max(n, 1)
	}

	first := pages[0]
	s := Stack{Described: true, Colours: first.imageJColours()}
	spacing, _ := strconv.ParseFloat(cmp.Or(fields["spacing"], "1"), 64)
	sizes := [3]float64{1 / first.fraction(tagXResolution), 1 / first.fraction(tagYResolution), math.Abs(spacing)}
	for k, unit := range [3]string{"unit", "yunit", "zunit"} {
		s.Micrometres[k] = sizes[k] * Micrometres(cmp.Or(fields[unit], fields["unit"]))
	}

	s.Calibration, s.Doubt = imageJCalibration(fields, first)
	if len(pages) == 1 {
		pages = first.withFollowers(count("images"))
	}
	a := axes{count("channels"), count("slices"), count("frames")}
	if a.within(len(pages)) && a.c*a.z*a.t == len(pages) {
		s.Slices = a.z
		s.Places = a.places(func(at axes) Page { return pages[(at.t*a.z+at.z)*a.c+at.c] })
	}
	return s
}

// imageJCalibration reads the functions 0 to 3, which are polynomials. ImageJ shifts signed values by 32768, and its function undoes that.
func imageJCalibration(fields map[string]string, page Page) (coefficients []float64, doubt string) {
	const signed, lastPolynomial, none = 2, 3, 20
	function, err := strconv.Atoi(fields["cf"])
	switch {
	case err != nil || function == none:
		return nil, ""
	case function < 0 || function > lastPolynomial:
		return nil, "its values have an ImageJ calibration that is no polynomial, so they are measured as they are stored"
	}
	for k := range function + 2 {
		c, _ := strconv.ParseFloat(fields["c"+strconv.Itoa(k)], 64) // one that is missing is 0
		coefficients = append(coefficients, c)
	}
	if function == 0 && page.first(tagSampleFormat, 1) == signed && page.first(tagBits, 0) == 16 {
		coefficients[0] += coefficients[1] * (1 << 15)
	}
	return coefficients, ""
}

// withFollowers returns the pages of a stack beyond 4 GB, for which ImageJ writes one directory and then only pixels.
func (p Page) withFollowers(count int) []Page {
	l, err := p.layout()
	if err != nil || l.compression != uncompressed {
		return []Page{p}
	}
	size := uint64(l.rowBytes() * l.height * l.planes)
	if uint64(count) > uint64(len(p.data))/size {
		return []Page{p}
	}
	pages := make([]Page, count)
	for k := range pages {
		pages[k] = p
		pages[k].shift = uint64(k) * size
	}
	return pages
}

// imageJColours returns the last colour of each channel's lookup table. ImageJ's
// private field has a header, which lists kinds and their counts, and then each entry.
func (p Page) imageJColours() (colours []color.NRGBA) {
	const magic, lookupTables, tableSize = 0x494a494a, 0x6c757473, 256
	data, _ := p.field(tagImageJData)
	var parts [][]byte
	for _, length := range p.numbers(tagImageJLengths) {
		if length > uint64(len(data)) {
			return nil
		}
		parts, data = append(parts, data[:length]), data[length:]
	}
	if len(parts) == 0 || len(parts[0]) < 4 || p.order.Uint32(parts[0]) != magic {
		return nil
	}

	header, parts := parts[0][4:], parts[1:]
	for ; len(header) >= 8; header = header[8:] {
		count := min(uint64(p.order.Uint32(header[4:])), uint64(len(parts)))
		for _, table := range parts[:count] {
			if p.order.Uint32(header) == lookupTables && len(table) == 3*tableSize {
				colours = append(colours, color.NRGBA{table[tableSize-1], table[2*tableSize-1], table[3*tableSize-1], 255})
			}
		}
		parts = parts[count:]
	}
	return colours
}
