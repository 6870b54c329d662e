package csvfile

import (
	"encoding/csv"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// separator is what divides cells. A space stands for any run of spaces and tabs.
type separator rune

var (
	decimalCommaPair = regexp.MustCompile(`^[-+]?\d+(,\d+)?([eEdD][-+]?\d+)?(\s+[-+]?\d+(,\d+)?([eEdD][-+]?\d+)?)+$`)
	bareExponent     = regexp.MustCompile(`^([-+]?\d*\.\d+)([-+]\d{3})$`)                              // Fortran drops the E before three digits
	sheetError       = regexp.MustCompile(`^(#(DIV/0!|N/A|NV|NAME\?|[A-Z]+!)|#{3,} *[,;\t] *[-+]?\d)`) // a spreadsheet's, and no comment
	numberStart      = regexp.MustCompile(`(?i)^[-+]?([.,]?\d|(nan|inf|infinity|n/?a)$|\*+$)`)
)

// findSeparator returns the separator of most of the first rows that hold two numbers or more.
func findSeparator(text string) separator {
	votes, rows, winner := map[separator]int{}, 0, separator(',')
	for line := range strings.Lines(text) {
		content, _ := cutComment(line)
		vote := separatorOf(strings.TrimSpace(content))
		if countNumbers(vote.split(content)) < 2 {
			continue
		}
		votes[vote]++
		if votes[vote] >= votes[winner] {
			winner = vote
		}
		rows++
		if rows == 200 {
			break
		}
	}
	return winner
}

func separatorOf(row string) separator {
	switch {
	case strings.Contains(strings.TrimRight(row, "; "), ";"):
		return ';'
	case strings.Contains(row, "|"):
		return '|'
	case strings.Contains(row, "\t") && !strings.Contains(row, ",\t"):
		return '\t'
	case strings.Contains(row, ",") && !decimalCommaPair.MatchString(row):
		return ','
	}
	return ' '
}

// cutComment splits a line at the comment mark of a shell, MATLAB, Fortran or C. A mark within a word is text.
func cutComment(line string) (content, comment string) {
	if strings.HasPrefix(line, `"#`) { // a comment that went through a spreadsheet
		line = line[1:]
	}
	for i := range len(line) {
		mark := line[i] == '#' || line[i] == '%' || line[i] == '!' || strings.HasPrefix(line[i:], "//")
		if mark && !sheetError.MatchString(line[i:]) && (i == 0 || line[i-1] == ' ' || line[i-1] == '\t') {
			return line[:i], strings.TrimLeft(line[i:], "#%!/ ")
		}
	}
	return line, ""
}

// split returns a line's cells, without quotes, spaces around them, or empty cells at the end.
func (s separator) split(line string) []string {
	line = strings.TrimRight(line, " \t\n;")
	var cells []string
	switch {
	case s == ' ' || s == '\t' && (!strings.Contains(line, "\t") || strings.Contains(strings.TrimSpace(line), "\t\t")):
		cells = slices.DeleteFunc(strings.Fields(line), isUnit)
	case strings.Contains(line, `"`):
		reader := csv.NewReader(strings.NewReader(line))
		reader.Comma, reader.LazyQuotes, reader.TrimLeadingSpace = rune(s), true, s != '\t'
		var err error
		if cells, err = reader.Read(); err != nil {
			cells = []string{line}
		}
	default:
		cells = strings.Split(line, string(s))
	}
	for i, cell := range cells {
		cells[i] = strings.Trim(cell, " \t\"'")
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// room returns the number of a line's cells, with the empty ones at the end.
func (s separator) room(line string) int {
	count := len(s.split(line))
	if s == ' ' {
		return count
	}
	return count + strings.Count(line[len(strings.TrimRight(line, " \t\n"+string(s))):], string(s))
}

// isUnit reports whether a word is like the "(mm)" that follows a column's name.
func isUnit(word string) bool {
	return (word[0] == '(' || word[0] == '[') && !strings.ContainsAny(word, "0123456789")
}

// looksNumeric reports whether a cell is meant as a number, even if it is mistyped or missing.
func looksNumeric(cell string) bool {
	return numberStart.MatchString(cell) || sheetError.MatchString(cell)
}

func isNumber(cell string) bool {
	_, ok := parseNumber(cell)
	return ok
}

func countNumbers(cells []string) (count int) {
	for _, cell := range cells {
		if isNumber(cell) {
			count++
		}
	}
	return count
}

// parseNumber reads a finite decimal number, with either decimal mark. It returns NaN if there is none.
func parseNumber(cell string) (value float64, ok bool) {
	value, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		cell = strings.ToLower(strings.Replace(cell, ",", ".", 1))
		value, err = strconv.ParseFloat(bareExponent.ReplaceAllString(strings.Replace(cell, "d", "e", 1), "${1}e$2"), 64)
	}
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) || strings.ContainsAny(cell, "xX_") {
		return math.NaN(), false
	}
	return value, true
}
