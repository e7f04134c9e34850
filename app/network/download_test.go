package network

import (
	"bytes"
	"context"
	"crypto/md5"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"testing"

	"scribblecut/internal/fixture"
)

func TestADownloadIsWholeAndCheckedOrAbsent(t *testing.T) {
	model := bytes.Repeat([]byte("weights "), 100_000)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		content, known := map[string][]byte{"/good": model, "/cancelled": model,
			"/short": model[:400_000], "/changed": bytes.ToUpper(model)}[r.URL.Path]
		if !known {
			http.NotFound(w, r)
		}
		_, _ = w.Write(content)
	}))
	defer server.Close()

	for name, complaint := range map[string]string{
		"good": "", "cancelled": "cancel", "short": "ended early", "changed": "checksum", "gone": "404",
	} {
		ctx, cancel := context.WithCancel(t.Context())
		folder, last := t.TempDir(), 0.0
		offer := Offer{URL: server.URL + "/" + name, Size: int64(len(model)), MD5: fmt.Sprintf("%x", md5.Sum(model))}
		path, err := offer.Download(ctx, folder, func(share float64) {
			last = share
			if name == "cancelled" {
				cancel()
			}
		})
		cancel()

		if name == "good" {
			fixture.Check(t, err)
			if !bytes.Equal(fixture.Read(t, path), model) || last != 1 {
				t.Errorf("the file differs, or progress ended at %v", last)
			}
			continue
		}
		fixture.Refused(t, err, complaint)
		if left, _ := os.ReadDir(folder); len(left) > 0 {
			t.Errorf("%s leaves %v", name, left)
		}
	}
}
