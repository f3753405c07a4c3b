version: "2"

run:
  build-tags: [integration]

linters:
  default: standard
  enable:
    - bidichk # right-to-left controls are written as escapes, where they can be seen
    - copyloopvar
    - errorlint
    - gocritic
    - intrange
    - misspell
    - modernize
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
    - usetesting
  settings:
    misspell:
      mode: restricted
  exclusions:
    presets: [std-error-handling]

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [subproxy]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
