//go:build !windows && !darwin

package clipboard

import (
	"fmt"
	"io"
	"log"

	"github.com/jezek/xgb"
	"github.com/jezek/xgb/xproto"
)

// The names in the ICCCM, which says how X clients exchange selections.
const (
	nameClipboard = "CLIPBOARD"
	nameTargets   = "TARGETS"
	nameTimestamp = "TIMESTAMP"
	nameIncr      = "INCR" // the data follows in pieces
	namePNG       = "image/png"
)

func init() { xgb.Logger = log.New(io.Discard, "", 0) } // it reports a missing .Xauthority, which is no fault

// A client is a connection to the X server with a window that is never shown.
type client struct {
	*xgb.Conn
	window xproto.Window
}

func connect() (*client, error) {
	conn, err := xgb.NewConn()
	if err != nil {
		return nil, fmt.Errorf("the clipboard cannot be reached: %w", err)
	}
	c := &client{Conn: conn}
	c.window, err = xproto.NewWindowId(conn)
	if err == nil {
		root, events := xproto.Setup(conn).DefaultScreen(conn).Root, []uint32{xproto.EventMaskPropertyChange}
		err = xproto.CreateWindowChecked(conn, 0, c.window, root, 0, 0, 1, 1, 0,
			xproto.WindowClassInputOnly, 0, xproto.CwEventMask, events).Check()
	}
	if err != nil {
		conn.Close()
		return nil, err
	}
	return c, nil
}

// atom returns none if the connection has gone, which the next request then tells.
func (c *client) atom(name string) xproto.Atom {
	reply, err := xproto.InternAtom(c.Conn, false, uint16(len(name)), name).Reply()
	if err != nil || reply == nil {
		return xproto.AtomNone
	}
	return reply.Atom
}

// nextEvent returns nil once the connection is closed. It passes over errors,
// which come from windows that other programs have destroyed.
func (c *client) nextEvent() xgb.Event {
	for {
		event, err := c.WaitForEvent()
		if err == nil {
			return event
		}
	}
}
