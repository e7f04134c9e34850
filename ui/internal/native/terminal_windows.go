package native

import (
	"os"

	"golang.org/x/sys/windows"
)

// HasTerminal reports whether what is printed goes anywhere.
func HasTerminal() bool { return usable(os.Stderr) }

func usable(file *os.File) bool {
	if file == nil {
		return false
	}
	kind, _ := windows.GetFileType(windows.Handle(file.Fd()))
	return kind != windows.FILE_TYPE_UNKNOWN
}

// UseTerminal sends output that is not redirected to the parent's console, if it has one.
func UseTerminal() {
	const parentProcess = ^uint32(0)
	if usable(os.Stdout) && usable(os.Stderr) {
		return
	}
	// Attaching can give a stale handle a new meaning, so this is asked first.
	needsOutput, needsErrors := !usable(os.Stdout), !usable(os.Stderr)
	attached, _, _ := windows.NewLazySystemDLL("kernel32.dll").NewProc("AttachConsole").Call(uintptr(parentProcess))
	if attached == 0 {
		return
	}
	console, err := os.OpenFile("CONOUT$", os.O_RDWR, 0)
	if err == nil && needsOutput {
		os.Stdout = console
	}
	if err == nil && needsErrors {
		os.Stderr = console
	}
}
