package annotation

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/internal/shapes"
	"scribblecut/internal/jsontext"
	"scribblecut/internal/ndimage"
)

type cocoImage struct {
	ID            id
	FileName      string `json:"file_name"`
	Width, Height optionalNumber
	Page          int

	raw         json.RawMessage
	annotations []json.RawMessage
}

type cocoCategory struct {
	ID   id
	Name string
}

type cocoAnnotation struct {
	ID           id
	CategoryID   id `json:"category_id"`
	Segmentation json.RawMessage
	Bbox         []number
}

// A cocoSet is what all of a file's images share.
type cocoSet struct {
	classOf map[id]int
	fields  json.RawMessage // all but the images and the annotations
}

func newCOCO(path string, file jsonFile) (*Set, error) {
	images, used, err := cocoImages(file)
	var categories []cocoCategory
	if err == nil && file["categories"] != nil {
		err = jsontext.Decode(file["categories"], &categories)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	s, shared := &Set{Path: path, Files: []string{path}}, cocoSet{map[id]int{}, file.without("images", "annotations")}
	s.addCategories(categories, used, shared.classOf)

	pages := map[string][]cocoImage{}
	for _, picture := range images {
		pages[picture.FileName] = append(pages[picture.FileName], picture)
	}
	for name, pictures := range pages {
		listed := listedPages(pictures)
		if listed != nil {
			s.pages.add(name, &listed)
		}
		if len(s.classes) > mostClasses {
			classes := []int{}
			for _, picture := range pictures {
				for _, category := range used[picture.ID] {
					classes = append(classes, shared.classOf[category])
				}
			}
			s.classesOf.add(name, &classes)
		}
		s.readers.add(name, named(path+", image "+name, func(page *imageio.Image) (*sheet, error) {
			k := slices.IndexFunc(pictures, func(p cocoImage) bool { return listed == nil || max(p.Page, 1) == page.Page })
			if k < 0 {
				return nil, fmt.Errorf("it has annotations for the pages %v, and none for page %d", listed, page.Page)
			}
			return shared.read(pictures[k], page.Size())
		}))
	}
	return s, nil
}

// cocoImages gives each image its annotations, and lists the categories that each uses.
func cocoImages(file jsonFile) (images []cocoImage, used map[id][]id, err error) {
	placeOf, used := map[id]int{}, map[id][]id{}
	for n, raw := range file.list("images") {
		picture := cocoImage{raw: raw}
		if err := jsontext.Decode(raw, &picture); err != nil {
			return nil, nil, fmt.Errorf("image number %d: %w", n+1, err)
		}
		picture.FileName = strings.TrimSpace(picture.FileName)
		images, placeOf[picture.ID] = append(images, picture), n
	}
	for n, raw := range file.list("annotations") {
		var owner struct {
			Image    id `json:"image_id"`
			Category id `json:"category_id"`
		}
		_ = json.Unmarshal(raw, &owner) // what is no object has no image either
		k, ok := placeOf[owner.Image]
		if !ok {
			return nil, nil, fmt.Errorf("annotation number %d has the image_id %q, which is not among the images", n+1, owner.Image)
		}
		images[k].annotations, used[owner.Image] = append(images[k].annotations, raw), append(used[owner.Image], owner.Category)
	}
	return images, used, nil
}

// addCategories leaves out those that nothing uses, if there are more than a document can hold.
func (s *Set) addCategories(categories []cocoCategory, used map[id][]id, classOf map[id]int) {
	numberOf := func(c cocoCategory) *int {
		if n, err := strconv.Atoi(string(c.ID)); err == nil {
			return &n
		}
		return nil
	}
	slices.SortStableFunc(categories, func(a, b cocoCategory) int {
		return cmp.Compare(*cmp.Or(numberOf(a), new(int)), *cmp.Or(numberOf(b), new(int)))
	})
	inUse := map[id]bool{}
	for _, list := range used {
		for _, category := range list {
			inUse[category] = true
		}
	}
	for _, c := range categories {
		if len(categories) <= mostClasses || inUse[c.ID] {
			classOf[c.ID] = len(s.classes)
			s.classes = append(s.classes, class{cmp.Or(strings.TrimSpace(c.Name), fmt.Sprint("Category ", c.ID)), numberOf(c)})
		}
	}
}

func (c cocoSet) read(picture cocoImage, size image.Point) (*sheet, error) {
	if err := checkSize(image.Pt(int(picture.Width), int(picture.Height)), size); err != nil {
		return nil, err
	}
	s := &sheet{Provenance: document.Provenance{Format: COCO, Image: picture.raw, Set: c.fields}}
	for place, raw := range picture.annotations {
		var a cocoAnnotation
		err := jsontext.Decode(raw, &a)
		class, known := c.classOf[a.CategoryID]
		f, fault := found{class: class, came: &document.Annotation{Format: COCO, Entries: []json.RawMessage{raw}}}, ""
		if err == nil && !known {
			err = fmt.Errorf("its category_id %s is not among the categories", a.CategoryID)
		}
		if err == nil {
			fault, err = f.readSegmentation(a, size)
		}
		if err != nil {
			return nil, fmt.Errorf("annotation %s: %w", a.ID, err)
		}
		if fault != "" {
			s.skipf("annotation %s: %s", a.ID, fault)
		}
		if fault != "" && f.came.Polygons == nil {
			s.keep(place, raw)
		} else {
			s.objects = append(s.objects, f)
		}
	}
	return s, nil
}

// readSegmentation keeps what it can, and says what it has passed over.
func (f *found) readSegmentation(a cocoAnnotation, size image.Point) (fault string, err error) {
	if bytes.HasPrefix(a.Segmentation, []byte("{")) {
		f.runs, err = readRLE(a.Segmentation, size)
		return "", err
	}
	lists := make([][]number, 1)
	if a.Segmentation != nil && json.Unmarshal(a.Segmentation, &lists[0]) != nil && json.Unmarshal(a.Segmentation, &lists) != nil {
		return "", errors.New("its segmentation is neither a list of polygons, each a list of numbers, nor RLE")
	}
	lists = slices.DeleteFunc(lists, func(list []number) bool { return len(list) == 0 })
	if len(lists) == 0 && len(a.Bbox) != 4 {
		return "it has neither a segmentation nor a bbox of four numbers", nil
	}
	if len(lists) == 0 {
		box := pointsOf(a.Bbox, 1, 1)
		f.addPolygon(rectangle(box[0], orb.Point{box[0][0] + box[1][0], box[0][1] + box[1][1]}), size)
	}
	for _, list := range lists {
		if len(list)%2 != 0 || len(list) < 6 {
			fault = fmt.Sprintf("a polygon has %d numbers; it needs an x and a y for each of at least three points", len(list))
			continue
		}
		f.addPolygon(pointsOf(list, 1, 1), size)
	}
	return fault, nil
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

func pointsOf(numbers []number, width, height float64) (points []orb.Point) {
	for pair := range slices.Chunk(numbers, 2) {
		points = append(points, orb.Point{float64(pair[0]) * width, float64(pair[1]) * height})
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
