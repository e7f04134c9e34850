package annotation

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"scribblecut/app/imageio"
	"scribblecut/internal/jsontext"
	"scribblecut/internal/safefile"
)

func isJSON(name string) bool { return strings.HasSuffix(extensionOf(name), "json") }

// An id is a number or a text, as written.
type id string

func (i *id) UnmarshalJSON(data []byte) error {
	*i = id(bytes.TrimSpace(bytes.Trim(data, `"`)))
	return nil
}

// A number may be written as text, with a decimal point or comma.
type number float64

func (n *number) UnmarshalJSON(data []byte) error {
	value, ok := parseNumber(string(bytes.Trim(data, `"`)))
	if !ok {
		return fmt.Errorf("%.20s is not a number", data)
	}
	*n = number(value)
	return nil
}

// An optionalNumber is 0 for null. A coordinate is none, since it would move to the border.
type optionalNumber number

func (n *optionalNumber) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		return nil
	}
	return (*number)(n).UnmarshalJSON(data)
}

func parseNumber(text string) (float64, bool) {
	value, err := strconv.ParseFloat(strings.Replace(strings.TrimSpace(text), ",", ".", 1), 64)
	return value, err == nil && !math.IsNaN(value) && !math.IsInf(value, 0)
}

// A jsonFile is the fields of a file of any kind. Its entries are read when their image is.
type jsonFile map[string]json.RawMessage

// list returns the entries of a field, or nil if it is no list.
func (f jsonFile) list(name string) (entries []json.RawMessage) {
	_ = json.Unmarshal(f[name], &entries) // another kind is as good as none
	return entries
}

// without returns the other fields.
func (f jsonFile) without(names ...string) json.RawMessage {
	rest := maps.Clone(f)
	for _, name := range names {
		delete(rest, name)
	}
	text, _ := json.Marshal(rest) // they have just been parsed
	return text
}

func (f jsonFile) format() string {
	switch {
	case f.list("images") != nil:
		return COCO
	case f.list("shapes") != nil:
		return Labelme
	case f["features"] != nil || f["geometry"] != nil || f["coordinates"] != nil:
		return GeoJSON
	}
	return ""
}

func readJSON(path string) (file jsonFile, err error) {
	data, err := ReadText(path)
	if err != nil {
		return nil, err
	}
	if bytes.HasPrefix(bytes.TrimSpace(data), []byte("[")) && bytes.Contains(data, []byte(`"geometry"`)) { // QuPath's bare list
		data = fmt.Appendf(nil, `{"features":%s}`, data)
	}
	return file, safefile.Named(path, jsontext.Decode(data, &file))
}

// addFile takes a file that is about one image.
func (s *Set) addFile(path string, file jsonFile) imageReader {
	s.Files = append(s.Files, path)
	var read imageReader
	if file.format() == Labelme {
		read = s.addLabelme(file)
	} else {
		read = s.addGeoJSON(file)
	}
	return named(path, read)
}

// named says in which file each fault is.
func named(where string, read imageReader) imageReader {
	return func(page *imageio.Image) (*sheet, error) {
		found, err := read(page)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", where, err)
		}
		for k, line := range found.skipped {
			found.skipped[k] = where + ": " + line
		}
		return found, nil
	}
}

func openJSON(path string) (*Set, error) {
	file, err := readJSON(path)
	switch {
	case err != nil:
		return nil, err
	case file.format() == COCO:
		return newCOCO(path, file)
	case file.format() == "":
		return nil, fmt.Errorf(`%s: it has neither COCO's "images", labelme's "shapes" nor GeoJSON's "features"`, path)
	}
	s := &Set{Path: path}
	s.only = s.addFile(path, file)
	s.sortClasses()
	return s, nil
}

// openJSONs takes a folder's labelme or GeoJSON files, or else its one COCO file. A damaged file fails only its own image.
func openJSONs(folder string, names []string) (*Set, error) {
	s := &Set{Path: folder}
	var cocos []string
	var firstFault error
	for _, name := range names {
		path := filepath.Join(folder, name)
		file, err := readJSON(path)
		switch {
		case err != nil:
			firstFault = cmp.Or(firstFault, err)
			s.readers.add(withoutExtension(name), func(*imageio.Image) (*sheet, error) { return nil, err })
		case file.format() == COCO:
			cocos = append(cocos, path)
		case file.format() != "":
			s.readers.add(withoutExtension(name), s.addFile(path, file))
		}
	}
	s.sortClasses()

	switch {
	case len(s.Files) > 0:
		return s, nil
	case len(cocos) > 1:
		return nil, fmt.Errorf("%s: it has several COCO files; give one of %s", folder, strings.Join(cocos, ", "))
	case len(cocos) == 1:
		return openJSON(cocos[0])
	}
	return nil, firstFault
}
