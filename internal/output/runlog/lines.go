package runlog

import (
	"bufio"
	"encoding/csv"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// A line is one of a log, with its text as a run would have written it.
type line struct {
	number int
	text   string
	// ended is false for a last line that a kill, or a run that is writing it, has left without its end.
	ended bool
	// verbatim says that the file has just the text and a "\n".
	verbatim bool
	hadZeros bool
}

// eachLine goes through a file until visit returns false. It holds one line at a time, since a log may be gigabytes long.
func eachLine(path string, visit func(line) bool) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // it is only read
	source := bufio.NewReader(file)
	start, _ := source.Peek(1) // a failure comes again when the lines are read
	hasMark := len(start) > 0 && start[0] >= utf8.RuneSelf
	decoded := bufio.NewReaderSize(transform.NewReader(source, unicode.BOMOverride(transform.Nop)), 1<<16)
	for number := 0; ; {
		raw, err := decoded.ReadString('\n')
		if err != nil && err != io.EOF {
			return err
		} else if raw == "" {
			return nil
		}
		// A spreadsheet on a Mac ends its lines with a lone "\r".
		texts := strings.Split(strings.TrimRight(raw, "\r\n"), "\r")
		for k, text := range texts {
			number++
			l := line{number: number, ended: err == nil || k < len(texts)-1 || strings.HasSuffix(raw, "\r"), hadZeros: strings.Contains(text, "\x00")}
			// A crash can leave zeros in place of some lines and their ends, directly before a whole row.
			if l.hadZeros {
				text = strings.TrimRight(text, "\x00")
				text = text[strings.LastIndexByte(text, 0)+1:]
			}
			l.text = withPlainCommas(text)
			l.verbatim = !hasMark && l.text == strings.TrimSuffix(raw, "\n")
			if !visit(l) {
				return nil
			}
		}
	}
}

// withPlainCommas undoes the quotes, separators and decimal commas of a spreadsheet. No cell of a log has a comma of its own.
func withPlainCommas(text string) string {
	if !slices.ContainsFunc([]string{`"`, ";", "\t", " "}, func(mark string) bool { return strings.Contains(text, mark) }) {
		return text
	}
	reader := csv.NewReader(strings.NewReader(text))
	reader.LazyQuotes = true
	if i := strings.IndexAny(text, ";\t"); i >= 0 {
		reader.Comma = rune(text[i])
	}
	cells, err := reader.Read()
	if err != nil {
		return text
	}
	for i, cell := range cells {
		cells[i] = strings.ReplaceAll(strings.TrimSpace(cell), ",", ".")
	}
	return strings.Join(cells, ",")
}

// Number returns a cell's number, or NaN if it has no finite one.
func Number(cell string) float64 {
	number, err := strconv.ParseFloat(cell, 64)
	if err != nil || math.IsInf(number, 0) {
		return math.NaN()
	}
	return number
}

// parseCount reads a whole number that is not negative. A spreadsheet may have given it decimals.
func parseCount(cell string) (int, bool) {
	number := Number(cell)
	return int(number), number >= 0 && number < 1<<53 && number == math.Trunc(number)
}
