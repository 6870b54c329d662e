package folder

import (
	"bytes"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"time"
)

const lockName = ".dropflow-lock"

// ErrLost is wrapped by the error of a run whose folder was removed, moved or taken over.
var ErrLost = errors.New("the run has lost its folder")

// A lock is a file that names its holder. On the holder's machine the process table says whether it
// lives. For other machines the holder touches the file on every beat.
type lock struct {
	path    string
	content []byte
	stop    chan struct{}
}

type pace struct {
	beat    time.Duration
	silence time.Duration // a lock that is watched this long and not touched is dead
	skew    time.Duration // so is one this old, however wrong the clocks
}

func usualPace() pace {
	return pace{beat: 2 * time.Second, silence: 20 * time.Second, skew: 10 * time.Minute}
}

type holder struct {
	Host    string
	PID     int
	Started string // tells the process from a later one with its number
	Machine string // the boot and the namespace in which PID means something
	Folder  string // a copy of a live folder is not live
	Claim   string // tells two claims of one process apart
}

func thisHolder(folder string) holder {
	h := holder{PID: os.Getpid(), Started: startOf(os.Getpid()), Claim: rand.Text()}
	h.Host, _ = os.Hostname()
	boot, _ := os.ReadFile("/proc/sys/kernel/random/boot_id")
	namespace, _ := os.Readlink("/proc/self/ns/pid")
	h.Machine = h.Host + " " + strings.TrimSpace(string(boot)) + " " + namespace
	h.Folder, _ = filepath.Abs(folder)
	return h
}

// startOf returns when a process started, or "" if it has ended or the system does not say.
func startOf(pid int) string {
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	const state, startTime = 0, 19 // fields after the name, by proc(5)
	fields := strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:]))
	if len(fields) <= startTime || fields[state] == "Z" {
		return ""
	}
	return fields[startTime]
}

func acquire(folder string, p pace) (*lock, error) {
	self := thisHolder(folder)
	content, err := json.Marshal(self)
	if err != nil {
		return nil, err
	}
	l := &lock{path: filepath.Join(folder, lockName), content: content, stop: make(chan struct{})}
	for err = l.create(); errors.Is(err, fs.ErrExist); err = l.create() {
		if err = l.evict(self, p); err != nil {
			return nil, err
		}
	}
	if err != nil {
		return nil, err
	}
	go l.keepAlive(p.beat)
	return l, nil
}

func (l *lock) create() error {
	file, err := os.OpenFile(l.path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = file.Write(l.content)
	if err = errors.Join(err, file.Close()); err != nil {
		_ = os.Remove(l.path)
	}
	return err
}

// evict removes a dead run's lock.
func (l *lock) evict(self holder, p pace) error {
	var other holder
	content, _ := os.ReadFile(l.path)
	_ = json.Unmarshal(content, &other) // a lock that cannot be read is judged by its beat
	local := other.Machine == self.Machine && self.Started != ""
	ended := local && startOf(other.PID) != other.Started
	if !ended && (local && other.Folder == self.Folder || l.beats(p)) {
		return fmt.Errorf("another run is using it (process %d on %s)", other.PID, other.Host)
	}
	if now, _ := os.ReadFile(l.path); !bytes.Equal(now, content) {
		return nil
	}
	return unlessMissing(os.Remove(l.path))
}

func (l *lock) beats(p pace) bool {
	first := l.touched()
	if time.Since(first) > p.skew {
		return false
	}
	for began := time.Now(); time.Since(began) < p.silence; time.Sleep(p.beat / 4) {
		if now := l.touched(); !now.Equal(first) {
			return !now.IsZero()
		}
	}
	return false
}

// touched opens the file, because that makes NFS look past its cache.
func (l *lock) touched() (when time.Time) {
	if file, err := os.Open(l.path); err == nil {
		if info, err := file.Stat(); err == nil {
			when = info.ModTime()
		}
		_ = file.Close()
	}
	return when
}

func (l *lock) keepAlive(beat time.Duration) {
	for {
		select {
		case <-l.stop:
			return
		case now := <-time.After(beat):
			if l.check() == nil { // touching another run's lock would keep it alive after that run's death
				_ = os.Chtimes(l.path, now, now)
			}
		}
	}
}

// check fails if the lock is gone or is another run's. A missing lock counts, since another run may
// have come and gone in a new folder of the same name. A passing failure to read the lock does not.
func (l *lock) check() error {
	content, err := os.ReadFile(l.path)
	switch {
	case errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ESTALE) || errors.Is(err, syscall.ENOTDIR):
		return fmt.Errorf("%w: %s, or its %s, was removed or moved", ErrLost, filepath.Dir(l.path), lockName)
	case err == nil && !bytes.Equal(content, l.content):
		return fmt.Errorf("%w: another run has taken over %s", ErrLost, filepath.Dir(l.path))
	}
	return nil
}

func (l *lock) release() {
	close(l.stop)
	if l.check() == nil {
		_ = os.Remove(l.path)
	}
}
