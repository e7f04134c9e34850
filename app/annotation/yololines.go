package annotation

import (
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"math"
	"strings"

	"github.com/paulmach/orb"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
)

// boxNumbers are a box's centre and size.
const boxNumbers = 4

var errTooFew = errors.New("it has too few numbers for a box or a polygon")

func (y *yoloSet) reader(path string, m Image) imageReader {
	return func(page *imageio.Image) (*sheet, error) {
		s, err := y.read(path, page.Size())
		s.Provenance = y.provenanceOf(m)
		return s, err
	}
}

// classesIn counts the classes up to the last that a file uses. Its image will tell of a fault.
func (y *yoloSet) classesIn(path string) (count int) {
	s, _ := y.read(path, image.Pt(1, 1))
	for _, f := range s.objects {
		count = max(count, f.class+1)
	}
	return count
}

func looksLikeYOLO(path string) bool {
	s, err := (&yoloSet{classes: mostClasses}).read(path, image.Pt(1, 1))
	return err == nil && len(s.objects) > 0
}

func (y *yoloSet) read(path string, size image.Point) (*sheet, error) {
	s := new(sheet)
	text, err := ReadText(path)
	for n, line := range lines(text) {
		words := strings.Fields(line)
		if len(words) == 0 {
			continue
		}
		f, err := y.readLine(words, size)
		switch {
		case errors.Is(err, errTooFew):
			s.skipf("%s, line %d: %v", path, n+1, err)
		case err != nil:
			return s, fmt.Errorf("%s, line %d: %w", path, n+1, err)
		default:
			s.objects = append(s.objects, f)
		}
	}
	return s, err
}

// readLine takes a class and a polygon, or a box by its centre and size with any keypoints. A last number may be a confidence.
func (y *yoloSet) readLine(words []string, size image.Point) (found, error) {
	const slack = 0.1 // beyond the image's edges
	f := found{came: &document.Annotation{Format: YOLO}}
	numbers := make([]number, len(words))
	for k, word := range words {
		v, ok := parseNumber(word)
		if !ok {
			return f, fmt.Errorf("%.20q is not a number", word)
		}
		numbers[k] = number(v)
	}
	if class := float64(numbers[0]); class != math.Trunc(class) || class < 0 || class >= float64(y.classes) {
		return f, fmt.Errorf("the class is %s, and must be from 0 to %d", words[0], y.classes-1)
	}
	f.class, numbers = int(numbers[0]), numbers[1:]

	shape, kept := numbers[:len(numbers)&^1], numbers[:len(numbers)&^1]
	if pose := boxNumbers + y.keypoints[0]*y.keypoints[1]; y.keypoints[0] > 0 && len(numbers) >= pose {
		shape, kept = numbers[:boxNumbers], numbers[:pose]
	}
	for k, v := range shape {
		if v < -slack || v > 1+slack {
			return f, fmt.Errorf("%s is outside 0 to 1; coordinates are shares of the width and height, and keypoints need a kpt_shape", words[k+1])
		}
	}
	if len(shape) < boxNumbers {
		return f, errTooFew
	}
	points := pointsOf(shape, float64(size.X), float64(size.Y))
	if len(shape) == boxNumbers {
		centre, half := points[0], orb.Point{points[1][0] / 2, points[1][1] / 2}
		points = rectangle(orb.Point{centre[0] - half[0], centre[1] - half[1]}, orb.Point{centre[0] + half[0], centre[1] + half[1]})
		entry, _ := json.Marshal(kept) // they are finite
		f.came.Entries = []json.RawMessage{entry}
	}
	f.addPolygon(points, size)
	return f, nil
}
