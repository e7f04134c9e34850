package studio

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"scribblecut/app/count"
	"scribblecut/app/session"
)

// A Column is one measure of every object.
type Column struct {
	Title  string
	Values []float64
}

// A Table is a measurements as the window lists it.
type Table struct {
	Columns []Column // the first has the objects' numbers
	Order   []int    // the object in each row, counted from 0
	SortBy  int      // the column that orders the rows, and that the histogram shows

	measurements *session.Measurements
}

// Follow takes a frame's measurements, and reports whether it is another than before.
func (t *Table) Follow(frame *session.Frame) bool {
	if frame == nil || frame.Measurements == nil || frame.Measurements == t.measurements {
		return false
	}
	t.measurements = frame.Measurements
	t.Columns = []Column{{Title: "Object"}}
	for k := range t.measurements.Measures {
		t.Columns[0].Values = append(t.Columns[0].Values, float64(k+1))
	}
	add := func(title string, value func(count.Measures) float64) {
		column := Column{Title: title}
		for _, m := range t.measurements.Measures {
			column.Values = append(column.Values, value(m))
		}
		t.Columns = append(t.Columns, column)
	}

	unit := frame.PixelSize().Unit
	size, roundness := "Area, "+unit+"²", "Circularity"
	if frame.Source.IsVolume() {
		size, roundness = "Volume, "+unit+"³", "Sphericity"
	}
	add(size, func(m count.Measures) float64 { return m.Scaled.Area })
	add("Length, "+unit, func(m count.Measures) float64 { return m.Scaled.MajorAxis })
	add(roundness, func(m count.Measures) float64 { return m.Circularity })
	for k, band := range frame.Source.Bands {
		add("Mean "+band.Name, func(m count.Measures) float64 {
			if m.Bands == nil {
				return 0
			}
			return m.Bands[k].Mean
		})
	}
	t.Sort(min(t.SortBy, len(t.Columns)-1))
	return true
}

// Sort orders the rows by a column.
func (t *Table) Sort(column int) {
	t.SortBy = column
	values := t.Columns[column].Values
	t.Order = make([]int, len(values))
	for k := range t.Order {
		t.Order[k] = k
	}
	slices.SortStableFunc(t.Order, func(a, b int) int { return cmp.Compare(values[a], values[b]) })
}

// Cell is the text in a row and a column.
func (t *Table) Cell(row, column int) string { return figure(t.Columns[column].Values[t.Order[row]]) }

func figure(v float64) string {
	if v >= 1000 {
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strconv.FormatFloat(v, 'g', 4, 64)
}

// A Histogram counts the objects in equal steps of a measure.
type Histogram struct {
	Title     string
	Low, High string
	Counts    []int
}

// Histogram is of the column that the rows are sorted by, or of the size.
func (t *Table) Histogram(bins int) Histogram {
	h := Histogram{Counts: make([]int, bins)}
	if len(t.Order) == 0 {
		return h
	}
	column := t.Columns[max(t.SortBy, 1)]
	values := slices.DeleteFunc(slices.Sorted(slices.Values(column.Values)), func(v float64) bool { return v*0 != 0 })
	if len(values) == 0 {
		return h
	}
	low, high := values[0], values[len(values)-1]
	for _, v := range values {
		h.Counts[min(int(float64(bins)*(v-low)/(high-low+1e-30)), bins-1)]++
	}
	h.Title = fmt.Sprintf("%s: median %s", column.Title, figure(values[len(values)/2]))
	h.Low, h.High = figure(low), figure(high)
	return h
}
