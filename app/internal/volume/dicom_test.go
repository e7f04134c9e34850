package volume

import (
	"runtime"
	"slices"
	"testing"

	"scribblecut/internal/fixture"
	"scribblecut/internal/safefile"
)

func FuzzDICOM(f *testing.F) {
	for _, name := range []string{"series/IM10", "other/IM20", "packed/IM30"} {
		f.Add(fixture.Read(f, "../../imageio/testdata/volumes/"+name))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		s, err := parseSlice(safefile.InMemory(data), true)
		if err != nil {
			return
		}
		stream, err := Series{slices: []*slice{s}}.Open()
		if err != nil {
			return
		}
		if stream.Size[0]*stream.Size[1] > len(data) && !s.deflated {
			t.Fatalf("%d bytes give %v voxels", len(data), stream.Size)
		}
		_ = s.values(make([]float32, min(stream.Size[0]*stream.Size[1], len(data)))) // it may refuse, but not panic
	})
}

func TestNoLengthThatAFileClaimsTakesMemory(t *testing.T) {
	for _, name := range []string{"series/IM10", "other/IM20"} {
		whole := fixture.Read(t, "../../imageio/testdata/volumes/"+name)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		for at := DICOMHead; at < len(whole); at++ {
			// Most of these put the rest out of step, so that text is read as a length.
			_, _ = parseSlice(safefile.InMemory(slices.Insert(slices.Clone(whole), at, 0x7f)), true)
		}
		runtime.ReadMemStats(&after)
		if each := (after.TotalAlloc - before.TotalAlloc) / uint64(len(whole)); each > 200_000 {
			t.Errorf("%s: a damaged copy takes %d bytes", name, each)
		}
	}
}
