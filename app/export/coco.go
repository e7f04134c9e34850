package export

import (
	"context"
	"encoding/json"
	"image"
	"io"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/segment"
)

type coco struct {
	Info struct {
		Description string `json:"description"`
	} `json:"info"`
	Images      []cocoImage      `json:"images"`
	Annotations []cocoAnnotation `json:"annotations"`
	Categories  []cocoCategory   `json:"categories"`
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
	CategoryID   uint8   `json:"category_id"`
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
	ID   uint8  `json:"id"`
	Name string `json:"name"`
}

func newCOCO() collection { return new(coco) }

func writeCOCO(_ context.Context, w io.Writer, r *segment.Result, _ Options) error {
	var c coco
	c.add(r)
	return c.write(w)
}

func (c *coco) write(w io.Writer) error {
	c.Info.Description = "Made with Scribblecut"
	if c.Annotations == nil {
		c.Annotations = []cocoAnnotation{} // readers want a list, not null
	}
	return json.NewEncoder(w).Encode(c)
}

func (c *coco) add(r *segment.Result) {
	entry := cocoImage{ID: len(c.Images) + 1, FileName: r.Source.Name, Width: r.Source.Width, Height: r.Source.Height}
	if r.Source.Pages > 1 {
		entry.Page = r.Source.Page
	}
	c.Images = append(c.Images, entry)

	for _, id := range r.IDs {
		if id == document.Background {
			continue
		}
		if !slices.ContainsFunc(c.Categories, func(known cocoCategory) bool { return known.ID == id }) {
			c.Categories = append(c.Categories, cocoCategory{id, r.Labels.Get(id).Name})
		}
		a := annotate(r, id)
		if a.Area > 0 {
			a.ID, a.ImageID = len(c.Annotations)+1, len(c.Images)
			c.Annotations = append(c.Annotations, a)
		}
	}
}

func annotate(r *segment.Result, id uint8) cocoAnnotation {
	width, height := r.Source.Width, r.Source.Height
	a, counts := cocoAnnotation{CategoryID: id}, []int{0}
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
