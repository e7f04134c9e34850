package safefile

import (
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"slices"
)

// A Fingerprint recognises a file's bytes wherever they are. It is what a zip
// archive notes of each member, so it can be had without reading the member.
type Fingerprint struct {
	Size int64
	CRC  uint32
}

// FingerprintOf returns the fingerprint of data.
func FingerprintOf(data []byte) Fingerprint {
	return Fingerprint{int64(len(data)), crc32.ChecksumIEEE(data)}
}

// FingerprintAt returns the fingerprint of the file at path.
func FingerprintAt(path string) (Fingerprint, error) {
	return Open(path, func(content Content) (Fingerprint, error) {
		hash := crc32.NewIEEE()
		size, err := io.Copy(hash, content)
		return Fingerprint{size, hash.Sum32()}, err
	})
}

// Sources are the files that an output must not replace. They are compared as
// files and not as names, so no link, path or letter case gets round them. The
// zero value is empty.
type Sources struct {
	files    map[int64][]fs.FileInfo // by size, so that few need comparing
	contents map[int64][]Fingerprint
}

// Add protects the files at these paths, if they exist.
func (s *Sources) Add(paths ...string) {
	if s.files == nil {
		s.files = map[int64][]fs.FileInfo{}
	}
	for _, path := range paths {
		info, err := os.Stat(path)
		if err == nil {
			s.files[info.Size()] = append(s.files[info.Size()], info)
		}
	}
}

// AddContent protects every file with these bytes. That is how the original of
// a project's image is recognised, since a project does not say where it is.
func (s *Sources) AddContent(content Fingerprint) {
	if s.contents == nil {
		s.contents = map[int64][]Fingerprint{}
	}
	s.contents[content.Size] = append(s.contents[content.Size], content)
}

// Has reports whether path leads to one of the sources.
func (s *Sources) Has(path string) bool {
	target, err := os.Stat(path)
	if err != nil {
		return false
	}
	if slices.ContainsFunc(s.files[target.Size()], func(source fs.FileInfo) bool { return os.SameFile(target, source) }) {
		return true
	}
	candidates := s.contents[target.Size()]
	if len(candidates) == 0 || !target.Mode().IsRegular() {
		return false
	}
	content, err := FingerprintAt(path)
	return err == nil && slices.Contains(candidates, content)
}

// Spare returns an error if writing to path would replace one of the sources.
func (s *Sources) Spare(path string) error {
	if s.Has(path) {
		return fmt.Errorf("%s: this is an input, and will not be overwritten; choose another name", path)
	}
	return nil
}

// Spare returns an error if writing to path would replace one of the inputs.
func Spare(path string, inputs ...string) error {
	var sources Sources
	sources.Add(inputs...)
	return sources.Spare(path)
}

// Same reports whether two paths lead to one existing file.
func Same(a, b string) bool { return Spare(a, b) != nil }
