version: "2"

run:
  build-tags: [slow]

linters:
  default: standard
  enable:
    - bidichk
    - copyloopvar
    - durationcheck
    - errorlint
    - gocritic
    - intrange
    - misspell
    - nolintlint
    - revive
    - unconvert
    - usetesting
    - wastedassign
  settings:
    errcheck:
      # Nothing can be done about a message that could not be printed.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    gocritic:
      # cgo's generated code trips the first; formulas keep their capitals.
      disabled-checks: [dupSubExpr, captLocal]
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    rules:
      # !(x <= limit) is true of NaN, and x > limit is not.
      - linters: [staticcheck]
        text: QF1001
      # The assembly uses them.
      - linters: [unused]
        path: kernels/(pairs|single|window)\.go
        text: ^field

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
