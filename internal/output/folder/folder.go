// Package folder keeps a run's folder whole, whenever the run dies: its lock, its index, and the
// names of its snapshots. Every file is written aside, synced, and then renamed. No file locks are
// used, since network file systems may lack them. One process, rank 0, does all of this.
// A sweep's folder has a table of its cases, which is read and written here too.
package folder

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"dropflow/internal/output/naming"
	"dropflow/internal/output/quantity"
	"dropflow/internal/output/runlog"
	"dropflow/internal/output/snapshotfile"
)

// Folder is a run's folder that this process has claimed.
type Folder struct {
	// Warn is told what is amiss with the folder's files. A run sets it.
	Warn func(string)
	// Run is the one that the folder is to hold, which [Folder.Identify] decides.
	Run snapshotfile.RunID

	path  string
	made  []string // the folders that Claim created, innermost first
	lock  *lock
	index []naming.Entry

	writers map[string]*runlog.Writer // of the logs, by name
	reached runlog.Mark               // by the table of steps
	row     []quantity.Cell           // the last of that table, which gives a new one its columns
	checked time.Time                 // when a writer last looked at the lock
}

// Claim creates a folder if need be, and locks it. It refuses one that a live run has claimed.
func Claim(path string) (*Folder, error) {
	f := &Folder{path: path, writers: map[string]*runlog.Writer{}}
	for dir := filepath.Clean(path); !exists(dir) && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		f.made = append(f.made, dir)
	}
	err := os.MkdirAll(path, 0o777)
	if err == nil {
		f.lock, err = acquire(path, usualPace())
	}
	if err != nil {
		f.removeIfEmpty()
		return nil, fmt.Errorf("cannot use the folder %s: %w", path, err)
	}
	return f, nil
}

// Release unlocks the folder. If Claim created it and it is still empty, it is removed.
func (f *Folder) Release() {
	f.lock.release()
	f.removeIfEmpty()
}

// Check returns an error that wraps [ErrLost] if the folder is no longer this process's.
func (f *Folder) Check() error { return f.lock.check() }

func (f *Folder) removeIfEmpty() {
	for _, dir := range f.made {
		_ = os.Remove(dir)
	}
}

// File returns the path of a file in the folder.
func (f *Folder) File(name string) string { return filepath.Join(f.path, name) }

// HoldsRun reports whether a run has been saved in the folder.
func HoldsRun(path string) bool {
	saved, _ := naming.List(path)
	return len(saved) > 0 || exists(filepath.Join(path, naming.Index))
}

// Identify decides which run the folder is to hold. One that is resumed where the folder has saved
// files goes on as the folder's run. Any other is named by a digest of its job and of the snapshot
// that it sets out from, if source is not "". A random name would keep a job from repeating to the byte.
func (f *Folder) Identify(job []byte, source string, resumed bool) error {
	saved, err := naming.List(f.path)
	if resumed && len(saved) > 0 {
		f.Run = snapshotfile.FolderRun(f.path)
		return nil
	}
	digest := sha256.New()
	digest.Write(job)
	if err == nil && source != "" {
		err = copyTo(digest, source)
	}
	f.Run = snapshotfile.RunID(hex.EncodeToString(digest.Sum(nil)[:8]))
	return err
}

// Clear removes an earlier run: what dropflow wrote, except what it set aside, and nothing else.
func (f *Folder) Clear() error {
	inputs, err := f.ownInputs()
	if err != nil {
		return err
	}
	f.index = nil
	isOfRun := func(name string) bool {
		_, isSaved := naming.Parse(strings.TrimPrefix(name, damagedPrefix))
		return isSaved || isUnfinished(name) || damagedLog.MatchString(name)
	}
	return errors.Join(f.removeLogs(), f.remove(naming.Index), f.removeAll(isOfRun), f.remove(append(inputs, manifestName)...))
}

// unusedName puts into a pattern the first number, from 1, that gives a name which the folder does not have.
func (f *Folder) unusedName(pattern string) string {
	for n := 1; ; n++ {
		if name := fmt.Sprintf(pattern, n); !exists(f.File(name)) {
			return name
		}
	}
}

func (f *Folder) remove(names ...string) error {
	for _, name := range names {
		if err := unlessMissing(os.Remove(f.File(name))); err != nil {
			return err
		}
	}
	return nil
}

func (f *Folder) removeAll(matching func(name string) bool) error {
	entries, err := os.ReadDir(f.path)
	for _, entry := range entries {
		if matching(entry.Name()) {
			err = errors.Join(err, f.remove(entry.Name()))
		}
	}
	return err
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
