//go:build cgo

package network

import (
	"fmt"
	"sync"
	"unsafe"

	"github.com/ebitengine/purego"
	ort "github.com/yalue/onnxruntime_go"

	"scribblecut/internal/safefile"
)

// oldestRuntime is the minor version of ONNX Runtime whose interface the binding asks for.
const oldestRuntime = 23

const canRun = true

var runtimeMu sync.Mutex

// startRuntime tries again on each call, so that installing the runtime needs no restart.
func startRuntime() error {
	runtimeMu.Lock()
	defer runtimeMu.Unlock()
	if ort.IsInitialized() {
		return nil
	}
	path, found := findRuntime()
	if err := checkVersion(path, found); err != nil {
		return err
	}

	ort.SetSharedLibraryPath(path)
	if err := ort.InitializeEnvironment(ort.WithLogLevelFatal()); err != nil {
		return fmt.Errorf("%s: ONNX Runtime does not start (%s)", path, lastClause(err))
	}
	return ort.DisableTelemetry()
}

// checkVersion comes first, since a runtime that is too old prints a complaint of its own.
func checkVersion(path string, found bool) error {
	const cure = "'make model' installs it"
	entry, err := lookUp(path, "OrtGetApiBase")
	switch {
	case err != nil && !found:
		return fmt.Errorf("ONNX Runtime is not installed; %s", cure)
	case err != nil:
		return fmt.Errorf("%s: it is not a working ONNX Runtime (%s); %s", path, lastClause(err), cure)
	}

	// OrtApiBase is a table of two functions, which every version has.
	var apiBase func() unsafe.Pointer
	var versionString func() string
	purego.RegisterFunc(&apiBase, entry)
	purego.RegisterFunc(&versionString, (*[2]uintptr)(apiBase())[1])

	var major, minor int
	_, _ = fmt.Sscanf(versionString(), "%d.%d", &major, &minor) // what cannot be read is too old
	if major < 1 || major == 1 && minor < oldestRuntime {
		return fmt.Errorf("%s: this is ONNX Runtime %s, and 1.%d or later is needed; %s", path, versionString(), oldestRuntime, cure)
	}
	return nil
}

// HasRuntime reports whether ONNX Runtime is installed, in any version.
func HasRuntime() bool {
	path, found := findRuntime()
	if found {
		return safefile.IsFile(path)
	}
	_, err := lookUp(path, "OrtGetApiBase")
	return err == nil
}
