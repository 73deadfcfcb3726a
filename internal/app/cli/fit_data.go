package cli

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/internal/input/csvfile"
	"github.com/pinion-mbd/pinion/scenes"
)

// measurements are a CSV file's columns, matched to a scene's names and turned into SI.
type measurements struct {
	analysis.Data
	path     string
	lines    []int        // by row
	units    []units.Unit // by observed series: as the file has them
	warnings []string

	scene *scenes.Scene
	table *csvfile.Table
}

// readMeasurements reads a log or a table. Each of renames is "heading=meaning".
func readMeasurements(path string, renames []string, scene *scenes.Scene) (*measurements, error) {
	table, err := csvfile.Read(path)
	if err != nil {
		return nil, err
	}
	m := &measurements{path: path, scene: scene, table: table}
	for row := range table.Len() {
		m.lines = append(m.lines, table.Line(row))
	}
	meanings, given, err := m.meanings(renames)
	if err != nil {
		return nil, err
	}
	if clock := slices.IndexFunc(meanings, m.isTime); clock >= 0 {
		if err := m.readTimes(clock); err != nil {
			return nil, err
		}
		meanings[clock] = ""
	}
	for column, meaning := range meanings {
		if meaning == "" {
			continue
		}
		if err := m.readColumn(column, meaning, given[column]); err != nil {
			return nil, err
		}
	}
	if len(m.Observed) == 0 {
		wanted := "a measure of the scene (nor is one \"t\" or \"time\", as in a log)"
		if m.Times != nil {
			wanted = "a channel of the scene"
		}
		return nil, table.Errorf(table.HeaderLine, "no column is named as %s; name them so in a header, or say what one is with --column \"heading=name\"", wanted)
	}
	return m, nil
}

// meanings returns what each column stands for, and whether the user said so.
func (m *measurements) meanings(renames []string) (meanings []string, given []bool, err error) {
	meanings, given = each(m.table.Columns, func(c csvfile.Column) string { return c.Name }), make([]bool, len(m.table.Columns))
	for _, text := range renames {
		heading, meaning, found := strings.Cut(text, "=")
		if !found {
			return nil, nil, flagError("column", text, errors.New("write it as \"heading=expression\""))
		}
		column, err := m.table.Find(strings.TrimSpace(heading))
		if err != nil {
			return nil, nil, err
		}
		meanings[column], given[column] = strings.TrimSpace(meaning), true
	}
	return meanings, given, nil
}

// isTime reports whether a column is the clock of a log, and not a parameter or a measure of that name.
func (m *measurements) isTime(name string) bool {
	return (strings.EqualFold(name, "t") || strings.EqualFold(name, "time")) &&
		!slices.ContainsFunc(m.scene.Params, func(p scenes.Param) bool { return p.Name == name }) &&
		!slices.ContainsFunc(m.scene.Measures, func(measure scenes.Measure) bool { return measure.Name == name })
}

func (m *measurements) readTimes(column int) (err error) {
	if m.Times, _, err = m.values(column, "the time", "s"); err != nil {
		return err
	}
	if row := slices.IndexFunc(m.Times, func(t float64) bool { return !(t >= 0) }); row >= 0 {
		return m.table.Errorf(m.lines[row], "the time is missing or negative; count it from the start of the run, and remove any earlier rows")
	}
	if first, last := slices.Min(m.Times), slices.Max(m.Times); first > 100*max(last-first, m.scene.Duration) {
		return m.table.Errorf(m.lines[0], "the log begins at %s, which looks like a clock's time; count it from the start of the run", seconds(first))
	}
	return nil
}

// spelt returns the one of some names that a heading stands for.
func spelt(heading string, names []string) (string, bool) {
	if slices.Contains(names, heading) {
		return heading, true
	}
	like := slices.DeleteFunc(names, func(name string) bool { return !csvfile.SameName(name, heading) })
	if len(like) == 1 {
		return like[0], true
	}
	return heading, false
}

func (m *measurements) readColumn(column int, meaning string, given bool) error {
	if name, ok := spelt(meaning, each(m.scene.Params, func(p scenes.Param) string { return p.Name })); ok && m.Times == nil {
		return m.readSetting(column, name)
	}
	name, si, err := m.resolve(meaning, given)
	heading := m.table.Columns[column].Name
	if err != nil && given {
		return flagError("column", heading+"="+meaning, err)
	} else if err != nil {
		m.warnings = append(m.warnings, fmt.Sprintf("the column %q is left out, as %v; --column can say what it is", heading, err))
		return nil
	}
	values, unit, err := m.values(column, name, si)
	m.Observed, m.units = append(m.Observed, analysis.Series{Name: name, Values: values}), append(m.units, unit)
	return err
}

// resolve returns the scene's spelling and the SI unit of a measured quantity. Only the user may give an expression.
func (m *measurements) resolve(meaning string, given bool) (name, si string, err error) {
	if m.Times != nil {
		name, known := spelt(meaning, each(m.scene.Model.Channels(), func(c engine.Channel) string { return c.Name }))
		if !known && !given {
			return "", "", errors.New("the scene has no such channel")
		}
		channel, err := m.scene.Channel(name)
		return name, channel.Unit, err
	}
	name, known := spelt(meaning, each(m.scene.Measures, func(measure scenes.Measure) string { return measure.Name }))
	if !known && !given {
		return "", "", errors.New("the scene has no such parameter or measure")
	}
	measure, err := m.scene.AddMeasure(name, name)
	return name, measure.Unit, err
}

func (m *measurements) readSetting(column int, name string) error {
	param, err := m.scene.Param(name)
	if err != nil {
		return err
	}
	values, _, err := m.values(column, name, param.Unit)
	if row := slices.IndexFunc(values, math.IsNaN); row >= 0 {
		return m.table.Errorf(m.lines[row], "the row gives no %s; fill it in, or remove the row", name)
	}
	m.Settings = append(m.Settings, analysis.Axis{Param: param, Values: values})
	return err
}

// values returns a column in SI, and its own unit, which must suit the quantity that it stands for.
func (m *measurements) values(column int, quantity, si string) ([]float64, units.Unit, error) {
	heading := m.table.Columns[column]
	wanted, err := units.Parse(si)
	if err != nil {
		return nil, wanted, err
	}
	unit, err := units.Parse(cmp.Or(heading.Unit, si))
	angular := wanted.Dimension.IsAngular()
	switch {
	case err != nil:
	case heading.Unit == "" && angular, angular && unit.Dimension.CountsCycles():
		err = fmt.Errorf("it is not clear what it counts; give its unit as %s, in brackets after the name", wanted.Dimension.Examples())
	case !unit.Dimension.Matches(wanted.Dimension):
		err = fmt.Errorf("it is in %s, but %s is %s; correct the unit", heading.Unit, quantity, wanted.Dimension.Describe())
	case heading.Unit == "" && si != "":
		m.warnings = append(m.warnings, fmt.Sprintf("the column %q has no unit, and is taken to be in %s", heading.Name, si))
	}
	if err != nil {
		return nil, unit, m.table.Errorf(m.table.HeaderLine, "column %q: %v", heading.Name, err)
	}
	values, err := m.table.Numbers(column)
	if err == nil && !slices.ContainsFunc(values, func(value float64) bool { return !math.IsNaN(value) }) {
		err = m.table.Errorf(m.table.HeaderLine, "column %q is empty; fill it in, or remove it", heading.Name)
	}
	return each(values, unit.ToSI), unit, err
}
