package volume

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"github.com/suyashkumar/dicom/pkg/tag"
)

// siemensHeader is the private "CSA image header", which says how a mosaic is made up.
var siemensHeader = tag.Tag{Group: 0x0029, Element: 0x1010}

// siemensNumbers returns one of that header's fields. Each has a name of 64 bytes, 20 bytes that
// hold the count of its items, and then each item: 16 bytes that hold its length, and a text padded to 4.
func siemensNumbers(header []byte, name string) (numbers []float64) {
	const countAt, itemsAt, lengthAt, textAt = 76, 84, 4, 16
	at := bytes.Index(header, []byte(name+"\x00"))
	if !bytes.HasPrefix(header, []byte("SV10")) || at < 0 || len(header) < at+itemsAt {
		return nil
	}
	items := header[at+itemsAt:]
	for count := binary.LittleEndian.Uint32(header[at+countAt:]); count > 0 && len(items) >= textAt; count-- {
		length := int(min(binary.LittleEndian.Uint32(items[lengthAt:]), uint32(len(items)-textAt)))
		numbers = append(numbers, numbersIn(string(bytes.Trim(items[textAt:][:length], "\x00")))...)
		items = items[min(textAt+(length+3)&^3, len(items)):]
	}
	return numbers
}

// tiles divides a mosaic into its slices. Its position is that of a picture of its whole size, centred on the first of them.
func (s *slice) tiles(header []byte, gap float64) (tiles []*slice, err error) {
	count, normal := append(siemensNumbers(header, "NumberOfImagesInMosaic"), 0)[0], siemensNumbers(header, "SliceNormalVector")
	across := int(math.Ceil(math.Sqrt(count)))
	if !(count >= 1) || across > min(s.width, s.height) || len(normal) != 3 || s.position == nil || s.spacing == nil {
		return nil, errors.New("it is a Siemens mosaic that does not say how it is made up; " + convertAdvice)
	}
	size := [2]int{s.width / across, s.height / across}
	for k := range int(count) {
		tile := *s
		tile.corner, tile.size, tile.position = [2]int{k % across * size[0], k / across * size[1]}, size, slices.Clone(s.position)
		for axis := range tile.position {
			tile.position[axis] += s.orientation[axis]*s.spacing[1]*float64(s.width-size[0])/2 +
				s.orientation[3+axis]*s.spacing[0]*float64(s.height-size[1])/2 + normal[axis]*gap*float64(k)
		}
		tiles = append(tiles, &tile)
	}
	return tiles, nil
}
