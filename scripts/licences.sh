#!/bin/sh
# Prints the licences of everything that is built into the program for $GOOS.
set -eu
export CGO_ENABLED=1

heading() { printf '\n======== %s ========\n\n' "$1"; }
licences_in() { find "$@" -type f \( -iname '*licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' -o -name 'ftl.txt' \) ! -name '*.go'; }

echo "Scribblecut contains the following works. Portions are copyright The FreeType Project (www.freetype.org)."
heading "Go $(go env GOVERSION)"
cat "$(go env GOROOT)/LICENSE"

packages=$(go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}}@{{.Version}}|{{.Dir}}|{{$.Dir}}{{end}}{{end}}' .)
echo "$packages" | cut -d'|' -f1,2 | sort -u | while IFS='|' read -r module root; do
	# Fonts and C sources inside a package have licences of their own.
	files=$({
		licences_in "$root" -maxdepth 1
		echo "$packages" | grep -F "$module|" | cut -d'|' -f3 | while read -r folder; do
			if [ "$folder" = "$root" ]; then licences_in "$folder" -maxdepth 2; else licences_in "$folder"; fi
		done
		if [ -e "$root/licenses/ftl.txt" ]; then echo "$root/licenses/ftl.txt"; fi
		if [ -e "$root/font/gofont/ttfs/README" ]; then echo "$root/font/gofont/ttfs/README"; fi
	} | grep -v /testdata/ | sort -u)
	[ -n "$files" ] || { echo "$module has no licence file." >&2; exit 1; }
	echo "$files" | while read -r file; do
		heading "$module${file#"$root"}"
		cat "$file"
	done
done
