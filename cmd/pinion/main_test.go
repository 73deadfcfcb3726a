//go:build unix

package main

import (
	"bufio"
	"bytes"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/pinion-mbd/pinion/internal/tests/testtool"
)

const asProgram = "PINION_TEST_AS_PROGRAM"

// TestMain lets the tests start this binary as the program, to send it signals and close its pipes.
func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
	}
	m.Run()
}

// longRun returns a run that would take hours, writing its CSV to path.
func longRun(t *testing.T, path string) (cmd *exec.Cmd, stderr *bytes.Buffer) {
	t.Helper()
	cmd = exec.CommandContext(t.Context(), os.Args[0], "run", "dvdm", "--duration", "1e5 s", "--sample", "2 ms", "--csv", path)
	stderr = &bytes.Buffer{}
	cmd.Env, cmd.Stderr = append(os.Environ(), asProgram+"=1"), stderr
	return cmd, stderr
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// written returns the bytes in a folder's files.
func written(folder string) (size int64) {
	files, _ := os.ReadDir(folder)
	for _, file := range files {
		if info, err := file.Info(); err == nil {
			size += info.Size()
		}
	}
	return size
}

func TestSignalsKeepTheOutputSoFar(t *testing.T) {
	for name, signals := range map[string][]os.Signal{
		"Ctrl-C": {os.Interrupt}, "terminated": {syscall.SIGTERM}, "terminal closed": {syscall.SIGHUP, syscall.SIGHUP},
	} {
		t.Run(name, func(t *testing.T) {
			if signal.Ignored(syscall.SIGHUP) && signals[0] == syscall.SIGHUP {
				t.Skip("the tests run under nohup")
			}
			wantOutputSoFar(t, signals)
		})
	}
}

func wantOutputSoFar(t *testing.T, signals []os.Signal) {
	folder := t.TempDir()
	path := filepath.Join(folder, "out.csv")
	cmd, stderr := longRun(t, path)
	var stdout bytes.Buffer
	cmd.Stdout = &stdout
	must(t, cmd.Start())
	testtool.Eventually(t, "the run writes rows", func() bool { return written(folder) > 0 })
	for _, sent := range signals {
		must(t, cmd.Process.Signal(sent))
	}
	if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != 130 || !strings.Contains(stdout.String(), "STOPPED") {
		t.Fatalf("%v:\n%s%s", cmd.ProcessState, &stdout, stderr)
	}
	if files, _ := os.ReadDir(folder); len(files) != 1 {
		t.Errorf("the folder holds %v", files)
	}
	data, err := os.ReadFile(path)
	must(t, err)
	rows := strings.Split(string(data), "\n")
	if last := len(rows) - 1; last < 3 || rows[last] != "" || strings.Count(rows[last-1], ",") != strings.Count(rows[0], ",") {
		t.Errorf("the file has %d rows, and ends in %q", last, rows[last])
	}
}

func TestNohupOutlivesItsTerminal(t *testing.T) {
	folder := t.TempDir()
	cmd, stderr := longRun(t, filepath.Join(folder, "out.csv"))
	cmd.Path = testtool.Find(t, "nohup")
	cmd.Args = append([]string{cmd.Path}, cmd.Args...)
	must(t, cmd.Start())
	testtool.Eventually(t, "the run writes rows", func() bool { return written(folder) > 0 })
	must(t, cmd.Process.Signal(syscall.SIGHUP))
	// A run that stops has no more than one buffer left to write.
	goal := written(folder) + 1<<20
	testtool.Eventually(t, "the run goes on", func() bool { return written(folder) > goal })
	must(t, cmd.Process.Signal(syscall.SIGTERM))
	if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != 130 {
		t.Errorf("%v: %s", cmd.ProcessState, stderr)
	}
}

func TestClosedPipeIsReported(t *testing.T) {
	cmd, stderr := longRun(t, "-")
	pipe, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	_, err = bufio.NewReader(pipe).ReadString('\n')
	must(t, err)
	must(t, pipe.Close())
	if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != 2 || !strings.Contains(stderr.String(), "the pipe was closed") {
		t.Errorf("%v: %s", cmd.ProcessState, stderr)
	}
}
