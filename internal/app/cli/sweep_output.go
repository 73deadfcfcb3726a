package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/internal/base/safefile"
	"github.com/pinion-mbd/pinion/internal/input/csvfile"
	"github.com/pinion-mbd/pinion/scenes"
)

// measures returns the columns of results: the scene's measures, and the goal if it is none of them.
func (s *sweep) measures() []scenes.Measure {
	if s.Goal.Measure == "" || slices.ContainsFunc(s.scene.Measures, func(m scenes.Measure) bool { return m.Name == s.Goal.Measure }) {
		return s.scene.Measures
	}
	return append(slices.Clone(s.scene.Measures), s.goal)
}

// result returns a row's value in one of those columns.
func (s *sweep) result(row analysis.Row, column int) float64 {
	switch {
	case column >= len(s.scene.Measures):
		return row.Goal
	case column >= len(row.Measures):
		return math.NaN()
	}
	return row.Measures[column]
}

func rowStatus(row analysis.Row) (status, reason string) {
	switch {
	case row.Failure != "":
		return "failed", strings.ReplaceAll(row.Failure, "\n", " ")
	case len(row.Failed) > 0:
		return "check failed", strings.Join(row.Failed, " ")
	}
	return "ok", ""
}

// sweepCSV writes rows as CSV.
type sweepCSV struct {
	sweep *sweep
	file  *safefile.File
	table *csvfile.Writer
	live  bool // someone may be reading the rows as they come
}

func (s *sweep) createCSV(path string, stdout io.Writer) (*sweepCSV, error) {
	file, err := safefile.Create(path, stdout)
	if err != nil {
		return nil, err
	}
	table := csvfile.NewWriter(file)
	table.Text("run")
	for _, axis := range s.Axes {
		table.Heading(axis.Param.Name, axis.Param.Unit)
	}
	for _, measure := range s.measures() {
		table.Heading(measure.Name, measure.Unit)
	}
	for _, name := range []string{"status", "reason", "warnings"} {
		table.Text(name)
	}
	_ = table.EndRow() // The writer keeps a failure for the next row.
	return &sweepCSV{sweep: s, file: file, table: table, live: safefile.IsStream(path)}, nil
}

func (c *sweepCSV) add(row analysis.Row) error {
	c.table.Text(strconv.Itoa(row.Run + 1))
	for _, value := range row.Values {
		c.table.Number(value)
	}
	for column := range c.sweep.measures() {
		c.table.Number(c.sweep.result(row, column))
	}
	status, reason := rowStatus(row)
	for _, text := range []string{status, reason, strings.Join(row.Warnings, " | ")} {
		c.table.Text(text)
	}
	if err := c.table.EndRow(); err != nil || !c.live {
		return err
	}
	if err := c.table.Flush(); err != nil {
		return err
	}
	return c.file.Flush()
}

func (c *sweepCSV) finish(bool) error {
	if err := c.table.Flush(); err != nil {
		return err
	}
	return c.file.Commit()
}

// sweepTally counts the rows and keeps the best. With --json it also prints each row as it comes, as the rows of
// a large sweep would not fit in memory.
type sweepTally struct {
	app                  *app
	sweep                *sweep
	flags                sweepFlags
	done, failed, warned int
	best                 []analysis.Row
}

type rowJSON struct {
	Run      int            `json:"run"`
	Params   object[number] `json:"params"`
	Measures object[number] `json:"measures"`
	Status   string         `json:"status"`
	Reason   string         `json:"reason,omitempty"`
	Warnings []string       `json:"warnings"`
}

func (t *sweepTally) add(row analysis.Row) error {
	t.done++
	t.failed += min(len(row.Failure), 1)
	t.warned += min(len(row.Warnings), 1)
	if i, _ := slices.BinarySearchFunc(t.best, row, t.sweep.Goal.Compare); i < t.flags.top {
		t.best = slices.Insert(t.best[:min(len(t.best), t.flags.top-1)], i, row)
	}
	if !t.flags.output.json {
		return nil
	}
	document := rowJSON{Run: row.Run + 1, Warnings: orEmpty(row.Warnings)}
	document.Status, document.Reason = rowStatus(row)
	for i, axis := range t.sweep.Axes {
		document.Params.add(axis.Param.Name, number(row.Values[i]))
	}
	for column, measure := range t.sweep.measures() {
		document.Measures.add(measure.Name, number(t.sweep.result(row, column)))
	}
	if t.done == 1 {
		return t.printJSON("{\"rows\": [\n  %s", document)
	}
	return t.printJSON(",\n  %s", document)
}

func (t *sweepTally) printJSON(format string, value any) error {
	encoded, err := json.Marshal(value)
	if err == nil {
		_, err = fmt.Fprintf(t.app.stdout, format, encoded)
	}
	return safefile.Explain("standard output", err)
}

func (t *sweepTally) finish(whole bool) error {
	if !t.flags.output.json {
		return t.app.answer(t.flags.output, nil, func(p *page) { t.describe(p, whole) })
	}
	ranking, opening := []int{}, ""
	if t.sweep.Goal.Measure != "" {
		ranking = each(t.best, func(row analysis.Row) int { return row.Run + 1 })
	}
	if t.done == 0 {
		opening = `{"rows": [`
	}
	return t.printJSON(fmt.Sprintf("%s\n], \"runs\": %d, \"failed\": %d, \"complete\": %t, \"ranking\": %%s}\n", opening, t.done, t.failed, whole), ranking)
}

func (t *sweepTally) describe(p *page, whole bool) {
	s := t.sweep
	count := counted(t.done, "run")
	if !whole {
		count = fmt.Sprintf("INTERRUPTED after %d of %d runs", t.done, s.Len())
	}
	p.line("%s\n%s; %d failed, %d with warnings", s.scene.Title, count, t.failed, t.warned)
	title := "Runs"
	if s.Goal.Maximise {
		title = "Ranked by greatest " + s.Goal.Measure
	} else if s.Goal.Measure != "" {
		title = "Ranked by least " + s.Goal.Measure
	}
	heading := slices.Concat([]string{"run"}, each(s.Axes, func(axis analysis.Axis) string { return axis.Param.Name }),
		each(s.measures(), func(m scenes.Measure) string { return m.Name }), []string{""})
	p.table(title, heading, each(t.best, s.cells))
	if more := t.done - len(t.best); more > 0 {
		p.line("  and %d more, which --csv or --top gives", more)
	}
	var failures []string
	var warnings runsByText
	for _, row := range t.best {
		if row.Failure != "" {
			failures = append(failures, fmt.Sprintf("run %d: %s", row.Run+1, row.Failure))
		}
		warnings.add(row.Run+1, row.Warnings)
	}
	p.list("Failures", failures)
	p.list("Warnings", each(warnings, func(m member[[]string]) string { return "run " + strings.Join(m.value, ", ") + ": " + m.name }))
	if !whole && t.flags.csv != "" && !safefile.IsStream(t.flags.csv) {
		p.line("\n%s holds the rows so far. Give the same command again to carry on.", t.flags.csv)
	}
}

// runsByText gathers the runs that say the same thing.
type runsByText []member[[]string]

func (r *runsByText) add(run int, texts []string) {
	for _, text := range texts {
		i := slices.IndexFunc(*r, func(m member[[]string]) bool { return m.name == text })
		if i < 0 {
			i, *r = len(*r), append(*r, member[[]string]{name: text})
		}
		(*r)[i].value = append((*r)[i].value, strconv.Itoa(run))
	}
}

func (s *sweep) cells(row analysis.Row) []string {
	cells := []string{strconv.Itoa(row.Run + 1)}
	for i, axis := range s.Axes {
		cells = append(cells, setting(axis.Param, row.Values[i]))
	}
	for column, measure := range s.measures() {
		if value := s.result(row, column); math.IsNaN(value) {
			cells = append(cells, "-")
		} else {
			cells = append(cells, measure.Format(value))
		}
	}
	switch {
	case row.Failure != "":
		return append(cells, "FAILED")
	case len(row.Failed) > 0:
		return append(cells, "fails "+strings.Join(row.Failed, ", "))
	case len(row.Warnings) > 0:
		return append(cells, "see the warnings")
	}
	return append(cells, "")
}
