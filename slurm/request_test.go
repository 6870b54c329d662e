package slurm

import (
	"os/exec"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func TestTimeLimitsReadAsSbatchReadsThem(t *testing.T) {
	const day = 24 * time.Hour
	for text, want := range map[string]time.Duration{
		"90": 90 * time.Minute, "2:30": 3 * time.Minute, "12:00:00": 12 * time.Hour, "2-3": 2*day + 3*time.Hour,
		"2-3:04": 2*day + 184*time.Minute, "1-00:00:01": day + time.Minute, "23h50m": 1430 * time.Minute, "0": 0, "UNLIMITED": 0,
	} {
		if got, err := parseLimit(text); got != want || err != nil {
			t.Errorf("%q is %v (%v), want %v", text, got, err, want)
		}
	}
	for _, text := range []string{"soon", "-5", "-1h", "1:2:3:4", "1.5", "2d", "1\n"} {
		if got, err := parseLimit(text); err == nil {
			t.Errorf("%q is %v, want an error", text, got)
		}
	}
}

func TestQuotedWordsSurviveTheShell(t *testing.T) {
	word := rapid.StringOfN(rapid.RuneFrom([]rune("a1 \t\n'\"$%*?~#=\\;&|(){}[],-!é`")), 0, 6, -1)
	var words, quoted []string
	for seed := range 500 {
		words = append(words, word.Example(seed))
		quoted = append(quoted, quote(words[seed]))
	}
	command := exec.Command("bash", "-c", `printf '%s\0' `+strings.Join(quoted, " "))
	command.Dir = t.TempDir()
	if printed, err := command.Output(); err != nil || string(printed) != strings.Join(words, "\x00")+"\x00" {
		t.Errorf("the shell made %q (%v) of %q", printed, err, words)
	}
}
