package cocoa

import (
	"os"
	"slices"

	"github.com/ebitengine/purego/objc"
)

// OnOpenFile has open called, on the main thread, for a file that is opened from
// Finder or dropped on the Dock. macOS tells of these by a message to the
// application's delegate, for which GLFW's has no method. It must be called before the toolkit starts.
func OnOpenFile(open func(path string)) {
	delegate := objc.GetClass("GLFWApplicationDelegate")
	if delegate == 0 {
		return
	}
	method := objc.NewIMP(func(_ objc.ID, _ objc.SEL, _, name objc.ID) bool {
		path := Object(name).Text()
		if !slices.Contains(os.Args[1:], path) { // Cocoa reports the arguments too
			open(path)
		}
		return true
	})
	delegate.AddMethod(objc.RegisterName("application:openFile:"), method, "c@:@@")
}
