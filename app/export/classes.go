package export

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"scribblecut/app/document"
)

// classes give the labels of all images one numbering. They go by name, since
// separate projects, or an earlier export, may use a number for something else.
type classes struct {
	names   map[int]string
	numbers map[className]int
}

// A className also counts the labels of the same name before it, so that those stay apart.
type className struct {
	name   string
	repeat int
}

func newClasses() *classes { return &classes{map[int]string{}, map[className]int{}} }

// adopt takes the list of an earlier export, numbered from 0.
func (c *classes) adopt(names []string) {
	repeats := map[string]int{}
	for number, name := range names {
		c.put(className{name, repeats[name]}, number)
		repeats[name]++
	}
}

func (c *classes) put(name className, number int) {
	c.names[number] = name.name
	c.numbers[name] = number
}

// number gives each label but the background its class. A new name gets the number
// that it prefers, or else the next that is free. Earlier labels choose first.
func (c *classes) number(labels document.Labels, preferred func(document.Label) int) (numbers [256]int) {
	labels = labels.Without(document.Background)
	keys, repeats := make([]className, len(labels)), map[string]int{}
	for k, label := range labels {
		keys[k] = className{oneLine(label.Name), repeats[oneLine(label.Name)]}
		repeats[keys[k].name]++
	}
	for _, mayMove := range []bool{false, true} {
		for k, label := range labels {
			number := preferred(label)
			for mayMove && c.taken(number) {
				number++
			}
			if _, known := c.numbers[keys[k]]; !known && !c.taken(number) {
				c.put(keys[k], number)
				c.names[number] = label.Name
			}
			numbers[label.ID] = c.numbers[keys[k]]
		}
	}
	return numbers
}

func (c *classes) taken(number int) bool {
	_, taken := c.names[number]
	return taken
}

// oneLine is a name as a text file keeps it.
func oneLine(name string) string {
	return strings.TrimSpace(strings.NewReplacer("\n", " ", "\r", " ").Replace(name))
}

// dense has a name for every class from 0 up to the last.
func (c *classes) dense() (names []string) {
	for number := range slices.Max(append(slices.Collect(maps.Keys(c.names)), 0)) + 1 {
		name, known := c.names[number]
		if !known {
			name = document.DefaultLabel(labelOfClass(number)).Name
			if _, taken := c.numbers[className{name: name}]; taken {
				name = fmt.Sprint("Unused ", number)
			}
		}
		names = append(names, name)
	}
	return names
}

// classOfLabel counts from 0 and passes over the background.
func classOfLabel(label document.Label) int {
	if label.Class > 0 {
		return label.Class - 1
	}
	if label.ID < document.Background {
		return int(label.ID) - 1
	}
	return int(label.ID) - 2
}

func labelOfClass(class int) uint8 {
	if class == 0 {
		return document.Foreground
	}
	return uint8(class + 2)
}
