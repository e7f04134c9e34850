package safefile

import (
	"bytes"
	"io"
	"math/rand/v2"
	"testing"
)

func TestALargeFileIsReadWholeOrNotAtAll(t *testing.T) {
	content := make([]byte, 33<<20)
	_, _ = rand.NewChaCha8([32]byte{}).Read(content)
	for _, size := range []int{0, 1, 32 << 20, len(content)} {
		data, err := All(InMemory(content[:size]))
		if err != nil || !bytes.Equal(data, content[:size]) {
			t.Errorf("%d bytes were read as %d others, with error %v", size, len(data), err)
		}
	}
	for _, left := range []int{5, 16 << 20, len(content) - 1} {
		shrunk := io.NewSectionReader(bytes.NewReader(content[:left]), 0, int64(len(content)))
		if _, err := All(shrunk); err == nil {
			t.Errorf("a file that shrank to %d bytes was read without an error", left)
		}
	}
}
