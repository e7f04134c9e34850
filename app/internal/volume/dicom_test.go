package volume

import (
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
