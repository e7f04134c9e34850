package jsontext

import (
	"testing"

	"scribblecut/internal/fixture"
)

type record struct {
	Count int
	Name  string
}

func TestWholeNumbersHaveManySpellingsAndTextStays(t *testing.T) {
	for _, number := range []string{"100", "100.0", "1e2", "1.00E+2", "1000e-1"} {
		var got record
		fixture.Check(t, Decode([]byte(`{"Name": "v\" 1.0", "Count": `+number+`}`), &got))
		if got != (record{100, `v" 1.0`}) {
			t.Errorf("%s gives %+v", number, got)
		}
	}
}

func TestFaultsAreToldInAUsersWords(t *testing.T) {
	for text, complaint := range map[string]string{
		`{"Count": 1.5}`:       `"Count" must be a whole number`,
		`{"Name": 3}`:          "text in quotes",
		`[]`:                   "an object",
		"{\n\"Count\": 1,\n}":  "line 3",
		"{\"Name\": \"\xe9\"}": "UTF-8",
	} {
		fixture.Refused(t, Decode([]byte(text), new(record)), complaint)
	}
}
