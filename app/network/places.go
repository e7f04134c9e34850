package network

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"runtime"

	"scribblecut/internal/safefile"
)

// Auto stands for the installed model, in place of a path.
const Auto = "auto"

// ErrNoModel is the error for Auto when there is none.
var ErrNoModel = errors.New("no model is installed; run 'make model', choose Suggest the main object in the window, or give a file")

var errNoCgo = errors.New("this build cannot run a network, so it has no --model; use the build with a window, or --prior")

// modelNames are the general models, the best first: ours, then rembg's.
var modelNames = []string{"isnet.onnx", "isnet-general-use.onnx", "u2net.onnx", "silueta.onnx", "u2netp.onnx"}

// Folder is where the runtime and models are installed for this user. scripts/model.sh agrees with it.
func Folder() string {
	home, _ := os.UserHomeDir() // without one, nothing is found
	usual := filepath.Join(home, ".local", "share")
	switch runtime.GOOS {
	case "windows":
		usual = os.Getenv("LocalAppData")
	case "darwin":
		usual = filepath.Join(home, "Library", "Application Support")
	}
	return filepath.Join(cmp.Or(os.Getenv("XDG_DATA_HOME"), usual), "scribblecut")
}

// Find returns the path of a model: the given one, or for Auto the best that is installed.
func Find(choice string) (string, error) {
	if !canRun {
		return "", errNoCgo
	}
	if choice != Auto {
		return choice, nil
	}
	home, _ := os.UserHomeDir()
	rembg := []string{filepath.Join(home, ".u2net"), filepath.Join(cmp.Or(os.Getenv("XDG_DATA_HOME"), home), ".u2net")}
	if os.Getenv("U2NET_HOME") != "" {
		rembg = []string{os.Getenv("U2NET_HOME")}
	}
	for _, name := range modelNames {
		for _, folder := range append([]string{Folder()}, rembg...) {
			path := filepath.Join(folder, name)
			if filepath.IsAbs(Folder()) && safefile.IsFile(path) {
				return path, nil
			}
		}
	}
	return "", ErrNoModel
}

// findRuntime returns the library's path, or if it is not found its bare name, for the system to look for.
func findRuntime() (path string, found bool) {
	chosen := os.Getenv("SCRIBBLECUT_RUNTIME")
	if chosen != "" {
		return chosen, true
	}
	name := cmp.Or(map[string]string{"windows": "onnxruntime.dll", "darwin": "libonnxruntime.dylib"}[runtime.GOOS], "libonnxruntime.so.1")
	program, _ := os.Executable()
	beside := filepath.Dir(program)
	for _, folder := range []string{beside, filepath.Join(beside, "..", "lib", "scribblecut"), Folder()} {
		path = filepath.Join(folder, name)
		if filepath.IsAbs(path) && safefile.IsFile(path) {
			return path, true
		}
	}
	return name, false
}
