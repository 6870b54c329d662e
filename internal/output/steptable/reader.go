// Package steptable writes and reads steps.csv, which has the system's row of the report for every
// accepted step. A row counts once its line has ended, so a kill or a reader never sees half of one.
package steptable

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strconv"
	"strings"
)

const (
	// The first two columns and the last. Those between them hold numbers.
	firstColumns, lastColumn = "time,step,", "stop_reason"
	// longestLine is far beyond any row.
	longestLine = 1 << 20
)

// ErrNotTable is wrapped by the error for a file that does not begin with the header of a table of steps.
var ErrNotTable = errors.New("it is not a table of steps that dropflow wrote")

// A Reader goes through the rows of a table, which may still be growing. It passes over lines that are
// not whole rows, and over rows that do not come later than the one before.
type Reader struct {
	Columns []string
	// Of the row in hand.
	Time float64
	Step int
	// FirstBadLine is the number of the first line that was passed over, or 0.
	FirstBadLine int

	file       *os.File
	lines      *bufio.Reader
	line       []byte
	cells      [][]byte // of line, once it has been split
	lineNumber int
	start, end int64 // the offsets of line and of the next
	err        error
}

// Open reads the header of a table.
func Open(path string) (*Reader, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	r := &Reader{Time: math.Inf(-1), Step: -1, file: file, lines: bufio.NewReaderSize(file, longestLine)}
	whole := r.nextLine()
	header := strings.TrimPrefix(string(r.line), "\ufeff") // a spreadsheet may have saved it
	if !whole || !strings.HasPrefix(header, firstColumns) || !strings.HasSuffix(header, ","+lastColumn) {
		if err := r.Close(); err != nil {
			return nil, err
		}
		return nil, fmt.Errorf("%s: %w", path, ErrNotTable)
	}
	r.Columns = strings.Split(header, ",")
	return r, nil
}

// Close returns the first failure to read.
func (r *Reader) Close() error { return errors.Join(r.err, r.file.Close()) }

// nextLine reports whether there is another line that has ended. One that is too long reads as empty.
func (r *Reader) nextLine() bool {
	line, err := r.lines.ReadSlice('\n')
	r.start, r.end = r.end, r.end+int64(len(line))
	r.line, r.cells = bytes.TrimRight(line, "\r\n"), r.cells[:0]
	for errors.Is(err, bufio.ErrBufferFull) {
		line, err = r.lines.ReadSlice('\n')
		r.line, r.end = nil, r.end+int64(len(line))
	}
	if !errors.Is(err, io.EOF) {
		r.err = err
	}
	r.lineNumber++
	return err == nil
}

// Next moves to the next row, and reports whether there is one.
func (r *Reader) Next() bool {
	comma := []byte{','}
	for r.nextLine() {
		timeText, rest, _ := bytes.Cut(r.line, comma)
		stepText, _, _ := bytes.Cut(rest, comma)
		time := parseNumber(timeText)
		step, err := strconv.Atoi(string(stepText))
		if err == nil && step > r.Step && time > r.Time && bytes.Count(r.line, comma) == len(r.Columns)-1 {
			r.Time, r.Step = time, step
			return true
		}
		if r.FirstBadLine == 0 {
			r.FirstBadLine = r.lineNumber
		}
	}
	return false
}

// Number returns the row's number in a column, or NaN if the cell has none or the column is negative.
func (r *Reader) Number(column int) float64 {
	if column < 0 {
		return math.NaN()
	}
	if len(r.cells) == 0 {
		for cell := range bytes.SplitSeq(r.line, []byte{','}) {
			r.cells = append(r.cells, cell)
		}
	}
	return parseNumber(r.cells[column])
}

// StopReason returns the row's last cell.
func (r *Reader) StopReason() string { return string(r.line[bytes.LastIndexByte(r.line, ',')+1:]) }

func parseNumber(text []byte) float64 {
	if len(text) == 0 { // which is common, and spares making an error
		return math.NaN()
	}
	number, err := strconv.ParseFloat(string(text), 64)
	if err != nil || math.IsInf(number, 0) {
		return math.NaN()
	}
	return number
}
