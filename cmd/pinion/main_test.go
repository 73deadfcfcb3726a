//go:build unix

package main

import (
	"bufio"
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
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

func hasRows(folder string) bool {
	files, _ := os.ReadDir(folder)
	for _, file := range files {
		if info, err := file.Info(); err == nil && info.Size() > 0 {
			return true
		}
	}
	return false
}

func TestCtrlCKeepsTheOutputSoFar(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "out.csv")
	cmd, stderr := longRun(t, path)
	var stdout bytes.Buffer
	cmd.Stdout = &stdout
	must(t, cmd.Start())
	for deadline := time.Now().Add(time.Minute); !hasRows(folder); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("the run writes nothing")
		}
	}
	must(t, cmd.Process.Signal(os.Interrupt))
	if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != 130 || !strings.Contains(stdout.String(), "STOPPED") {
		t.Fatalf("%v:\n%s%s", cmd.ProcessState, &stdout, stderr)
	}
	data, err := os.ReadFile(path)
	must(t, err)
	rows := strings.Split(string(data), "\n")
	if last := len(rows) - 1; last < 3 || rows[last] != "" || strings.Count(rows[last-1], ",") != strings.Count(rows[0], ",") {
		t.Errorf("the file has %d rows, and ends in %q", last, rows[last])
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
