package runlog

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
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
	source := bufio.NewReader(file)
	start, _ := source.Peek(1) // a failure comes again when the lines are read
	hasMark := len(start) > 0 && start[0] >= utf8.RuneSelf
	lines := bufio.NewScanner(transform.NewReader(source, unicode.BOMOverride(transform.Nop)))
	lines.Buffer(make([]byte, 1<<16), math.MaxInt)
	lines.Split(splitWithEnds)
	for number := 1; lines.Scan(); number++ {
		raw := lines.Text()
		text := strings.TrimRight(raw, "\r\n")
		l := line{number: number, ended: text != raw, hadZeros: strings.Contains(text, "\x00")}
		// A crash can leave zeros in place of some lines and their ends, directly before a whole row.
		if l.hadZeros {
			text = strings.TrimRight(text, "\x00")
			text = text[strings.LastIndexByte(text, 0)+1:]
		}
		l.text = withPlainCommas(text)
		l.verbatim = !hasMark && l.text == strings.TrimSuffix(raw, "\n")
		if !visit(l) {
			break
		}
	}
	return errors.Join(lines.Err(), file.Close())
}

// splitWithEnds splits after "\n", "\r\n" or the lone "\r" of a spreadsheet on a Mac.
func splitWithEnds(data []byte, atEOF bool) (int, []byte, error) {
	length := bytes.IndexByte(data, '\n') + 1
	text := data
	if length > 0 {
		text = data[:length]
	}
	if end := bytes.IndexByte(bytes.TrimRight(text, "\r\n"), '\r'); end >= 0 {
		length = end + 1
	} else if length == 0 && atEOF {
		length = len(data)
	}
	if length == 0 {
		return 0, nil, nil
	}
	return length, data[:length], nil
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
	if number, ok := parseFinite(cell); ok {
		return number
	}
	return math.NaN()
}

func parseFinite(cell string) (float64, bool) {
	if cell == "" { // which is common, and spares making an error
		return 0, false
	}
	number, err := strconv.ParseFloat(cell, 64)
	return number, err == nil && math.Abs(number) <= math.MaxFloat64
}

// parseCount reads a whole number that is not negative. A spreadsheet may have given it decimals.
func parseCount(cell string) (int, bool) {
	number, ok := parseFinite(cell)
	return int(number), ok && number >= 0 && number < 1<<53 && number == math.Trunc(number)
}

// isGarbled reports whether a cell has something other than a number. Most cells are plain decimals, which it spares the slow conversion.
func isGarbled(cell string) bool {
	whole, fraction, _ := strings.Cut(strings.TrimPrefix(cell, "-"), ".")
	if cell == "" || whole != "" && isDigits(whole) && isDigits(fraction) {
		return false
	}
	_, err := strconv.ParseFloat(cell, 64)
	return err != nil
}

func isDigits(text string) bool {
	for i := range len(text) {
		if text[i] < '0' || text[i] > '9' {
			return false
		}
	}
	return true
}
