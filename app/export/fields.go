package export

import (
	"encoding/json"
	"maps"
	"slices"

	"scribblecut/app/document"
)

// fields are those of a JSON object, so that the ones that other tools have added pass through.
type fields map[string]json.RawMessage

// fieldsOf gives none for what is no JSON object.
func fieldsOf(text json.RawMessage) fields {
	var f fields
	if json.Unmarshal(text, &f) != nil || f == nil {
		return fields{}
	}
	return f
}

// entriesOf returns an object's entries if it came in this format. If it was edited since, their shapes are outdated.
func entriesOf(o *document.Object, format string) (all []fields) {
	if o.Came == nil || o.Came.Format != format {
		return nil
	}
	for _, entry := range o.Came.Entries {
		all = append(all, fieldsOf(entry))
	}
	return all
}

func set[T any](f fields, name string, value T) {
	f[name], _ = json.Marshal(value) // only numbers, texts and what was read as JSON are given
}

// withOthers puts the entries that were no objects back in their places.
func withOthers(entries []fields, p document.Provenance) []fields {
	for _, place := range slices.Sorted(maps.Keys(p.Others)) {
		entries = slices.Insert(entries, min(max(place, 0), len(entries)), fieldsOf(p.Others[place]))
	}
	return entries
}
