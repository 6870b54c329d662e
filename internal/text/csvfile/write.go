package csvfile

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Record spells a row so that spreadsheets, pandas and NumPy read it as it was meant. A float64 gets the fewest digits that read
// back to the same bits, and nil is an empty cell. Text that a spreadsheet would take for a formula gets an apostrophe before it.
func Record[T any](cells ...T) []string {
	record := make([]string, len(cells))
	for i, cell := range cells {
		record[i] = cellText(cell)
	}
	return record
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
