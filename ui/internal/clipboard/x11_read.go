//go:build !windows && !darwin

package clipboard

import (
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/jezek/xgb"
	"github.com/jezek/xgb/xproto"
)

// patience is how long the clipboard's owner may stay silent. It may have to encode a large image first.
const patience = 15 * time.Second

var errSilent = errors.New("the program that holds the clipboard does not answer")

// wantedTargets has the lossless image formats first.
var wantedTargets = []string{
	namePNG, "image/tiff", "image/bmp", "image/webp", "image/jpeg", "image/gif", "text/uri-list", "UTF8_STRING", "STRING",
}

// Read returns what the clipboard holds, or the zero value if that is neither an image nor text.
func Read() (Content, error) {
	c, err := connect()
	if err != nil {
		return Content{}, err
	}
	r := reader{client: c, events: make(chan xgb.Event), property: c.atom("SCRIBBLECUT")}
	go r.forwardEvents()
	defer r.close()

	list, err := r.fetch(nameTargets)
	var offered []xproto.Atom
	for ; len(list) >= 4; list = list[4:] {
		offered = append(offered, xproto.Atom(xgb.Get32(list)))
	}
	for _, name := range wantedTargets {
		if !slices.Contains(offered, c.atom(name)) {
			continue
		}
		data, err := r.fetch(name)
		if strings.HasPrefix(name, "image/") {
			return Content{Image: data}, err
		}
		return Content{Text: string(data)}, err
	}
	return Content{}, err
}

type reader struct {
	*client
	events   chan xgb.Event
	property xproto.Atom // where the owner puts the data
}

func (r reader) forwardEvents() {
	defer close(r.events)
	for event := r.nextEvent(); event != nil; event = r.nextEvent() {
		r.events <- event
	}
}

func (r reader) close() {
	r.Close()
	for range r.events { // so that forwardEvents ends
	}
}

// await returns the next event of one type.
func await[T xgb.Event](r reader) (found T, err error) {
	deadline := time.After(patience)
	for {
		select {
		case <-deadline:
			return found, errSilent
		case event, open := <-r.events:
			if !open {
				return found, errSilent
			}
			if wanted, ok := event.(T); ok {
				return wanted, nil
			}
		}
	}
}

// fetch returns the selection in one form, or nil if there is none.
func (r reader) fetch(target string) ([]byte, error) {
	xproto.ConvertSelection(r.Conn, r.window, r.atom(nameClipboard), r.atom(target), r.property, xproto.TimeCurrentTime)
	notice, err := await[xproto.SelectionNotifyEvent](r)
	if err != nil || notice.Property == xproto.AtomNone {
		return nil, err
	}
	first, err := r.takeProperty()
	if err != nil {
		return nil, err
	}
	if first.Type == r.atom(nameIncr) {
		return r.fetchPieces()
	}
	return first.Value, nil
}

// takeProperty also deletes it, which asks the owner for the next piece.
func (r reader) takeProperty() (*xproto.GetPropertyReply, error) {
	reply, err := xproto.GetProperty(r.Conn, true, r.window, r.property, xproto.GetPropertyTypeAny, 0, largest/4).Reply()
	if err == nil && reply == nil {
		err = errSilent
	}
	return reply, err
}

func (r reader) fetchPieces() (data []byte, err error) {
	for len(data) <= largest {
		change, err := await[xproto.PropertyNotifyEvent](r)
		if err != nil {
			return nil, err
		}
		if change.Atom != r.property || change.State != xproto.PropertyNewValue {
			continue
		}
		piece, err := r.takeProperty()
		if err != nil || len(piece.Value) == 0 {
			return data, err
		}
		data = append(data, piece.Value...)
	}
	return nil, errTooLarge
}
