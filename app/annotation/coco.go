package annotation

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"slices"

	"github.com/paulmach/orb"

	"scribblecut/app/document"
	"scribblecut/app/internal/shapes"
	"scribblecut/internal/jsontext"
	"scribblecut/internal/ndimage"
)

// An id is a number or a text, as written.
type id string

func (i *id) UnmarshalJSON(data []byte) error {
	*i = id(bytes.Trim(data, `"`))
	return nil
}

type cocoImage struct {
	ID            id
	FileName      string `json:"file_name"`
	Width, Height int
	Page          int
}

type cocoCategory struct {
	ID   int
	Name string
}

type cocoAnnotation struct {
	ID           id
	CategoryID   int `json:"category_id"`
	Segmentation json.RawMessage
	Bbox         []float64
}

func newCOCO(path string, file jsonFile) (*Set, error) {
	s := &Set{Path: path, Files: []string{path}}
	slices.SortStableFunc(file.Categories, func(a, b cocoCategory) int { return cmp.Compare(a.ID, b.ID) })
	for _, c := range file.Categories {
		s.classes = append(s.classes, class{cmp.Or(c.Name, fmt.Sprint("Category ", c.ID)), &c.ID})
	}

	byImage := map[id][]json.RawMessage{}
	for _, picture := range file.Images {
		byImage[picture.ID] = nil
	}
	for n, raw := range file.Annotations {
		var owner struct {
			ImageID id `json:"image_id"`
		}
		_ = json.Unmarshal(raw, &owner) // what is no object has no image either
		if _, ok := byImage[owner.ImageID]; !ok {
			return nil, fmt.Errorf("%s: annotation number %d has the image_id %q, which is not among the images", path, n+1, owner.ImageID)
		}
		byImage[owner.ImageID] = append(byImage[owner.ImageID], raw)
	}

	pages := map[string][]cocoImage{}
	for _, picture := range file.Images {
		pages[picture.FileName] = append(pages[picture.FileName], picture)
	}
	for name, pictures := range pages {
		listed := listedPages(pictures)
		if listed != nil {
			s.pages.add(name, &listed)
		}
		s.readers.add(name, func(size image.Point, page int) ([]found, error) {
			k := slices.IndexFunc(pictures, func(p cocoImage) bool { return listed == nil || max(p.Page, 1) == page })
			if k < 0 {
				return nil, fmt.Errorf("%s, image %s: it has annotations for the pages %v, and none for page %d", path, name, listed, page)
			}
			picture := pictures[k]
			all, err := s.readCOCO(picture, byImage[picture.ID], size)
			if err != nil {
				return nil, fmt.Errorf("%s, image %s: %w", path, name, err)
			}
			return all, nil
		})
	}
	return s, nil
}

// listedPages returns those of one file's entries in rising order, or nil if none names a page.
func listedPages(pictures []cocoImage) (pages []int) {
	if !slices.ContainsFunc(pictures, func(p cocoImage) bool { return p.Page > 0 }) {
		return nil
	}
	for _, p := range pictures {
		pages = append(pages, max(p.Page, 1))
	}
	return slices.Compact(slices.Sorted(slices.Values(pages)))
}

func (s *Set) readCOCO(picture cocoImage, entries []json.RawMessage, size image.Point) (all []found, err error) {
	if err := checkSize(image.Pt(picture.Width, picture.Height), size); err != nil {
		return nil, err
	}
	for _, raw := range entries {
		var a cocoAnnotation
		f := found{came: &document.Annotation{Format: COCO, Entries: []json.RawMessage{raw}}}
		err := jsontext.Decode(raw, &a)
		f.class = slices.IndexFunc(s.classes, func(c class) bool { return *c.category == a.CategoryID })
		if err == nil && f.class < 0 {
			err = fmt.Errorf("its category_id %d is not among the categories", a.CategoryID)
		}
		if err == nil {
			err = f.readSegmentation(a, size)
		}
		if err != nil {
			return nil, fmt.Errorf("annotation %s: %w", a.ID, err)
		}
		all = append(all, f)
	}
	return all, nil
}

func (f *found) readSegmentation(a cocoAnnotation, size image.Point) (err error) {
	if bytes.HasPrefix(a.Segmentation, []byte("{")) {
		f.runs, err = readRLE(a.Segmentation, size)
		return err
	}
	var lists [][]float64
	if a.Segmentation != nil && json.Unmarshal(a.Segmentation, &lists) != nil {
		return errors.New("its segmentation is neither a list of polygons, each a list of numbers, nor RLE")
	}
	lists = slices.DeleteFunc(lists, func(list []float64) bool { return len(list) == 0 })
	if len(lists) == 0 && len(a.Bbox) != 4 {
		return errors.New("it has neither a segmentation nor a bbox of four numbers")
	}
	if len(lists) == 0 {
		f.addPolygon(rectangle(orb.Point{a.Bbox[0], a.Bbox[1]}, orb.Point{a.Bbox[0] + a.Bbox[2], a.Bbox[1] + a.Bbox[3]}), size)
	}
	for _, list := range lists {
		if len(list)%2 != 0 || len(list) < 6 {
			return fmt.Errorf("a polygon has %d numbers; it needs an x and a y for each of at least three points", len(list))
		}
		f.addPolygon(pointsOf(list, 1, 1), size)
	}
	return nil
}

func pointsOf(numbers []float64, width, height float64) (points []orb.Point) {
	for pair := range slices.Chunk(numbers, 2) {
		points = append(points, orb.Point{pair[0] * width, pair[1] * height})
	}
	return points
}

func rectangle(a, b orb.Point) []orb.Point { return []orb.Point{a, {b[0], a[1]}, b, {a[0], b[1]}} }

func (f *found) addPolygon(points []orb.Point, size image.Point) {
	f.came.Polygons = append(f.came.Polygons, points)
	f.runs = append(f.runs, shapes.Fill(points, size)...)
}

// readRLE reads counts of pixels down the columns, outside and inside by turns.
func readRLE(raw json.RawMessage, size image.Point) ([]ndimage.Run, error) {
	var rle struct {
		Size   [2]int
		Counts json.RawMessage
	}
	if err := jsontext.Decode(raw, &rle); err != nil {
		return nil, err
	}
	if err := checkSize(image.Pt(rle.Size[1], rle.Size[0]), size); err != nil {
		return nil, err
	}
	var counts []int
	var packed string
	if json.Unmarshal(rle.Counts, &packed) == nil {
		counts = unpackCounts(packed)
	} else if json.Unmarshal(rle.Counts, &counts) != nil {
		return nil, errors.New("its RLE's counts are neither a list of whole numbers nor a text")
	}

	var runs []ndimage.Run
	at, pixels := 0, size.X*size.Y
	for k, count := range counts {
		if count < 0 || count > pixels-at {
			return nil, fmt.Errorf("its RLE's count number %d is %d, which does not fit the image", k+1, count)
		}
		for i := at; k%2 == 1 && i < at+count; i++ {
			runs = append(runs, ndimage.Run{Y: i % size.Y, From: i / size.Y, To: i/size.Y + 1})
		}
		at += count
	}
	if at != pixels {
		return nil, fmt.Errorf("its RLE counts %d pixels, and the image has %d", at, pixels)
	}
	return runs, nil
}

// unpackCounts reads the text of pycocotools: signed numbers in groups of five
// bits, the lowest first. From the fourth on, each is a difference from the one two before.
func unpackCounts(text string) (counts []int) {
	const groupBits, group, negative, more = 5, 0x1f, 0x10, 0x20
	value, shift := 0, 0
	for _, letter := range []byte(text) {
		code := int(letter - '0')
		value |= code & group << shift
		shift += groupBits
		if code&more != 0 {
			continue
		}
		if code&negative != 0 {
			value -= 1 << shift
		}
		if len(counts) > 2 {
			value += counts[len(counts)-2]
		}
		counts = append(counts, value)
		value, shift = 0, 0
	}
	return counts
}
