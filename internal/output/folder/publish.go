package folder

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"time"

	"dropflow/internal/output/naming"
)

const (
	// pause is the least time between two batches. Each batch rewrites the index and syncs the folder.
	pause = 200 * time.Millisecond
	// largestBatch bounds the files that wait for their names.
	largestBatch    = 256
	keptCheckpoints = 2
)

// Draft is a whole file, not yet synced, under a name from [Aside].
type Draft struct {
	Path   string
	Series naming.Series
	Step   int
	Time   float64
}

// Publisher syncs drafts, names them and indexes them, in the background and in batches.
type Publisher struct {
	folder  *Folder
	drafts  chan Draft
	closing chan struct{}
	done    chan error
}

// Publish starts a publisher. At its first error it calls failed, and from then on discards drafts.
func (f *Folder) Publish(failed func(error)) *Publisher {
	p := &Publisher{f, make(chan Draft, largestBatch), make(chan struct{}), make(chan error)}
	go func() { p.done <- p.serve(failed) }()
	return p
}

// Add hands over a draft. Steps must not go back; a step that is repeated replaces its file.
func (p *Publisher) Add(d Draft) { p.drafts <- d }

// Close waits for the drafts that were added.
func (p *Publisher) Close() error {
	close(p.closing)
	close(p.drafts)
	return <-p.done
}

func (p *Publisher) serve(failed func(error)) (err error) {
	for batch, open := p.next(); open; batch, open = p.next() {
		if err == nil {
			if err = p.folder.publish(batch); err != nil {
				failed(err)
			}
		}
		if err != nil {
			for _, d := range batch {
				_ = os.Remove(d.Path)
			}
		}
		select {
		case <-p.closing:
		case <-time.After(pause):
		}
	}
	return err
}

// next returns the drafts that wait. If none comes within a beat of the lock the batch is empty, so
// that a run that seldom saves still learns soon that it has lost its folder.
func (p *Publisher) next() (batch []Draft, open bool) {
	select {
	case first, open := <-p.drafts:
		batch = []Draft{first}
		for range len(p.drafts) {
			batch = append(batch, <-p.drafts)
		}
		return batch, open
	case <-time.After(usualPace().beat):
		return nil, true
	}
}

// publish does all that is slow or needs space before the first rename, so that the index follows
// the snapshots within an instant, and never names one that is not there.
func (f *Folder) publish(batch []Draft) error {
	for _, d := range batch {
		if err := flush(d.Path); err != nil {
			return err
		}
		if e := (naming.Entry{Name: d.Series.Name(d.Step), Time: d.Time}); d.Series == naming.Snapshots && (f.index == nil || f.index[len(f.index)-1].Name != e.Name) {
			f.index = append(f.index, e)
		}
	}
	// A folder that is replaced after this check has none of the drafts, so no rename can succeed in it.
	if err := f.Check(); err != nil || len(batch) == 0 {
		return err
	}
	// No snapshot may outlast the rows that lead up to it.
	if err := flush(f.File(naming.Steps)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	index, err := f.draftIndex()
	if err != nil {
		return err
	}
	checkpointed := false
	for _, d := range batch {
		if err := os.Rename(d.Path, f.File(d.Series.Name(d.Step))); err != nil {
			_ = os.Remove(index)
			return err
		}
		checkpointed = checkpointed || d.Series == naming.Checkpoints
	}
	if err = Place(index, f.File(naming.Index)); err == nil {
		err = flush(f.path)
	}
	if err == nil && checkpointed {
		err = f.pruneCheckpoints()
	}
	return err
}

func (f *Folder) pruneCheckpoints() error {
	steps, err := naming.Checkpoints.Steps(f.path)
	for ; err == nil && len(steps) > keptCheckpoints; steps = steps[1:] {
		err = f.remove(naming.Checkpoints.Name(steps[0]))
	}
	return err
}

// draftIndex writes the index aside, and returns its path.
func (f *Folder) draftIndex() (string, error) {
	text, err := naming.IndexText(string(f.Run), f.index)
	if err != nil {
		return "", err
	}
	return writeAside(f.File(naming.Index), bytes.NewReader(text))
}

func (f *Folder) writeIndex() error {
	aside, err := f.draftIndex()
	if err != nil {
		return err
	}
	return Place(aside, f.File(naming.Index))
}
