package cli

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"encoding/csv"
	"fmt"
	"image"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"scribblecut/internal/fixture"
)

// cellsAt are three cells, two of which touch.
func cellsAt(shift float64) fixture.Shape {
	return func(x, y int) bool {
		return fixture.Disc(20, 30, 11)(x, y) || fixture.Disc(60+shift, 40, 11)(x, y) || fixture.Disc(79+shift, 40, 11)(x, y)
	}
}

// enterExperiment makes slides/a.tif and b.tif, whose cells show in the last of five channels, and strokes.png for the first.
func enterExperiment(t *testing.T) {
	t.Chdir(t.TempDir())
	rng := rand.New(rand.NewPCG(1, 1))
	for name, shift := range map[string]float64{"a": 0, "b": 15} {
		var pages []*image.Gray
		for channel := range 5 {
			page := image.NewGray(image.Rect(0, 0, 120, 80))
			for i := range page.Pix {
				page.Pix[i] = uint8(40 + rng.IntN(21))
				if channel == 4 && cellsAt(shift)(i%120, i/120) {
					page.Pix[i] += 100
				}
			}
			pages = append(pages, page)
		}
		fixture.Write(t, "slides/"+name+".tif", fixture.DescribedStack("ImageJ=1.53\nchannels=5\n", pages...))
	}
	strokes := image.NewGray(image.Rect(0, 0, 120, 80))
	for k := range 36 {
		strokes.Pix[(29+k%3)*120+14+k/3], strokes.Pix[(50+k%3)*120+10+k] = 1, 2
	}
	fixture.Write(t, "strokes.png", fixture.PNG(strokes))
}

func objectRows(t *testing.T, path string) (rows []map[string]string) {
	records, err := csv.NewReader(bytes.NewReader(bytes.TrimPrefix(fixture.Read(t, path), []byte("\ufeff")))).ReadAll()
	fixture.Check(t, err)
	for _, record := range records[1:] {
		row := map[string]string{}
		for k, name := range records[0] {
			row[name] = record[k]
		}
		if row["object"] != "" {
			rows = append(rows, row)
		}
	}
	return rows
}

func TestAnObjectInTheLastChannelIsFoundAndAPageIsStillAPage(t *testing.T) {
	enterExperiment(t)
	overlap := func(flags string) float64 {
		call(t, 0, "segment slides/a.tif --scribbles strokes.png -o out.png "+flags)
		return fixture.Disc(20, 30, 11).Overlap(fixture.ReadPNG(t, "out.png").(*image.Paletted).Pix, 120, 1)
	}
	all, last, others, firstPage := overlap(""), overlap("--channels 5"), overlap("--channels 1-4"), overlap("--page 1")
	if min(all, last) < 0.9 || max(others, firstPage) > 0.88 {
		t.Errorf("IoU %.2f by all, %.2f by the last, %.2f by the others, %.2f on page 1", all, last, others, firstPage)
	}
	_, messages := call(t, 1, "segment slides/a.tif --scribbles strokes.png -o out.png --channels 6")
	expectText(t, messages, "a.tif", `no channel "6"`)
	call(t, 2, "segment slides/a.tif --scribbles strokes.png -o out.png --pixel-size 0.5")
}

func TestTrainOnceAndMeasureTheExperiment(t *testing.T) {
	enterExperiment(t)
	call(t, 0, "segment slides/a.tif --scribbles strokes.png --similar 1 --split --pixel-size 500nm -o taught.scribblecut")
	call(t, 0, "segment slides --learn-from taught.scribblecut --format stats -o all.csv")

	rows := objectRows(t, "all.csv")
	if len(rows) != 6 || rows[5]["image"] != "b.tif" || !bytes.HasPrefix(fixture.Read(t, "all.csv"), []byte("\ufeffimage,")) {
		t.Fatal(rows)
	}
	for _, row := range rows {
		var area, scaled, mean float64
		_, err := fmt.Sscan(row["area"]+" "+row["scaled_area"]+" "+row["channel_5_mean"], &area, &scaled, &mean)
		if err != nil || area < 340 || area > 400 || scaled != area/4 || mean < 145 || row["unit"] != "µm" {
			t.Error(row)
		}
	}

	// A project keeps what it was taught.
	call(t, 0, "segment slides/b.tif --learn-from taught.scribblecut -o pupil.scribblecut")
	call(t, 0, "segment pupil.scribblecut -o pupil.csv")
	if len(objectRows(t, "pupil.csv")) != 3 {
		t.Error(objectRows(t, "pupil.csv"))
	}
	_, messages := call(t, 1, "segment strokes.png --learn-from taught.scribblecut -o out.png")
	expectText(t, messages, "strokes.png", "1 channels in use")
}

func TestROIsEncloseTheirObjectsPixels(t *testing.T) {
	enterExperiment(t)
	const line = "segment slides/a.tif --scribbles strokes.png --similar 1 --split -o "
	call(t, 0, line+"RoiSet.zip")
	call(t, 0, line+"cells.csv")
	archive, err := zip.OpenReader("RoiSet.zip")
	fixture.Check(t, err)
	defer archive.Close()

	rows := objectRows(t, "cells.csv")
	if len(archive.File) != len(rows) || len(rows) != 3 {
		t.Fatalf("%d ROIs for %d objects", len(archive.File), len(rows))
	}
	for k, entry := range archive.File {
		content, err := entry.Open()
		fixture.Check(t, err)
		roi, _ := io.ReadAll(content)
		short := func(at int) int { return int(binary.BigEndian.Uint16(roi[at:])) }
		points, area := short(16), 0
		for p := range points {
			area += short(64+2*p) * (short(64+2*points+2*((p+1)%points)) - short(64+2*points+2*p))
		}
		if !strings.HasPrefix(string(roi), "Iout") || fmt.Sprint(area, short(10)) != rows[k]["area"]+" "+rows[k]["x"] {
			t.Errorf("%s encloses %d pixels from x = %d; want %v", entry.Name, area, short(10), rows[k])
		}
	}
}
