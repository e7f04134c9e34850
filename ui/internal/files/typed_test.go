package files

import "testing"

func TestPathsAsPeoplePasteThem(t *testing.T) {
	t.Setenv("HOME", "/home/user")
	for text, want := range map[string]string{
		"  a b.png\r\n":                "/start/a b.png",
		`"/x/a b.png"`:                 "/x/a b.png",
		"'../it's.png'":                "/it's.png",
		"~/a.png":                      "/home/user/a.png",
		"~a.png":                       "/start/~a.png",
		"file:///x/a+b%20%C3%A9.png\n": "/x/a+b é.png",
	} {
		if got := Resolve(text, "/start"); got != want {
			t.Errorf("%q is read as %q, want %q", text, got, want)
		}
	}
}
