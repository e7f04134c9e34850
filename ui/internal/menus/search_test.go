package menus

import "testing"

func TestSearchFindsNestedCommandsByAnyWords(t *testing.T) {
	nothing := func() {}
	bar := &Bar{actions: []Action{
		Menu("File", Plain("Save as…", nothing), Action{}, Menu("Export as", Plain("Mask", nothing))),
		Menu("Edit", Plain("Remove the imported mask", nothing), Plain("Masking tape", nothing)),
	}}
	for text, want := range map[string]string{"mask exp": "Export as: Mask", "MASK": "Masking tape", "edit rem": "Remove the imported mask"} {
		if found := matching(bar.commands(), text); len(found) == 0 || found[0].Name != want {
			t.Errorf("%q finds %v", text, found)
		}
	}
}
