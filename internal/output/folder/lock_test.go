package folder

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"dropflow/internal/output/naming"
)

func TestLockIsTakenFromTheDeadOnly(t *testing.T) {
	elsewhere := func(h *holder) { h.Machine = "another node" }
	for name, c := range map[string]struct {
		change  func(*holder)
		beating bool
		live    bool
	}{
		"this process":           {change: func(*holder) {}, live: true},
		"its number was reused":  {change: func(h *holder) { h.Started = "1" }, beating: true},
		"a copy of a live one":   {change: func(h *holder) { h.Folder = "/original" }},
		"beating on another one": {change: elsewhere, beating: true, live: true},
		"silent on another one":  {change: elsewhere},
	} {
		t.Run(name, func(t *testing.T) {
			folder, quick := t.TempDir(), pace{beat: 10 * time.Millisecond, silence: 50 * time.Millisecond, skew: time.Hour}
			h := thisHolder(folder)
			c.change(&h)
			content, err := json.Marshal(h)
			check(t, err)
			other := &lock{filepath.Join(folder, lockName), content, make(chan struct{})}
			check(t, other.create())
			defer other.release()
			if c.beating {
				quick.silence = time.Minute
				go other.keepAlive(quick.beat)
			}
			l, err := acquire(folder, quick)
			if err == nil {
				defer l.release()
			}
			if refused := err != nil && strings.Contains(err.Error(), "another run is using it"); refused != c.live || (other.check() == nil) != c.live {
				t.Errorf("got the error %v, and the holder %v", err, other.check())
			}
		})
	}
}

func TestRunThatLostItsLockSavesNoMore(t *testing.T) {
	f := claimed(t)
	check(t, os.WriteFile(f.File(lockName), []byte("{}"), 0o666))
	p := f.Publish(func(error) {})
	p.Add(draft(t, f, naming.Snapshots, 0))
	if err := p.Close(); err == nil || !strings.Contains(err.Error(), "taken over") {
		t.Errorf("got the error %v", err)
	}
	wantFiles(t, f, "")
}
