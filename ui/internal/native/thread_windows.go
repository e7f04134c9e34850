package native

import "golang.org/x/sys/windows"

// prepareThread starts COM, which the shell's dialogs need, and returns what ends it.
func prepareThread() func() {
	if windows.CoInitializeEx(0, windows.COINIT_APARTMENTTHREADED) != nil {
		return func() {}
	}
	return windows.CoUninitialize
}
