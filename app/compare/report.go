package compare

import (
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"
)

// Table returns iterations and time to each tolerance, with a header row.
func (c Comparison) Table() [][]string {
	rows := [][]string{{"method"}}
	for _, curve := range c.Curves {
		rows = append(rows, []string{curve.Method.String()})
	}
	for _, measure := range []string{"error", "gap"} {
		for _, tolerance := range c.Tolerances {
			rows[0] = append(rows[0], fmt.Sprintf("%s %.0e", measure, tolerance))
			for k, curve := range c.Curves {
				cell := "–"
				if p, ok := curve.reached(tolerance, measure == "gap"); ok {
					cell = fmt.Sprintf("%d (%.3g ms)", p.Iteration, 1e3*p.Seconds)
					if p.Seconds >= 0.9995 {
						cell = fmt.Sprintf("%d (%.1f s)", p.Iteration, p.Seconds)
					}
				}
				rows[k+1] = append(rows[k+1], cell)
			}
		}
	}
	return rows
}

// Notes says how to read the table, and where it cannot be trusted.
func (c Comparison) Notes() []string {
	const legend = "Iterations (time) to each tolerance; – is not reached. The error is relative to E* = %.8g, certified to %.1e."
	notes := []string{fmt.Sprintf(legend, c.Reference.Energy, c.Reference.Gap)}
	for _, tolerance := range c.Tolerances {
		if tolerance < resolution {
			notes = append(notes, fmt.Sprintf("%.0e is below what float32 can resolve (about %.0e), so its counts are not reliable.",
				tolerance, resolution))
		} else if tolerance < 3*c.Reference.Gap {
			notes = append(notes, fmt.Sprintf("E* is not certified well enough for an error of %.0e; allow more iterations.", tolerance))
		}
	}
	return notes
}

// WriteText writes the table and its notes.
func (c Comparison) WriteText(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, row := range c.Table() {
		fmt.Fprintln(table, strings.Join(row, "\t"))
	}
	fmt.Fprintf(table, "\n%s\n", strings.Join(c.Notes(), "\n"))
	return table.Flush()
}

// WriteCSV writes every point of every curve.
func (c Comparison) WriteCSV(w io.Writer) error {
	rows := [][]string{{"method", "iteration", "seconds", "gap", "error"}}
	number := func(v float64) string { return strconv.FormatFloat(v, 'g', 6, 64) }
	for _, curve := range c.Curves {
		for _, p := range curve.Points {
			rows = append(rows, []string{curve.Method.String(), strconv.Itoa(p.Iteration), number(p.Seconds), number(p.Gap), number(p.Error)})
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}
