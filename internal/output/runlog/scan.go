package runlog

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
)

// ErrNotTable is wrapped by the error for a file that has neither the header of a log nor any row of one.
var ErrNotTable = errors.New("it is not a table that dropflow wrote")

// ErrOtherRun is wrapped by that for a table of steps which is in order by itself, but does not lead through the last snapshot.
var ErrOtherRun = errors.New("the table is another run's, or was edited")

// A Log is what one pass through a file has found. The file may still be growing.
type Log struct {
	Path    string
	Columns []string
	// Rows are the good ones, each once and in the order of the run.
	Rows []Row

	format Format
	span   Span
	faults map[fault][]int // the lines that have each
	// places has the place in a line of each of Columns, and width the number of cells there. It is nil unless columns were moved or added.
	places []int
	width  int
	// headerEnd is the offset after the header, or 0 if there is none. lastCellAt is that of the last row's last cell.
	headerEnd, lastCellAt int64
	// verbatim says that the lines that have ended are spelt as a run writes them, so that the offsets hold.
	verbatim bool
	// endsInFragment says that the last line is only the start of a row.
	endsInFragment bool
	// hasLastRow says that a row is that of the span's last snapshot, even if its time or its step is damaged.
	hasLastRow bool
}

// A Row is a line that has the cells of a log.
type Row struct {
	Time float64
	Step int
	Line int

	from, to int     // its first serial number, and the one after its last
	end      int64   // the offset after it
	nextStep float64 // the length that the run proposed for its next step, or NaN
}

// Scan finds the good rows of a log.
func Scan(path string, format Format, span Span) (*Log, error) {
	s := scanner{
		Log:   &Log{Path: path, format: format, span: span, faults: map[fault][]int{}, verbatim: true},
		usual: format.columns(span), blank: true,
	}
	if err := eachLine(path, s.take); err != nil {
		return nil, err
	}
	if s.Columns == nil && !s.blank {
		return nil, fmt.Errorf("%s: %w", path, ErrNotTable)
	}
	return s.Log, s.putInOrder()
}

// A scanner judges the lines of a log, one by one.
type scanner struct {
	*Log
	usual  []string // the columns that the run writes, if they are known
	offset int64
	// blank says that the lines so far hold nothing that could be a user's own.
	blank bool
	// empty are the lines since the last that had any text. An editor may leave some at the end, where they are no fault.
	empty []int
	cells []string
}

// rowStart matches what a kill can leave of a row.
var rowStart = regexp.MustCompile(`^\d[-+.e\d]*(,[-+.,\w ]*)?$`)

func (s *scanner) take(l line) bool {
	s.offset += int64(len(l.text) + 1)
	s.verbatim = s.verbatim && l.verbatim
	if !l.hadZeros && strings.Trim(l.text, ",") == "" {
		s.empty = append(s.empty, l.number)
		return true
	}
	for _, number := range s.empty {
		s.note(noRow, number)
	}
	s.empty = nil
	s.cells = s.split(s.cells, l.text)
	if s.Columns == nil && s.takeHeader(l) {
		return true
	}
	row, isRow := s.parse(l)
	// The rows up to a snapshot were on disk before it, so no kill has taken the end of one of those.
	isSaved := isRow && s.span.Last != nil && row.Step <= s.span.Last.Step
	switch {
	case !l.ended && !isSaved && !l.hadZeros && rowStart.MatchString(l.text) && s.Columns != nil:
		s.endsInFragment = true
	case isRow:
		s.takeRow(l, row)
	default:
		s.note(noRow, l.number)
		s.blank = s.blank && (l.text == "" || !l.ended && strings.HasPrefix(strings.Join(s.usual, ","), l.text))
	}
	return true
}

// takeHeader reports whether the line in hand is a header.
func (s *scanner) takeHeader(l line) bool {
	columns := s.format.arrange(s.cells)
	places := make([]int, len(columns))
	for i, name := range columns {
		if places[i] = slices.Index(s.cells, name); places[i] < 0 {
			return false
		}
	}
	s.Columns, s.headerEnd = columns, s.offset
	switch {
	case !slices.Equal(columns, s.cells):
		s.places, s.width = places, len(s.cells)
	case len(columns) == len(s.usual) && slices.ContainsFunc(columns, func(name string) bool { return !slices.Contains(s.usual, name) }):
		s.Columns = s.usual
		s.note(noHeader, l.number)
	}
	s.verbatim = s.verbatim && l.ended && s.places == nil
	return true
}

// parse reads the line in hand. The first row may have the usual columns, whatever the header says or if there is none.
func (s *scanner) parse(l line) (Row, bool) {
	width := len(s.cells)
	if width == 0 || width != len(s.Columns) && (len(s.Rows) > 0 || width != len(s.usual) || !l.ended && s.Columns != nil) {
		return Row{}, false
	}
	time := Number(s.cells[0])
	step, hasStep := parseCount(s.cells[1])
	from, to, ok := s.format.serials(s.cells, step)
	return Row{time, step, l.number, from, to, s.offset, math.NaN()}, ok && hasStep && time >= 0
}

func (s *scanner) takeRow(l line, row Row) {
	s.verbatim = s.verbatim && l.ended
	if len(s.cells) != len(s.Columns) {
		s.Columns = s.usual
		s.note(noHeader, max(l.number-1, 1))
	}
	if s.places != nil && strings.Count(l.text, ",")+len(strings.Join(s.cells, "")) < len(l.text) {
		s.note(strayCell, l.number)
	}
	if l.hadZeros {
		s.note(zeros, l.number)
	}
	if !l.ended && strings.ContainsAny(l.text[len(l.text)-1:], "0123456789.") {
		s.note(noEnd, l.number)
	}
	if i := slices.Index(s.Columns, "step_size"); i >= 0 {
		row.nextStep = Number(s.cells[i])
	}
	s.hasLastRow = s.hasLastRow || s.isLastRow(row)
	s.Rows, s.lastCellAt = append(s.Rows, row), s.offset-int64(len(s.cells[len(s.cells)-1])+1)
}

// isLastRow reports whether the row in hand has the step and the time of the last snapshot, or one of them and its other numbers.
func (s *scanner) isLastRow(row Row) bool {
	const displayed = 1e-5 // a spreadsheet may have saved as few as six digits
	last := s.span.Last
	if last == nil {
		return false
	}
	sameStep, sameTime := row.Step == last.Step, math.Abs(row.Time-last.Time) <= rounding*last.Time
	if sameStep == sameTime {
		return sameStep
	}
	for _, cell := range s.span.LastRow {
		want, isNumber := cell.Value.(float64)
		if i := slices.Index(s.Columns, cell.Name); isNumber && i > 0 && math.Abs(Number(s.cells[i])-want) > displayed*math.Abs(want) {
			return false
		}
	}
	return true
}

// split returns the cells of a line in the order of Columns, or none if they cannot be told.
func (l *Log) split(buffer []string, text string) (cells []string) {
	all := slices.AppendSeq(buffer[:0], strings.SplitSeq(text, ","))
	if l.places == nil {
		return all
	}
	if len(all) == l.width {
		for _, place := range l.places {
			cells = append(cells, all[place])
		}
	}
	return cells
}
