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
	for _, name := range []string{"packed-rle", "packed-lossless-6", "enhanced-lossless", "mosaic"} {
		f.Add(fixture.Read(f, "../../imageio/testdata/dicom/"+name+".dcm"))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		p, err := parsePicture(safefile.InMemory(data), true)
		if err != nil {
			return
		}
		stream, err := Series{slices: p.slices[:1]}.Open()
		if err != nil {
			return
		}
		stored, err := p.frame(0) // it may refuse, but not panic
		if err == nil && len(stored) != p.width*p.height*stream.Channels {
			t.Fatalf("%d values for %v voxels", len(stored), stream.Size)
		}
	})
}

func TestNoLengthThatAFileClaimsTakesMemory(t *testing.T) {
	for _, name := range []string{"series/IM10", "other/IM20"} {
		whole := fixture.Read(t, "../../imageio/testdata/volumes/"+name)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		for at := DICOMHead; at < len(whole); at++ {
			// Most of these put the rest out of step, so that text is read as a length.
			_, _ = parsePicture(safefile.InMemory(slices.Insert(slices.Clone(whole), at, 0x7f)), true)
		}
		runtime.ReadMemStats(&after)
		if each := (after.TotalAlloc - before.TotalAlloc) / uint64(len(whole)); each > 200_000 {
			t.Errorf("%s: a damaged copy takes %d bytes", name, each)
		}
	}
}

func FuzzDecoders(f *testing.F) {
	for _, name := range []string{"packed-rle", "packed-lossless-1", "packed-lossless-7"} {
		p, err := readPicture("../../imageio/testdata/dicom/"+name+".dcm", true)
		fixture.Check(f, err)
		f.Add(p.packedFrame(0))
	}
	f.Fuzz(func(t *testing.T, packed []byte) {
		lossless, _ := decodeLossless(packed, 12, 10, 1)
		runLength, _ := decodeRLE(packed, 120, 1, 2)
		if lossless != nil && len(lossless) != 120 || runLength != nil && len(runLength) != 120 {
			t.Fatal(len(lossless), len(runLength))
		}
	})
}
