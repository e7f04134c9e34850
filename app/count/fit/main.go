// Command fit trains the judge that tells whether two pieces are one object, on the nuclei
// set and on made-up slides. It prints the cross-validated F1, and writes the weights as Go source.
//
//	fit DATA_FOLDER OUT.go
package main

import (
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"

	"scribblecut/app/count"
	"scribblecut/app/internal/judge"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	plan := judge.Plan{Inputs: []int{count.Cues}, Units: []int{16, 1}, Steps: 10_000, Ridge: 0.008}
	plan.Main("count", loadScenes)
}

func loadScenes(data string) (scenes []judge.Scene) {
	const madeUp = 200
	folder := filepath.Join(data, "nuclei")
	for _, entry := range must(os.ReadDir(filepath.Join(folder, "images"))) {
		scenes = append(scenes, load(folder, entry.Name()))
	}
	for n := range madeUp {
		scenes = append(scenes, makeUp(rand.New(rand.NewPCG(5, uint64(n)))))
	}
	return scenes
}
