package cli

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/internal/input/csvfile"
)

// trialSheet is a CSV file of trial runs. Weights are in SI, and readings in the file's own unit.
type trialSheet struct {
	analysis.Trials
	probes      []string
	readingUnit string
	weightUnit  units.Unit
	lines       []int // by trial

	table *csvfile.Table
	// run, plane and left are columns, or -1.
	run, plane, left int
	weights          []complex128   // by row
	readings         [][]complex128 // by probe and row
}

func readTrialSheet(path string) (*trialSheet, error) {
	table, err := csvfile.Read(path)
	if err != nil {
		return nil, err
	}
	s := &trialSheet{table: table}
	if err := s.readColumns(); err != nil {
		return nil, err
	}
	for row := range table.Len() {
		if err := s.readRow(row); err != nil {
			return nil, err
		}
	}
	if s.Found == nil {
		return nil, table.Errorf(0, "no row gives the machine as found; add one with its readings, and no plane, weight or angle")
	}
	return s, nil
}

// readColumns refuses a column that it does not know, as a misspelt "left" or probe would change the answer unseen.
func (s *trialSheet) readColumns() error {
	t, taken := s.table, make([]bool, len(s.table.Columns))
	take := func(name string) int {
		i := slices.IndexFunc(t.Columns, func(c csvfile.Column) bool { return csvfile.SameName(c.Name, name) })
		if i >= 0 {
			taken[i] = true
		}
		return i
	}
	s.run, s.plane, s.left = take("run"), take("plane"), take("left")
	weight, angle := take("weight"), take("angle")
	if take("note"); min(s.plane, weight, angle) < 0 {
		return t.Errorf(t.HeaderLine, `the header lacks "plane", "weight" or "angle"; write one such as: run, plane, weight [g], angle [deg], A [um], A phase [deg]`)
	}
	var err error
	if s.weightUnit, err = units.Parse(t.Columns[weight].Unit); err != nil {
		return t.Errorf(t.HeaderLine, "the weight's unit: %v; write one such as g, oz or g*mm", err)
	}
	if s.weights, err = s.phasors(weight, angle, s.weightUnit.Scale); err != nil {
		return err
	}
	for i, column := range t.Columns {
		if taken[i] {
			continue
		}
		if phase := take(column.Name + " phase"); phase >= 0 && take(column.Name) == i {
			taken[i] = true
			if err := s.readProbe(i, phase); err != nil {
				return err
			}
		}
	}
	if i := slices.Index(taken, false); i >= 0 {
		return t.Errorf(t.HeaderLine, `column %d, %.40q, is repeated or not known; the columns are run, plane, weight, angle, left and note, `+
			`and for each probe a pair such as "A" and "A phase"`, i+1, t.Columns[i].Name)
	}
	if len(s.probes) == 0 {
		return t.Errorf(t.HeaderLine, `there is no probe; add a pair of columns such as "A [um]" and "A phase [deg]"`)
	}
	return nil
}

func (s *trialSheet) readProbe(size, phase int) error {
	column := s.table.Columns[size]
	if len(s.probes) > 0 && column.Unit != s.readingUnit {
		return s.table.Errorf(s.table.HeaderLine, "the probes %s and %s have different units, so their readings cannot be weighed together; give all in one", s.probes[0], column.Name)
	}
	readings, err := s.phasors(size, phase, 1)
	s.probes, s.readingUnit, s.readings = append(s.probes, column.Name), column.Unit, append(s.readings, readings)
	return err
}

// phasors joins a column of sizes with one of angles. A row that gives neither is NaN.
func (s *trialSheet) phasors(sizeColumn, angleColumn int, scale float64) ([]complex128, error) {
	t := s.table
	sizeName, angleName := t.Columns[sizeColumn].Name, t.Columns[angleColumn].Name
	unit, err := units.Parse(t.Columns[angleColumn].Unit)
	if err != nil || unit.Dimension != units.Angle {
		return nil, t.Errorf(t.HeaderLine, `column %q needs the unit of an angle; write "%s [deg]"`, angleName, angleName)
	}
	sizes, sizeErr := t.Numbers(sizeColumn)
	angles, err := t.Numbers(angleColumn)
	if err = errors.Join(sizeErr, err); err != nil {
		return nil, err
	}
	all := make([]complex128, len(sizes))
	for row, size := range sizes {
		switch {
		case size == 0:
		case size < 0:
			return nil, t.Errorf(t.Line(row), "%q is negative; give its size, and turn %q by 180 deg", sizeName, angleName)
		case math.IsNaN(size) != math.IsNaN(angles[row]):
			return nil, t.Errorf(t.Line(row), "only one of %q and %q is given; fill in the other", sizeName, angleName)
		default:
			all[row] = cmplx.Rect(size*scale, unit.ToSI(angles[row]))
		}
	}
	return all, nil
}

func (s *trialSheet) cell(row, column int) string {
	if column < 0 || s.table.Text(row, column) == "-" {
		return ""
	}
	return s.table.Text(row, column)
}

func (s *trialSheet) readRow(row int) error {
	fail := func(format string, args ...any) error { return s.table.Errorf(s.table.Line(row), format, args...) }
	readings := each(s.readings, func(probe []complex128) complex128 { return probe[row] })
	if i := slices.IndexFunc(readings, cmplx.IsNaN); i >= 0 {
		return fail("the probe %s has no reading; every run needs one from each probe", s.probes[i])
	}
	label, plane, left := s.cell(row, s.run), s.cell(row, s.plane), strings.ToLower(s.cell(row, s.left))
	isRunOut := csvfile.SameName(label, "run-out") || csvfile.SameName(label, "runout")
	weighted := !cmplx.IsNaN(s.weights[row]) && s.weights[row] != 0
	switch {
	case weighted != (plane != ""):
		return fail("a trial needs a plane and a weight above 0; give both, or neither for the machine as found")
	case isRunOut && (weighted || s.RunOut != nil):
		return fail("the run-out takes one row, with no weight; remove this one, or rename its run")
	case isRunOut:
		s.RunOut = readings
	case !weighted && s.Found != nil:
		return fail(`a second row has no trial weight; keep one as found, and write "run-out" in the column "run" of a slow roll`)
	case !weighted && slices.ContainsFunc(s.Runs, func(run analysis.TrialRun) bool { return run.LeftOn }):
		return fail("the machine as found comes after a weight that was left on; put the rows in the order of the runs")
	case !weighted:
		s.Found = readings
	case s.left >= 0 && left != "on" && left != "off":
		return fail(`the column "left" has %.40q; write "on" if the weight stayed for the later runs, or "off"`, left)
	default:
		s.Runs = append(s.Runs, analysis.TrialRun{Plane: plane, Weight: s.weights[row], LeftOn: left == "on", Readings: readings})
		s.lines = append(s.lines, s.table.Line(row))
	}
	return nil
}

// locate puts the file, and the line if there is one, before an error of the analysis.
func (s *trialSheet) locate(err error) error {
	if fault, ok := errors.AsType[*analysis.TrialError](err); ok {
		return s.table.Errorf(s.lines[fault.Run], "%v", err)
	}
	return fmt.Errorf("%s: %w", s.table.Path, err)
}
