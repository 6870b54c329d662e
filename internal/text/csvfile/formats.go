package csvfile

import (
	"fmt"
	"regexp"
	"strings"

	"dropflow/internal/text/textfile"
)

// tableText returns the text of a file, or of the table in it if it has a format of its own.
func tableText(name string, data []byte) (string, error) {
	if kind := drawingKind(data); kind != "" {
		return "", fmt.Errorf("%s is %s, not a table; export the curve's points as rows of x and y", name, kind)
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	return atomsOfDump(name, strings.NewReplacer("\u2212", "-", "\u00a0", " ").Replace(text))
}

var (
	svgStart = regexp.MustCompile(`(?s)^\W*<.*\bsvg[\s>]`)
	dxfStart = regexp.MustCompile(`^AutoCAD Binary DXF|(?m:^) *0\r?\nSECTION\r?\n`)
)

// drawingKind names the formats that are often given for a shape. Their numbers could pass for rows.
func drawingKind(data []byte) string {
	switch start := data[:min(len(data), 4096)]; {
	case svgStart.Match(start):
		return "an SVG drawing"
	case dxfStart.Match(start):
		return "a DXF drawing"
	}
	return ""
}

const lammpsHeader = "ITEM: ATOMS"

// atomsOfDump empties the lines above the atoms of a LAMMPS dump, since the box's bounds would pass for rows.
func atomsOfDump(name, text string) (string, error) {
	preamble, atoms, isDump := strings.Cut(text, "\n"+lammpsHeader)
	if !isDump {
		return text, nil
	}
	_, rest, _ := strings.Cut(text, lammpsHeader)
	if second := strings.Index(rest, lammpsHeader); second >= 0 {
		return "", fmt.Errorf("%s:%d: a second frame of this LAMMPS dump has its %q here; keep the lines of one frame only",
			name, strings.Count(text[:len(text)-len(rest)+second], "\n")+1, lammpsHeader)
	}
	return strings.Repeat("\n", strings.Count(preamble, "\n")+1) + lammpsHeader + atoms, nil
}
