package cli

import (
	"bytes"
	"context"
	"os"
	"slices"
	"strings"
	"testing"
)

var throws = []string{"sweep", "four-bar", "--vary", "crank_length=20 mm:100 mm:9", "--vary", "speed=100 rpm,200 rpm", "--maximize", "swing"}

func TestSweepRanksAndKeepsFailures(t *testing.T) {
	t.Chdir(t.TempDir())
	sweep := pinionJSON[struct {
		Rows []struct {
			Params, Measures map[string]float64
			Status, Reason   string
		}
		Ranking  []int
		Complete bool
	}](t, 0, append(throws, "--csv", "all.csv", "--chart", "all.svg")...)
	best, worst := sweep.Rows[sweep.Ranking[0]-1], sweep.Rows[17]
	for _, row := range sweep.Rows {
		if row.Status == "ok" && row.Measures["swing"] > best.Measures["swing"] {
			t.Errorf("%+v beats the best, %+v", row, best)
		}
	}
	if !sweep.Complete || best.Status != "ok" || worst.Status != "failed" || worst.Params["crank_length"] != 0.1 || worst.Reason == "" {
		t.Errorf("the best is %+v, and the last %+v", best, worst)
	}
	wantText(t, readText(t, "all.svg"), "speed = 200 rpm", "crank_length [mm]")

	all := parseCSV(t, readText(t, "all.csv"))
	if want := []string{"run", "crank_length [m]", "speed [rad/s]", "swing [rad]"}; !slices.Equal(all[0][:4], want) || len(all) != 19 {
		t.Fatalf("got %d rows under %q", len(all), all[0])
	}
	out, _ := pinion(t, 0, append(throws, "--csv", "-", "--shard", "2/7", "--jobs", "1")...)
	if shard := parseCSV(t, out); !slices.EqualFunc(shard, [][]string{all[0], all[2], all[9], all[16]}, slices.Equal) {
		t.Errorf("the shard is %q", shard)
	}
}

// interrupter cancels a sweep once it has printed some rows of JSON.
type interrupter struct {
	bytes.Buffer
	rows   int
	cancel func()
}

func (w *interrupter) Write(data []byte) (int, error) {
	if w.rows--; w.rows == 0 {
		w.cancel()
	}
	return w.Buffer.Write(data)
}

func TestInterruptedSweepResumes(t *testing.T) {
	t.Chdir(t.TempDir())
	want, _ := pinion(t, 0, append(throws, "--csv", "whole.csv")...)
	whole := readText(t, "whole.csv")

	ctx, cancel := context.WithCancel(t.Context())
	out := &interrupter{rows: 5, cancel: cancel}
	if status := Execute(ctx, append(throws, "--csv", "cut.csv", "--json"), out, &bytes.Buffer{}); status != statusInterrupted {
		t.Fatalf("exits %d", status)
	}
	wantText(t, out.String(), `"runs": 5`, `"complete": false`)
	if cut := readText(t, "cut.csv"); strings.Count(cut, "\n") != 6 || !strings.HasPrefix(whole, cut) {
		t.Errorf("kept\n%s", cut)
	}
	_, stderr := pinion(t, 2, append(throws, "--csv", "cut.csv", "--set", "base=121 mm")...)
	wantText(t, stderr, "unfinished sweep")

	// A process that is killed may leave half a row.
	putText(t, "cut.csv.resume", readText(t, "cut.csv.resume")+`{"Run":5,"Val`)
	got, stderr := pinion(t, 0, append(throws, "--csv", "cut.csv")...)
	wantText(t, stderr, "carrying on after 5 runs")
	if files, _ := os.ReadDir("."); got != want || readText(t, "cut.csv") != whole || len(files) != 2 {
		t.Errorf("left %v, and printed\n%s\nwant\n%s", files, got, want)
	}
}
