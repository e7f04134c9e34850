version: "2"
run:
  timeout: 10m
linters:
  enable: [depguard, errorlint, gocritic, lll, misspell, nilerr, unconvert, unparam, wastedassign]
  settings:
    lll: {line-length: 140}
    depguard:
      rules:
        solver:
          files: ["**/solver/**"]
          deny:
            - {pkg: scribblecut/app, desc: imports point ui → app → solver}
            - {pkg: scribblecut/ui, desc: imports point ui → app → solver}
            - {pkg: fyne.io, desc: only ui knows the toolkit}
        app:
          files: ["**/app/**/*.go", "**/internal/**", "!**/ui/**"]
          deny:
            - {pkg: scribblecut/ui, desc: imports point ui → app → solver}
            - {pkg: fyne.io, desc: only ui knows the toolkit}
        parts:
          files: ["**/ui/internal/**"]
          deny:
            - {pkg: scribblecut/ui$, desc: no part may hold the whole window}
            - {pkg: scribblecut/app/cli, desc: only package ui knows how it was started}
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
