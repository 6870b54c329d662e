package folder

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"dropflow/internal/output/naming"
	"dropflow/internal/text/csvfile"
	"dropflow/internal/text/textfile"
)

// CaseColumn heads the first column of a sweep's table, which names the folders of its cases.
const CaseColumn = "case"

// ReadCases returns the table in a sweep's folder: a header, and a row for each of at least one case.
func ReadCases(path string) ([][]string, error) {
	path = filepath.Join(path, naming.Cases)
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	text, _ := textfile.Decode(data) // what is not text has no rows
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	outside := func(row []string) bool { return !filepath.IsLocal(row[0]) || filepath.Clean(row[0]) == "." }
	if err != nil || len(rows) < 2 || rows[0][0] != CaseColumn || slices.ContainsFunc(rows, outside) {
		return nil, errors.Join(fmt.Errorf("%s is not the table of cases that dropflow wrote; if it was edited, restore it", path), err)
	}
	for _, row := range rows {
		for i, cell := range row {
			// Undo the apostrophe that keeps a spreadsheet from reading a formula. A TOML string has two.
			if strings.HasPrefix(cell, "'") && strings.IndexAny(cell, "=+-@") == 1 && !strings.HasSuffix(cell, "'") {
				row[i] = cell[1:]
			}
		}
	}
	return rows, nil
}

// WriteCases replaces the table in a sweep's folder, which it creates if need be.
func WriteCases(path string, rows [][]string) error {
	var text bytes.Buffer
	w := csv.NewWriter(&text)
	for _, row := range rows {
		_ = w.Write(csvfile.Record(row...)) // writing to memory cannot fail
	}
	w.Flush()
	if err := os.MkdirAll(path, 0o777); err != nil {
		return err
	}
	return Replace(filepath.Join(path, naming.Cases), &text)
}
