package folder

import (
	"os"
	"slices"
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

// serve wakes at every beat of the lock, even without drafts, so that a run that seldom saves still learns soon that it has lost its folder.
func (p *Publisher) serve(failed func(error)) (err error) {
	for {
		var batch []Draft
		select {
		case first, open := <-p.drafts:
			if !open {
				return err
			}
			batch = []Draft{first}
			for range len(p.drafts) {
				batch = append(batch, <-p.drafts)
			}
		case <-time.After(usualPace().beat):
		}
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
	if err := unlessMissing(flush(f.File(naming.Steps))); err != nil {
		return err
	}
	index, err := writeAside(f.File(naming.Index), naming.IndexText(string(f.Run), f.index))
	if err != nil {
		return err
	}
	for _, d := range batch {
		if err := os.Rename(d.Path, f.File(d.Series.Name(d.Step))); err != nil {
			_ = os.Remove(index)
			return err
		}
	}
	if err = Place(index, f.File(naming.Index)); err == nil {
		err = flush(f.path)
	}
	if err == nil && slices.ContainsFunc(batch, func(d Draft) bool { return d.Series == naming.Checkpoints }) {
		err = f.pruneCheckpoints()
	}
	return err
}

func (f *Folder) pruneCheckpoints() error {
	files, err := naming.List(f.path, naming.Checkpoints)
	for ; err == nil && len(files) > keptCheckpoints; files = files[1:] {
		err = f.remove(files[0].Name())
	}
	return err
}

func (f *Folder) writeIndex() error {
	return Replace(f.File(naming.Index), naming.IndexText(string(f.Run), f.index))
}
