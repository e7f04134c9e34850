package clipboard

import (
	"bytes"
	"errors"
	"fmt"
	"image/png"
	"runtime"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"

	"scribblecut/ui/internal/clipboard/dib"
)

// The standard formats, from winuser.h.
const (
	formatText     = 13
	formatFileList = 15
	formatBitmap   = 17 // CF_DIBV5, which Windows makes from any other bitmap
)

var (
	user32   = windows.NewLazySystemDLL("user32.dll")
	kernel32 = windows.NewLazySystemDLL("kernel32.dll")

	openClipboard  = user32.NewProc("OpenClipboard")
	closeClipboard = user32.NewProc("CloseClipboard")
	emptyClipboard = user32.NewProc("EmptyClipboard")
	getData        = user32.NewProc("GetClipboardData")
	setData        = user32.NewProc("SetClipboardData")
	registerFormat = user32.NewProc("RegisterClipboardFormatW")
	globalAlloc    = kernel32.NewProc("GlobalAlloc")
	globalFree     = kernel32.NewProc("GlobalFree")
	globalLock     = kernel32.NewProc("GlobalLock")
	globalUnlock   = kernel32.NewProc("GlobalUnlock")
	globalSize     = kernel32.NewProc("GlobalSize")
	moveMemory     = kernel32.NewProc("RtlMoveMemory")
	dragQueryFile  = windows.NewLazySystemDLL("shell32.dll").NewProc("DragQueryFileW")
)

// formatPNG is the one in which browsers, Office and image editors pass alpha.
func formatPNG() uintptr {
	format, _, _ := registerFormat.Call(uintptr(unsafe.Pointer(windows.StringToUTF16Ptr("PNG"))))
	return format
}

// whileOpen waits a moment if another program has the clipboard open.
func whileOpen(window uintptr, do func() error) error {
	const attempts, pause = 50, 20 * time.Millisecond
	runtime.LockOSThread() // it must be closed by the thread that opened it
	defer runtime.UnlockOSThread()
	for range attempts {
		opened, _, _ := openClipboard.Call(window)
		if opened != 0 {
			err := do()
			_, _, _ = closeClipboard.Call()
			return err
		}
		time.Sleep(pause)
	}
	return errors.New("another program keeps the clipboard open")
}

// Read returns what the clipboard holds, or the zero value if that is neither an image nor text.
func Read() (content Content, err error) {
	err = whileOpen(0, func() (err error) {
		content, err = readOpen()
		return err
	})
	return content, err
}

func readOpen() (Content, error) {
	if data, err := bytesIn(formatPNG()); data != nil || err != nil {
		return Content{Image: data}, err
	}
	path := firstFile()
	if path != "" {
		return Content{Text: path}, nil
	}
	bitmap, err := bytesIn(formatBitmap)
	if err != nil {
		return Content{}, err
	}
	if bitmap != nil {
		file, err := dib.ToFile(bitmap)
		return Content{Image: file}, err
	}
	text, err := bytesIn(formatText)
	if len(text) < 2 {
		return Content{}, err
	}
	return Content{Text: windows.UTF16ToString(unsafe.Slice((*uint16)(unsafe.Pointer(&text[0])), len(text)/2))}, nil
}

// bytesIn returns nil if the clipboard lacks the format.
func bytesIn(format uintptr) ([]byte, error) {
	handle, _, _ := getData.Call(format)
	size, _, _ := globalSize.Call(handle)
	if size > largest {
		return nil, errTooLarge
	}
	address, _, _ := globalLock.Call(handle)
	if address == 0 || size == 0 {
		return nil, nil
	}
	data := make([]byte, size)
	_, _, _ = moveMemory.Call(uintptr(unsafe.Pointer(&data[0])), address, size)
	_, _, _ = globalUnlock.Call(handle)
	return data, nil
}

func firstFile() string {
	handle, _, _ := getData.Call(formatFileList)
	if handle == 0 {
		return ""
	}
	path := make([]uint16, windows.MAX_LONG_PATH)
	_, _, _ = dragQueryFile.Call(handle, 0, uintptr(unsafe.Pointer(&path[0])), uintptr(len(path)))
	return windows.UTF16ToString(path)
}

// Write puts a PNG file's content on the clipboard, and a bitmap for programs that know no other form.
func Write(file []byte, window uintptr) error {
	picture, err := png.Decode(bytes.NewReader(file))
	if err != nil {
		return err
	}
	bitmap := dib.Encode(picture)
	return whileOpen(window, func() error {
		_, _, _ = emptyClipboard.Call() // if this fails, so does what follows
		return errors.Join(put(formatPNG(), file), put(formatBitmap, bitmap))
	})
}

func put(format uintptr, data []byte) error {
	const moveable = 2
	handle, _, _ := globalAlloc.Call(moveable, uintptr(len(data)))
	address, _, err := globalLock.Call(handle)
	if address != 0 {
		_, _, _ = moveMemory.Call(address, uintptr(unsafe.Pointer(&data[0])), uintptr(len(data)))
		_, _, _ = globalUnlock.Call(handle)
		address, _, err = setData.Call(format, handle)
	}
	if address == 0 {
		_, _, _ = globalFree.Call(handle)
		return fmt.Errorf("the clipboard did not take the image: %w", err)
	}
	return nil
}
