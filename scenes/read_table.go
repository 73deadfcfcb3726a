package scenes

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/internal/input/csvfile"
	"github.com/pinion-mbd/pinion/internal/input/expr"
	"github.com/pinion-mbd/pinion/internal/input/tomltree"
)

var tableKind = &kind{
	name: "table", naming: expressionNames, about: "A function given by points, called as in `engine(shaft.velocity)`",
	form: partOf([]key{
		{name: "points", form: pointsForm, unit: varies, about: "Pairs of input and output, with the input rising or falling throughout"},
		{name: "file", form: textForm, about: "A CSV file that holds the points instead"},
		{name: "columns", form: listOf(&form{about: "a name or a number", kinds: scalarKinds}, 2, 2, "two columns", `["speed", "torque"]`),
			about: "The file's input and output columns, by heading or counted from 1. A file of two columns needs none"},
		{name: "units", form: listOf(textForm, 2, 2, "two units", `["rpm", "N*m"]`),
			about: "The units of input and output, for bare numbers in `points` and for columns whose headings give none"},
		{name: "method", form: choiceOf("linear", "smooth", "spline", "step", "polynomial"), fallback: `"linear"`,
			about: "How the points are joined: `smooth` never overshoots them, `spline` has a continuous curvature, `polynomial` is a least-squares fit"},
		{name: "accuracy", form: valueForm, unit: varies, bound: notNegative,
			about: "How good the outputs of a `spline` are, such as the step they are rounded to. The curve is then the smoothest that stays about that close"},
		{name: "degree", form: valueForm, bound: notNegative, fallback: "2", about: "The degree of a `polynomial`"},
		{name: "outside", form: choiceOf("hold", "extend", "wrap", "stop"),
			about: "Beyond the points: keep the end value (the default), carry on along the slope (a polynomial's default: it carries on as itself), repeat, or stop the run"},
	}),
}

func (p *part) lookupTable() (*expr.Table, error) {
	l := p.scope.loader
	return p.table.get(l, p.name, func() (table *expr.Table, ok bool) {
		ok = l.succeeds(func() { table = readTable(p.reader()) })
		return table, ok && table != nil
	})
}

// A column is one side of a table.
type column struct {
	values []float64
	// model is measured as the values are.
	model *expr.Value
}

func readTable(r reader) *expr.Table {
	l := r.scope.loader
	def := expr.TableDef{Name: r.name(), Method: expr.Method(r.get("method").text()), Outside: expr.Outside(r.get("outside").text())}
	fitted := def.Method == expr.Polynomial
	if def.Outside == "" {
		if def.Outside = expr.Hold; fitted {
			def.Outside = expr.Extend
		}
	}
	source := r.oneOf("points", "file")
	var xy [2]column
	if !l.succeeds(func() {
		if expr.IsFunction(r.blame.Key) && !expr.YieldsToTable(r.blame.Key) {
			r.failf("%s is one of the language's functions: give the table another name", r.blame.Key)
		}
		r.only(fitted || def.Method == "", `to method = "polynomial"`, "degree")
		r.only(def.Method == expr.Spline || def.Method == "", `to method = "spline"`, "accuracy")
		r.only(source == "file", "with a file", "columns")
		if def.Degree = r.get("degree").whole(); def.Degree > maxDegree {
			r.get("degree").failf("%d is past the limit of %d: lower it, or use the method spline", def.Degree, maxDegree)
		}
		if source == "file" {
			xy = readSheet(r)
		} else {
			xy = readPoints(r)
		}
	}) || def.Method == "" || xy[0].model == nil || xy[1].model == nil {
		return nil
	}
	def.X, def.Y, def.Input, def.Output = xy[0].values, xy[1].values, xy[0].model, xy[1].model
	err := putInOrder(&def)
	var table *expr.Table
	if err == nil {
		if def.Method == expr.Spline && !l.succeeds(func() { fairTable(r, r.get(source), &def) }) {
			return nil
		}
		table, err = expr.NewTable(def)
	}
	if err != nil {
		r.get(source).fail(err)
	}
	return table
}

// putInOrder makes the inputs rise. Points that are to be joined must be in order already, as one out of order is a slip.
func putInOrder(def *expr.TableDef) error {
	if len(def.X) < 2 {
		return errors.New("a table needs at least two points: add more")
	}
	if def.Method == expr.Polynomial {
		order := make([]int, len(def.X))
		for i := range order {
			order[i] = i
		}
		x, y := slices.Clone(def.X), slices.Clone(def.Y)
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(x[a], x[b]) })
		for i, from := range order {
			def.X[i], def.Y[i] = x[from], y[from]
		}
		return nil
	}
	falling := def.X[0] > def.X[len(def.X)-1]
	for i, x := range def.X[1:] {
		if x == def.X[i] || x < def.X[i] != falling {
			unit := def.Input.Dimension().String()
			return fmt.Errorf(`point %d has the input %s, after %s: put the points in order with no input twice, or use method = "polynomial"`,
				i+2, units.Format(x, unit), units.Format(def.X[i], unit))
		}
	}
	if falling {
		slices.Reverse(def.X)
		slices.Reverse(def.Y)
	}
	return nil
}

// givenUnits returns the units that the key "units" gives, or nils.
func givenUnits(r reader) (given [2]*units.Unit) {
	for i, item := range r.get("units").items() {
		if unit, err := units.Parse(item.text()); err != nil {
			item.failf(`%w: write one such as "rpm" or "N*m", or "" for a plain number`, err)
		} else {
			given[i] = &unit
		}
	}
	return given
}

func readPoints(r reader) (xy [2]column) {
	given := givenUnits(r)
	var cells [2][]reader
	for _, point := range r.get("points").items() {
		for i, cell := range point.items() {
			cells[i] = append(cells[i], cell)
		}
	}
	return [2]column{readColumn(cells[0], given[0]), readColumn(cells[1], given[1])}
}

func readColumn(cells []reader, unit *units.Unit) (c column) {
	values := make([]*expr.Value, len(cells))
	if unit != nil {
		c.model = expr.Quantity(1, *unit)
	}
	for i, cell := range cells {
		if values[i] = cell.value(expr.InConstant); values[i] == nil {
			return column{}
		}
		if number, _ := values[i].Constant(); unit != nil && cell.isBareNumber() {
			values[i] = expr.Quantity(number, *unit)
		}
		if c.model == nil || c.model.IsUnitless() && !values[i].IsZero() {
			c.model = values[i]
		}
	}
	for i, v := range values {
		// Among numbers with units, a bare one has more likely lost its unit than been meant in SI.
		if v.IsUnitless() && !v.IsZero() && !c.model.IsUnitless() && c.model.Dimension() != (units.Dimension{}) {
			cells[i].failf(`%s has no unit, though others in its column have: add one, or give the table units = ["...", "..."]`, describe(cells[i].node))
			return column{}
		}
		if !cells[i].fits(v, c.model.Dimension()) {
			return column{}
		}
		number, _ := v.Constant()
		c.values = append(c.values, number)
	}
	return c
}

func readSheet(r reader) (xy [2]column) {
	l, name, given := r.scope.loader, r.get("file"), givenUnits(r)
	if name.skips() {
		return xy
	}
	sheet, err := l.source.sheet(r.scope.file, name.text())
	if err == nil && sheet.Len() > maxTablePoints {
		err = fmt.Errorf("%s has more than the limit of %d rows for a table: thin it out", sheet.Path, maxTablePoints)
	}
	if err == nil {
		err = l.spend(sheet.Len())
	}
	for i := 0; i < 2 && err == nil; i++ {
		var index int
		if index, err = pickColumn(r.get("columns"), sheet, i); err == nil {
			xy[i], err = sheetColumn(sheet, index, given[i])
		}
	}
	if err != nil {
		name.fail(err)
		return [2]column{}
	}
	// A row with an empty cell is a sample that this pair of columns does not have.
	kept := 0
	for row, x := range xy[0].values {
		if y := xy[1].values[row]; !math.IsNaN(x) && !math.IsNaN(y) {
			xy[0].values[kept], xy[1].values[kept] = x, y
			kept++
		}
	}
	xy[0].values, xy[1].values = xy[0].values[:kept], xy[1].values[:kept]
	return xy
}

func pickColumn(columns reader, sheet *csvfile.Table, side int) (int, error) {
	count := len(sheet.Columns)
	if columns.node == nil {
		if count != 2 {
			return 0, fmt.Errorf(`%s has %d columns: say which two are meant, as in columns = ["speed", "torque"] or [1, 2]`, sheet.Path, count)
		}
		return side, nil
	}
	chosen := columns.items()[side]
	if chosen.is(tomltree.String) {
		return sheet.Find(chosen.text())
	}
	if number := chosen.in("").whole(); number >= 1 && number <= count {
		return number - 1, nil
	}
	return 0, fmt.Errorf("%s has no column %s: count them from 1 to %d", sheet.Path, chosen.text(), count)
}

func sheetColumn(sheet *csvfile.Table, index int, given *units.Unit) (column, error) {
	heading := sheet.Columns[index]
	unit, err := units.Parse(heading.Unit)
	switch {
	case given == nil && err != nil:
		return column{}, sheet.Errorf(sheet.HeaderLine, `%v: mend the heading, or give the table units = ["...", "..."]`, err)
	case given == nil:
	case err == nil && heading.Unit != "" && !agree(unit, *given):
		return column{}, sheet.Errorf(sheet.HeaderLine, "the column %q is in %s, but the table says %s: make them agree, or remove units", heading.Name, heading.Unit, given.Name)
	default:
		unit = *given
	}
	numbers, err := sheet.Numbers(index)
	c := column{model: expr.Quantity(1, unit)}
	for _, number := range numbers {
		c.values = append(c.values, unit.ToSI(number))
	}
	return c, err
}

// agree reports whether a heading's unit is the one given. A heading of 1/min may be given as rpm.
func agree(heading, given units.Unit) bool {
	if heading.Dimension.CountsCycles() && given.Dimension.IsAngular() {
		heading.Scale *= 2 * math.Pi
	}
	return heading.Dimension.Matches(given.Dimension) && heading.Offset == given.Offset && math.Abs(heading.Scale/given.Scale-1) < 1e-9
}
