package endtoend

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestSnapshotsHaveTheDocumentedLayout(t *testing.T) {
	s := withJob(t)
	s.write(t, "box.toml", `
domain = { size = [4, 3] }
flow = { pressure_gradient = [-1, 0] }
drop = [{ center = [9, 0], radius = 0.5 }]
solid = [{ center = [-1, 0.3], radius = 0.4 }]
time = { end = 0, tolerance = 1e-6 }
`)
	s.write(t, "empty.toml", "channel = { length = 2, bottom = 0, top = 1 }\nflow = { flow_rate = 1 }\ntime = { end = 1 }\n")
	s.run(t, `dropflow run job.toml --set time.end=0.02; dropflow run box.toml; dropflow run empty.toml
		"$PYTHON" "$CHECKOUT/test/endtoend/testdata/layout_check.py" {job,box,empty}/step_*`)
	if n := len(s.snapshots("box")); n != 1 {
		t.Errorf("time.end = 0 saved %d snapshots", n)
	}
}

func TestSameRunGivesTheSameBytes(t *testing.T) {
	s := withJob(t)
	for _, launcher := range []string{"", mpirun(t, 3)} {
		run := launcher + "dropflow run job.toml --set time.end=0.03 --overwrite -o "
		s.run(t, run+"first; "+run+"second; diff -r first second")
	}
}

func TestRunReportsWhereItsTimeWent(t *testing.T) {
	s := withJob(t)
	summary := s.run(t, mpirun(t, 2)+"dropflow run job.toml --set time.end=0.03 2> log")
	shares, total := map[string]float64{}, 0.0
	for _, line := range regexp.MustCompile(`(?m)^  (\S.*?) +[\d.]+ s +([\d.]+) %$`).FindAllStringSubmatch(summary, -1) {
		shares[line[1]] = number(t, line[2])
		total += shares[line[1]]
	}
	for _, phase := range []string{"real space", "spreading", "FFT", "gathering", "special quadrature", "preconditioner", "communication", "output"} {
		if _, listed := shares[phase]; !listed {
			t.Errorf("%s is not in:\n%s", phase, summary)
		}
	}
	wantNear(t, "the sum of the percentages", total, 100, 1)
	wantText(t, summary, "t = 0.03 (end)", "2 ranks of 1 thread")
	if log := s.run(t, "cat log"); !strings.HasPrefix(log, "t = 0 ") || strings.Contains(log, "\r") {
		t.Errorf("the log is %q", log)
	}
}

func TestProgressSuitsWhereItGoes(t *testing.T) {
	s := withJob(t)
	if printed := s.run(t, "dropflow run job.toml --set time.end=0.02 --quiet"); printed != "" {
		t.Errorf("a quiet run printed %q", printed)
	}
	s.write(t, "terminal.py", `import os, pty, signal
pid, terminal = pty.fork()
if pid == 0:
    os.execvp("dropflow", ["dropflow", "run", "job.toml", "--resume"])
shown = b""
while b" left" not in shown:
    shown += os.read(terminal, 4096)
os.write(terminal, b"\x03")
print(shown.decode(errors="replace"), "status", os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))
`)
	wantText(t, s.run(t, `"$PYTHON" terminal.py`), "\r", "% |", "status 75")
}

func TestRefusalsChangeNothing(t *testing.T) {
	s := withJob(t)
	s.run(t, "dropflow run job.toml --set time.end=0.02; dropflow run job.toml --set time.end=0 --set flow.capillary=2 -o other; touch file")
	before := s.contents(t, ".")
	for flags, message := range map[string]string{
		"":                                      "--overwrite",
		"--resume --overwrite":                  "at most one",
		"--resume --set flow.capillary=2":       "flow.capillary",
		"--resume --set drop.1.center=[2,0]":    "center",
		"--resume --set time.end=0.01":          "time.end",
		"--resume-from missing.hdf":             "missing.hdf",
		"--resume-from job.toml":                "job.toml",
		"--resume-from job":                     "not a file",
		"--resume-from other/step_00000000.hdf": "flow.capillary",
		"--overwrite --set time.edn=1":          "time.edn",
		"--overwrite --kernel altivec":          "altivec",
		"--overwrite --wall-time 5":             "--wall-time",
		"--overwrite --wall-time -1s":           "--wall-time",
		"--overwrite --threads 100000":          "--threads",
		"--overwrite --case 1":                  "--sweep",
		"--sweep flow.capillary=1,2":            "single run",
		"-o new --sweep flow.capillary=1,-1":    "flow.capillary=-1",
		"-o new --sweep flow.capillary":         "key=value",
		"-o file":                               "file",
		"-o file/inside":                        "not a directory",
		"-o ''":                                 "no name",
		"-o . --set flow.capillary=2":           "did not write",
	} {
		wantText(t, s.expect(t, 2, "dropflow run job.toml --wall-time 1m "+flags), message)
	}
	// The folder's copy of the job may have been edited, so the snapshot's counts.
	s.expect(t, 2, `cp -r job edited; cp other/job.toml edited; trap 'rm -r edited' EXIT
		dropflow run edited/job.toml -o edited --resume --set time.end=1`, "flow.capillary")
	if after := s.contents(t, "."); after != before {
		t.Errorf("the files were\n%s\nand are\n%s", before, after)
	}
}

func TestFolderNeedsNothingOutsideIt(t *testing.T) {
	s := withJob(t)
	s.run(t, `mkdir source; mv job.toml source; cd source
		"$PYTHON" -c "import math
for j in range(40): print(0.2 * math.cos(j * math.pi / 20), 0.15 * math.sin(j * math.pi / 20))" > shape.csv
		echo 'solid = [{ center = [1.25, 0.5], points = "shape.csv" }]' >> job.toml
		dropflow run job.toml --set time.end=0.01 --set flow.capillary=0.5 -o ../first
		cd ..; rm -r source; mv first moved
		dropflow run moved/job.toml -o moved --resume --set time.end=0.02
		dropflow run moved/job.toml -o again`)
	if moved, again := s.last(t, "moved"), s.last(t, "again"); moved.Time != 0.02 || again.Time != 0.02 || again.Capillary != 0.5 {
		t.Errorf("the runs ended with\n%+v\n%+v", moved.Summary, again.Summary)
	}
}

func TestSweepResumesAndGrows(t *testing.T) {
	s := withJob(t)
	const sweep = "dropflow run job.toml --set time.end=0.01 --sweep 'drop.1.center=[2,0],[2,0.1]' --sweep flow.capillary=1/2"
	s.run(t, sweep+" --case 1")
	finished := s.contents(t, "job/case_001")
	s.run(t, mpirun(t, 2)+sweep+",2 --resume")
	if s.contents(t, "job/case_001") != finished {
		t.Error("a finished case was run again")
	}
	cases := rows(t, s.run(t, "cat job/cases.csv"))
	for _, row := range cases {
		want := map[string]float64{"1/2": 0.5, "2": 2}[row["flow.capillary"]]
		if last := s.last(t, filepath.Join("job", row["case"])); last.Capillary != want || last.StopReason != "end" {
			t.Errorf("the case %v ended with %+v", row, last.Summary)
		}
	}
	if len(cases) != 4 || cases[1]["drop.1.center"] != "[2,0.1]" {
		t.Errorf("the cases are %v", cases)
	}
	s.expect(t, 2, sweep, "already holds a sweep")
	s.expect(t, 2, "dropflow run job.toml --resume", "holds a sweep")
	if left := s.run(t, sweep+" --overwrite --quiet; ls job"); left != "case_000\ncase_001\ncases.csv\n" {
		t.Errorf("after overwriting, the folder holds:\n%s", left)
	}
}

func TestVersionAndCompletion(t *testing.T) {
	s := withProgram(t)
	const pattern = `\Adropflow \d+\.\d+\.\d+\ncommit +\S.*\nkernel +(avx512|avx2|portable)\nMPI +\S.*\nHDF5 +\d+\.\d+.*\nFFTW .*3\.\d`
	if printed := s.run(t, "dropflow version"); !regexp.MustCompile(pattern).MatchString(printed) {
		t.Errorf("the version is:\n%s", printed)
	}
	s.run(t, "source <(dropflow completion bash); complete -p dropflow; dropflow completion zsh; dropflow completion fish")
	for typed, offered := range map[string]string{"su": "submit", "run ''": "toml", "run --kernel ''": "avx2", "submit --dry": "--dry-run"} {
		wantText(t, s.run(t, "dropflow __complete "+typed), offered)
	}
}

func TestBenchRefusesAnUnknownJob(t *testing.T) {
	withProgram(t).expect(t, 2, "dropflow bench jobs slug foam", `there is no job "foam"`)
}
