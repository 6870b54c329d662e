package folder

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strconv"
	"strings"

	"dropflow/internal/model"
	"dropflow/internal/output/naming"
	"dropflow/internal/text/csvfile"
)

const eventsHeader = "time,step,kind,parents,children,x,y\n"

// readEvents returns the table of events, or nil if there is none or a user's file has its name.
func (f *Folder) readEvents() ([]byte, error) {
	text, err := os.ReadFile(f.File(naming.Events))
	if errors.Is(err, fs.ErrNotExist) || err == nil && !bytes.HasPrefix(text, []byte(eventsHeader)) {
		return nil, nil
	}
	return text, err
}

// CheckEvents refuses a folder in which a user's file is in the way of the table of events.
func (f *Folder) CheckEvents() error {
	text, err := f.readEvents()
	if err == nil && text == nil && exists(f.File(naming.Events)) {
		return fmt.Errorf("%s is not a table that dropflow wrote, and this run needs its name; rename it, or choose another folder", f.File(naming.Events))
	}
	return err
}

// cutEvents ends the table of events at a saved file, or removes it if that is nil. A line that a kill has cut short goes too.
func (f *Folder) cutEvents(from *Saved) error {
	text, err := f.readEvents()
	switch {
	case err != nil || text == nil:
		return err
	case from == nil:
		return f.remove(naming.Events)
	}
	kept := len(eventsHeader)
	for line := range strings.Lines(string(text[kept:])) {
		cells := strings.Split(line+",", ",")
		step, err := strconv.Atoi(cells[1])
		if err != nil || step > from.Step || !strings.HasSuffix(line, "\n") {
			break
		}
		kept += len(line)
	}
	return os.Truncate(f.File(naming.Events), int64(kept))
}

// copyEvents gives the snapshots that are set aside their table of events.
func (f *Folder) copyEvents(aside string) error {
	text, err := f.readEvents()
	if text == nil {
		return err
	}
	return Replace(f.File(aside+naming.Events), bytes.NewReader(text))
}

// AddEvents appends those of a state to the table, which it creates if need be. They are on disk when it returns, and so before any snapshot that has their drops.
func (f *Folder) AddEvents(state *model.State) error {
	path := f.File(naming.Events)
	if !exists(path) {
		if err := Replace(path, strings.NewReader(eventsHeader)); err != nil {
			return err
		}
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	numbers := func(ids []int) string { return strings.Trim(fmt.Sprint(ids), "[]") }
	table := csvfile.NewWriter(file)
	for _, e := range state.Events {
		_ = table.Write(state.Time, state.Step, e.Kind(), numbers(e.Parents), numbers(e.Children), real(e.At), imag(e.At)) // Flush has the error
	}
	return errors.Join(table.Flush(), file.Sync(), file.Close())
}
