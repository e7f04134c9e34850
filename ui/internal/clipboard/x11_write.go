//go:build !windows && !darwin

package clipboard

import (
	"encoding/binary"
	"errors"

	"github.com/jezek/xgb/xproto"
)

// pieceSize keeps a request below the protocol's limit of 256 KB.
const pieceSize = 128 << 10

// Write offers a PNG file's content until another program takes the clipboard or
// this one ends. X keeps no copy, though a desktop's clipboard manager does.
func Write(png []byte, _ uintptr) error {
	c, err := connect()
	if err != nil {
		return err
	}
	o := &owner{client: c, png: png, sending: map[destination][]byte{}}
	if err := o.claim(); err != nil {
		c.Close()
		return err
	}
	go o.serve()
	return nil
}

// An owner answers requests for the clipboard.
type owner struct {
	*client
	png     []byte
	since   xproto.Timestamp
	sending map[destination][]byte // what is left of each transfer in pieces
}

type destination struct {
	window   xproto.Window
	property xproto.Atom
}

func (o *owner) claim() error {
	// The claim needs the server's time, which the notice of any change carries.
	o.put(destination{o.window, xproto.AtomWmName}, xproto.AtomString, []byte("Scribblecut"))
	if notice, ok := o.nextEvent().(xproto.PropertyNotifyEvent); ok {
		o.since = notice.Time
	}

	selection := o.atom(nameClipboard)
	xproto.SetSelectionOwner(o.Conn, o.window, selection, o.since)
	reply, err := xproto.GetSelectionOwner(o.Conn, selection).Reply()
	if err != nil || reply == nil || reply.Owner != o.window {
		return errors.New("another program has taken the clipboard; copy again")
	}
	return nil
}

func (o *owner) serve() {
	defer o.Close()
	for owning := true; owning || len(o.sending) > 0; {
		switch event := o.nextEvent().(type) {
		case nil:
			return
		case xproto.SelectionClearEvent:
			owning = false
		case xproto.SelectionRequestEvent:
			o.answer(event)
		case xproto.PropertyNotifyEvent:
			if event.State == xproto.PropertyDelete {
				o.sendPiece(destination{event.Window, event.Atom})
			}
		case xproto.DestroyNotifyEvent:
			o.forget(event.Window)
		}
	}
}

func (o *owner) answer(request xproto.SelectionRequestEvent) {
	to := destination{request.Requestor, request.Property}
	if to.property == xproto.AtomNone { // as old clients ask
		to.property = request.Target
	}
	png := o.atom(namePNG)
	switch {
	case request.Target == o.atom(nameTargets):
		o.putNumbers(to, xproto.AtomAtom, uint32(request.Target), uint32(o.atom(nameTimestamp)), uint32(png))
	case request.Target == o.atom(nameTimestamp):
		o.putNumbers(to, xproto.AtomInteger, uint32(o.since))
	case request.Target != png:
		to.property = xproto.AtomNone
	case len(o.png) <= pieceSize:
		o.put(to, png, o.png)
	default:
		events := []uint32{xproto.EventMaskPropertyChange | xproto.EventMaskStructureNotify}
		xproto.ChangeWindowAttributes(o.Conn, to.window, xproto.CwEventMask, events)
		o.putNumbers(to, o.atom(nameIncr), uint32(len(o.png)))
		o.sending[to] = o.png
	}

	notice := xproto.SelectionNotifyEvent{
		Time: request.Time, Requestor: to.window, Selection: request.Selection, Target: request.Target, Property: to.property,
	}
	xproto.SendEvent(o.Conn, false, to.window, xproto.EventMaskNoEvent, string(notice.Bytes()))
}

// sendPiece ends a transfer with an empty piece.
func (o *owner) sendPiece(to destination) {
	rest, underWay := o.sending[to]
	if !underWay {
		return
	}
	piece := rest[:min(len(rest), pieceSize)]
	o.put(to, o.atom(namePNG), piece)
	o.sending[to] = rest[len(piece):]
	if len(piece) == 0 {
		delete(o.sending, to)
	}
}

func (o *owner) forget(window xproto.Window) {
	for to := range o.sending {
		if to.window == window {
			delete(o.sending, to)
		}
	}
}

func (o *owner) put(to destination, kind xproto.Atom, data []byte) {
	xproto.ChangeProperty(o.Conn, xproto.PropModeReplace, to.window, to.property, kind, 8, uint32(len(data)), data)
}

func (o *owner) putNumbers(to destination, kind xproto.Atom, numbers ...uint32) {
	var data []byte
	for _, n := range numbers {
		data = binary.LittleEndian.AppendUint32(data, n) // the order that xgb announces
	}
	xproto.ChangeProperty(o.Conn, xproto.PropModeReplace, to.window, to.property, kind, 32, uint32(len(numbers)), data)
}
