package runlog

import (
	"bufio"
	"errors"
	"io"
	"os"
	"slices"
	"strings"
)

// IsDamaged reports whether [Log.CutBack] drops or changes anything but what is later than the span, and a spreadsheet's spelling.
func (l *Log) IsDamaged() bool {
	for f := range l.faults {
		if f != garbled { // such a row is kept as it is
			return true
		}
	}
	gaps := l.gaps()
	return l.fragment > 0 && len(gaps) > 0 && (len(l.Rows) == 0 || gaps[len(gaps)-1].line > l.Rows[len(l.Rows)-1].line)
}

// CutBack leaves the file with its header and the good rows up to the span's last mark, as a run writes them. It truncates
// a sound log, which needs no room on the disk, and gives replace the new content of any other. It removes one that has neither
// a header nor a row.
func (l *Log) CutBack(replace func(path string, content io.Reader) error) error {
	if l.Columns == nil {
		return os.Remove(l.Path)
	}
	kept := *l
	if later := slices.IndexFunc(l.Rows, func(row Row) bool { return row.Step > l.span.Last.Step }); later >= 0 {
		kept.Rows = l.Rows[:later]
	}
	if l.verbatim && !l.IsDamaged() {
		return os.Truncate(l.Path, kept.end())
	}
	content, w := io.Pipe()
	go func() { w.CloseWithError(kept.write(w)) }()
	return errors.Join(replace(l.Path, content), content.Close())
}

// end returns the offset after the last of Rows, in a file that is as a run writes it.
func (l *Log) end() int64 {
	if len(l.Rows) == 0 {
		return l.headerEnd
	}
	return l.Rows[len(l.Rows)-1].end
}

func (l *Log) write(w io.Writer) error {
	buffered := bufio.NewWriter(w)
	writeLine := func(_ Row, cells []string) bool {
		_, err := buffered.WriteString(strings.Join(cells, ",") + "\n")
		return err == nil // Flush has the error
	}
	writeLine(Row{}, l.Columns)
	return errors.Join(l.Each(writeLine), buffered.Flush())
}
