package cli

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/internal/base/safefile"
)

// sweepJournal keeps a sweep's rows beside its CSV file as they come, so that they outlast even a killed process.
// Its first line identifies the sweep, and each other is a row. The CSV file is made from it, whole, at the end.
type sweepJournal struct {
	sweep   *sweep
	csvPath string
	file    *os.File
	heading []byte
}

type journalRow struct {
	Run              int
	Values, Measures []number
	Goal             number
	Failed, Warnings []string
	Failure          string
}

func openJournal(s *sweep, csvPath string) (*sweepJournal, error) {
	// Finding out now that the CSV file cannot be made saves a long sweep.
	draft, err := safefile.Create(csvPath, nil)
	if err != nil {
		return nil, err
	}
	draft.Discard()
	fingerprint, err := s.fingerprint()
	if err != nil {
		return nil, err
	}
	j := &sweepJournal{sweep: s, csvPath: csvPath, heading: fmt.Appendf(nil, "pinion sweep %x\n", fingerprint)}
	path := csvPath + ".resume"
	if j.file, err = os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666); err != nil {
		return nil, safefile.Explain(path, err)
	}
	found := make([]byte, len(j.heading))
	n, _ := io.ReadFull(j.file, found)
	if !bytes.HasPrefix(j.heading, found[:n]) {
		j.close()
		return nil, fmt.Errorf("%s: these rows are of an unfinished sweep with another scene, other values or another version of pinion; "+
			"remove the file to start again, or write to another", path)
	}
	if _, err := j.file.WriteAt(j.heading, 0); err != nil {
		j.close()
		return nil, safefile.Explain(path, err)
	}
	return j, nil
}

// fingerprint changes with anything that could change a row.
func (s *sweep) fingerprint() ([]byte, error) {
	hash := sha256.New()
	fmt.Fprintf(hash, "%q %q %q %q %v %q %d/%d", programVersion(), s.scene.Text, s.Study.Settings, s.Study.Duration, s.Study.Tolerance,
		s.Goal.Measure, s.Shard, s.Shards)
	for _, axis := range s.Axes {
		fmt.Fprintln(hash, axis.Param.Name, axis.Values)
	}
	for _, path := range s.scene.Files {
		content, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		fmt.Fprintf(hash, "%x", sha256.Sum256(content))
	}
	return hash.Sum(nil), nil
}

// replay hands over the rows in the journal, drops a last one that was cut short, and gets ready to add more.
func (j *sweepJournal) replay(take func(analysis.Row) error) error {
	s, end := j.sweep, int64(len(j.heading))
	lines := bufio.NewReader(io.NewSectionReader(j.file, end, math.MaxInt64-end))
	for count := range s.Len() {
		line, err := lines.ReadBytes('\n')
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		var row journalRow
		if err != nil || json.Unmarshal(line, &row) != nil || row.Run != s.Shard+count*s.Shards || len(row.Values) != len(s.Axes) {
			break
		}
		plain := func(n number) float64 { return float64(n) }
		if err := take(analysis.Row{Run: row.Run, Values: each(row.Values, plain), Measures: each(row.Measures, plain),
			Goal: float64(row.Goal), Failed: row.Failed, Warnings: row.Warnings, Failure: row.Failure}); err != nil {
			return err
		}
		end += int64(len(line))
	}
	_, err := j.file.Seek(end, io.SeekStart)
	return safefile.Explain(j.file.Name(), errors.Join(err, j.file.Truncate(end)))
}

func (j *sweepJournal) add(row analysis.Row) error {
	return safefile.Explain(j.file.Name(), json.NewEncoder(j.file).Encode(journalRow{
		Run: row.Run, Values: numbers(row.Values...), Measures: numbers(row.Measures...),
		Goal: number(row.Goal), Failed: row.Failed, Warnings: row.Warnings, Failure: row.Failure,
	}))
}

// finish writes the CSV file, and removes the journal of a sweep that is whole.
func (j *sweepJournal) finish(whole bool) error {
	table, err := j.sweep.createCSV(j.csvPath, nil)
	if err != nil {
		return err
	}
	defer table.file.Discard()
	if err := j.replay(table.add); err != nil {
		return err
	}
	if err := table.finish(whole); err != nil || !whole {
		return err
	}
	j.close() // Windows cannot remove an open file.
	return os.Remove(j.file.Name())
}

func (j *sweepJournal) close() { _ = j.file.Close() }
