// Package jsontext reads JSON as editors and other programs write it, and
// reports faults in a user's words.
package jsontext

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"regexp"
	"strconv"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// ToUTF8 removes a byte-order mark and converts UTF-16, which editors on Windows write.
func ToUTF8(data []byte) ([]byte, error) {
	data, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	if err != nil || !utf8.Valid(data) {
		return nil, errors.New("its text is damaged or in a legacy encoding; save it as UTF-8")
	}
	return data, nil
}

// Decode fills into from JSON text. Fields that the text lacks keep their values.
func Decode[T any](data []byte, into *T) error {
	data, err := ToUTF8(data)
	if err != nil {
		return err
	}
	data = plainWholeNumbers(data)
	return explain(json.Unmarshal(data, into), data)
}

// stringOrNumber matches strings too, so that digits within them are passed over.
var stringOrNumber = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?`)

// plainWholeNumbers rewrites 1.0 and 1e5 as 1 and 100000. JSON has one kind of
// number, but encoding/json takes only the latter spelling for an integer.
func plainWholeNumbers(data []byte) []byte {
	const largestExact = 1 << 53
	return stringOrNumber.ReplaceAllFunc(data, func(token []byte) []byte {
		if token[0] == '"' || !bytes.ContainsAny(token, ".eE") {
			return token
		}
		value, err := strconv.ParseFloat(string(token), 64)
		if err != nil || value != math.Trunc(value) || math.Abs(value) > largestExact {
			return token
		}
		return strconv.AppendInt(nil, int64(value), 10)
	})
}

func explain(err error, data []byte) error {
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		if wrong.Field == "" {
			return fmt.Errorf("its JSON must be %s", describe(wrong.Type))
		}
		return fmt.Errorf("%q must be %s, and is: %s", wrong.Field, describe(wrong.Type), wrong.Value)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line := 1 + bytes.Count(data[:min(int(syntax.Offset), len(data))], []byte("\n"))
		return fmt.Errorf("its JSON is damaged in line %d: %w", line, err)
	}
	return err
}

func describe(t reflect.Type) string {
	_, isText := reflect.PointerTo(t).MethodByName("UnmarshalText")
	if isText {
		return "text in quotes"
	}
	switch t.Kind() {
	case reflect.Pointer:
		return describe(t.Elem())
	case reflect.Uint8:
		return "a whole number from 0 to 255"
	case reflect.Int, reflect.Int64:
		return "a whole number"
	case reflect.Float32, reflect.Float64:
		return "a number"
	case reflect.Bool:
		return "true or false"
	case reflect.String:
		return "text in quotes"
	case reflect.Slice, reflect.Array:
		return "a list in [ ]"
	}
	return "an object in { }"
}
