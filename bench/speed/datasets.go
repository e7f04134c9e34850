package main

import (
	"fmt"
	"image"
	"os"
	"path/filepath"
	"strings"

	"scribblecut/internal/fixture"
)

// writeDataSet makes a folder of small images, and a COCO file with ten triangles for each.
func writeDataSet(folder string, count int) (images, coco string) {
	const objects = 10
	images, coco = filepath.Join(folder, "images"), filepath.Join(folder, "coco.json")
	check(os.MkdirAll(images, 0o700))
	picture := fixture.PNG(image.NewGray(image.Rect(0, 0, 128, 32)))
	var entries, annotations []string
	for n := range count {
		check(os.WriteFile(filepath.Join(images, fmt.Sprint(n, ".png")), picture, 0o600))
		entries = append(entries, fmt.Sprintf(`{"id":%d,"file_name":"%[1]d.png","width":128,"height":32}`, n))
		for k := range objects {
			const annotation = `{"id":%d,"image_id":%d,"category_id":1,"segmentation":[[%d,4,%d,4,%[3]d,20]]}`
			annotations = append(annotations, fmt.Sprintf(annotation, n*objects+k, n, 12*k+2, 12*k+11))
		}
	}
	const file = `{"images":[%s],"categories":[{"id":1,"name":"sail"}],"annotations":[%s]}`
	check(os.WriteFile(coco, fmt.Appendf(nil, file, strings.Join(entries, ","), strings.Join(annotations, ",")), 0o600))
	return images, coco
}

func largeDataSet(scratch string) {
	var seconds []float64
	for _, count := range []int{1000, 10_000} {
		folder := filepath.Join(scratch, fmt.Sprint(count))
		images, coco := writeDataSet(folder, count)
		var peakBytes float64
		seconds = append(seconds, timed(func() {
			_, peakBytes = runTimed(nil, "segment", images, "--prior", coco, "--format", "coco-instances", "-o", filepath.Join(folder, "out.json"))
		}))
		fmt.Printf("%d images: %.1f s, %.0f MB\n", count, seconds[len(seconds)-1], peakBytes/1e6)
	}
	fmt.Printf("ten times the images: %.1f times the time\n", seconds[1]/seconds[0])
}
