version: "2"
run:
  timeout: 10m
linters:
  enable: [depguard, errorlint, gocritic, misspell, nilerr, unconvert, unparam, wastedassign]
  settings:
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
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
