package export

import (
	"context"
	"encoding/json"
	"image"
	"io"
	"path/filepath"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/segment"
)

const cocoName = "annotations.json"

type cocoFile struct {
	Info        cocoInfo         `json:"info"`
	Images      []cocoImage      `json:"images"`
	Annotations []cocoAnnotation `json:"annotations"`
	Categories  []cocoCategory   `json:"categories"`
}

type cocoInfo struct {
	Description string `json:"description"`
}

var cocoMadeBy = cocoInfo{"Made with Scribblecut"}

// coco has an annotation for each label of each image.
type coco struct {
	cocoFile
	classes *classes
}

type cocoImage struct {
	ID       int    `json:"id"`
	FileName string `json:"file_name"`
	Width    int    `json:"width"`
	Height   int    `json:"height"`
	Page     int    `json:"page,omitempty"` // only for a stack
}

type cocoAnnotation struct {
	ID           int     `json:"id"`
	ImageID      int     `json:"image_id"`
	CategoryID   int     `json:"category_id"`
	Segmentation cocoRLE `json:"segmentation"`
	Area         int     `json:"area"`
	Box          [4]int  `json:"bbox"`
	IsCrowd      int     `json:"iscrowd"`
}

// cocoRLE counts pixels down the columns, outside and inside the mask by turns.
type cocoRLE struct {
	Size   [2]int `json:"size"`
	Counts []int  `json:"counts"`
}

type cocoCategory struct {
	ID   int    `json:"id"`
	Name string `json:"name"`
}

func newCOCO(*Batch) collection {
	c := &coco{classes: newClasses()}
	c.Info, c.Annotations, c.Categories = cocoMadeBy, []cocoAnnotation{}, []cocoCategory{} // readers want lists, not null
	return c
}

func (c *coco) write(w io.Writer) error { return json.NewEncoder(w).Encode(c) }

func imageEntry(id int, item Item) cocoImage {
	entry := cocoImage{ID: id, FileName: filepath.ToSlash(item.Name), Width: item.Source.Width, Height: item.Source.Height}
	if item.Source.Pages > 1 {
		entry.Page = item.Source.Page
	}
	return entry
}

func (c *coco) add(_ context.Context, item Item) error {
	r := item.Result
	c.Images = append(c.Images, imageEntry(len(c.Images)+1, item))
	var labels document.Labels
	for _, id := range r.IDs {
		labels = labels.With(r.Labels.Get(id))
	}
	categoryOf := c.classes.number(labels, func(label document.Label) int { return int(label.ID) })
	for _, label := range labels.Without(document.Background) {
		category := cocoCategory{categoryOf[label.ID], c.classes.names[categoryOf[label.ID]]}
		if !slices.Contains(c.Categories, category) {
			c.Categories = append(c.Categories, category)
		}
		a := annotate(r, label.ID)
		a.CategoryID = category.ID
		if a.Area > 0 {
			a.ID, a.ImageID = len(c.Annotations)+1, len(c.Images)
			c.Annotations = append(c.Annotations, a)
		}
	}
	return nil
}

func annotate(r *segment.Result, id uint8) cocoAnnotation {
	width, height := r.Source.Width, r.Source.Height
	a, counts := cocoAnnotation{}, []int{0}
	var bounds image.Rectangle
	for x := range width {
		for y := range height {
			inside := r.Map[y*width+x] == id
			if inside != (len(counts)%2 == 0) {
				counts = append(counts, 0)
			}
			counts[len(counts)-1]++
			if inside {
				a.Area++
				bounds = bounds.Union(image.Rect(x, y, x+1, y+1))
			}
		}
	}
	a.Segmentation, a.Box = cocoRLE{[2]int{height, width}, counts}, [4]int{bounds.Min.X, bounds.Min.Y, bounds.Dx(), bounds.Dy()}
	return a
}
