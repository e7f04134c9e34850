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
          files: ["**/solver/**", "!**/solver/cost/train/**"]
          deny:
            - {pkg: scribblecut/app, desc: imports point ui → app → solver}
            - {pkg: scribblecut/ui, desc: imports point ui → app → solver}
            - {pkg: fyne.io, desc: only ui knows the toolkit}
        app:
          files: ["**/app/**/*.go", "**/internal/**", "!**/ui/**"]
          deny:
            - {pkg: scribblecut/ui, desc: imports point ui → app → solver}
            - {pkg: fyne.io, desc: only ui knows the toolkit}
        algorithms:
          files: ["**/app/count/*.go", "**/app/internal/shapes/*.go", "**/internal/ndimage/*.go", "**/internal/nn/*.go"]
          deny:
            - {pkg: scribblecut/app/document, desc: algorithms take grids}
            - {pkg: scribblecut/app/imageio, desc: algorithms take grids}
        document:
          files: ["**/app/document/*.go", "**/app/project/*.go"]
          deny:
            - {pkg: scribblecut/solver/cost, desc: the document holds no algorithm}
            - {pkg: scribblecut/app/count, desc: the document holds no algorithm}
            - {pkg: scribblecut/internal/nn, desc: the document holds no algorithm}
        exports:
          files: ["**/app/export/*.go"]
          deny:
            - {pkg: scribblecut/app/session, desc: exports take a result}
            - {pkg: scribblecut/app/view, desc: exports take a result}
            - {pkg: scribblecut/app/animation, desc: exports take a result}
        batch:
          files: ["**/app/batch/*.go", "**/app/input/*.go", "**/app/cli/*.go"]
          deny:
            - {pkg: scribblecut/app/workspace, desc: only a window has a workspace}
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
