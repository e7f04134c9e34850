package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"

	"scribblecut/internal/parallel"
	"scribblecut/solver/cost/internal/evidence"
)

// fitTrust returns the source of the trust in priors, and prints its cross-validated accuracy.
func fitTrust(set, closeUps string) []byte {
	stroked, boxed := loadSet(set, evidence.Object), loadSet(set, evidence.Boxed)
	trials := make([][]trial, len(stroked))
	parallel.Each(len(trials), 0, func(n int) {
		trials[n] = trialsOf(stroked[n], boxed[n], filepath.Join(set, "priors"), closeUps, rand.New(rand.NewPCG(uint64(n), 1)))
	})

	// A rough first trust makes the errors that the simulated dabs correct.
	rough := learn(slices.Concat(playAll(trials, nil)...), fullBatches/10)
	lessons := playAll(trials, rough)
	trusts := make([]*evidence.Trust, folds+1) // the last has seen every photo
	parallel.Each(len(trusts), 0, func(fold int) {
		var seen []lesson
		for n := range lessons {
			if n%folds != fold {
				seen = append(seen, lessons[n]...)
			}
		}
		trusts[fold] = learn(seen, fullBatches)
	})

	examine(set, closeUps, stroked, trusts[:folds])
	return trustSource(trusts[folds])
}

func playAll(trials [][]trial, trust *evidence.Trust) [][]lesson {
	lessons := make([][]lesson, len(trials))
	parallel.Each(len(trials), 0, func(n int) {
		rng := rand.New(rand.NewPCG(uint64(n), 2))
		for _, t := range trials[n] {
			lessons[n] = append(lessons[n], t.play(trust, rng)...)
		}
	})
	return lessons
}

func trustSource(trust *evidence.Trust) []byte {
	const perLine = 17
	source := bytes.NewBufferString(generated + "// FittedTrust weighs priors.\nvar FittedTrust = &Trust{\n")
	rows := rowsOf(trust)
	for _, field := range []struct {
		name, kind string
		rows       [][]float32
	}{
		{"Hidden", "[Units][InputCount + 1]float32", rows[:evidence.Units]},
		{"Output", "[outputCount][Units + 1]float32", rows[evidence.Units:]},
	} {
		fmt.Fprintf(source, "%s: %s{\n", field.name, field.kind)
		for _, row := range field.rows {
			source.WriteString("{")
			for n, v := range row {
				if n%perLine == 0 {
					source.WriteString("\n")
				}
				fmt.Fprintf(source, "%.3f, ", v)
			}
			source.WriteString("\n},\n")
		}
		source.WriteString("},\n")
	}
	return append(source.Bytes(), "}\n"...)
}
