package csvfile

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
)

// Writer writes CSV that spreadsheets, pandas and NumPy read as it was meant.
type Writer struct {
	out    *csv.Writer
	record []string
}

// NewWriter returns a writer that buffers until Flush.
func NewWriter(w io.Writer) *Writer { return &Writer{out: csv.NewWriter(w)} }

// Write writes one row. A float64 gets the fewest digits that read back to the same bits, and nil
// is an empty cell. Text that a spreadsheet would take for a formula gets an apostrophe before it.
func (w *Writer) Write(cells ...any) error {
	w.record = w.record[:0]
	for _, cell := range cells {
		w.record = append(w.record, cellText(cell))
	}
	return w.out.Write(w.record)
}

// Flush writes what is buffered, and returns the first error of any write.
func (w *Writer) Flush() error {
	w.out.Flush()
	return w.out.Error()
}

func cellText(cell any) string {
	switch v := cell.(type) {
	case nil:
		return ""
	case float64:
		if size := math.Abs(v); size >= 1e-4 && size < 1e15 {
			return strconv.FormatFloat(v, 'f', -1, 64)
		}
		return strconv.FormatFloat(v, 'g', -1, 64)
	case string:
		if _, err := strconv.ParseFloat(v, 64); err != nil && strings.IndexAny(v, "=+-@\t\r") == 0 {
			return "'" + v
		}
	}
	return fmt.Sprint(cell)
}
