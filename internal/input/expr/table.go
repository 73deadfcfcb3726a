package expr

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/interp"
	"gonum.org/v1/gonum/mat"

	"github.com/pinion-mbd/pinion/internal/base/units"
)

// Method says how a table joins its points.
type Method string

// The methods of a table.
const (
	Linear Method = "linear"
	// Smooth is a cubic with a continuous slope that never overshoots the points.
	Smooth Method = "smooth"
	// Spline is a cubic with a continuous curvature.
	Spline Method = "spline"
	Step   Method = "step"
	// Polynomial is a least-squares fit.
	Polynomial Method = "polynomial"
)

// Outside says what a table gives beyond its points.
type Outside string

// What a table can do beyond its points.
const (
	Hold   Outside = "hold"
	Extend Outside = "extend"
	Wrap   Outside = "wrap"
	Stop   Outside = "stop"
)

// TableDef defines a Table.
type TableDef struct {
	Name string
	// X rises strictly, except for a Polynomial, where it may repeat. There are two points or more.
	X, Y []float64
	// Input and Output are measured as X and Y are.
	Input, Output *Value
	Method        Method
	Degree        int
	Outside       Outside
	// CurvedEnds lets a Spline keep its curvature up to its ends, where it is otherwise 0.
	CurvedEnds bool
}

// Table is a function given by points, held as polynomials in pieces.
type Table struct {
	def TableDef
	// knots part the pieces. pieces[0] lies before the first knot, and the last piece after the last knot.
	knots  []float64
	pieces []polynomial
}

// A polynomial has rising powers of x - origin.
type polynomial struct {
	origin       float64
	coefficients []float64
}

func (p *polynomial) at(x float64) (value, first, second float64) {
	x -= p.origin
	for i := len(p.coefficients) - 1; i >= 0; i-- {
		second = second*x + 2*first
		first = first*x + value
		value = value*x + p.coefficients[i]
	}
	return value, first, second
}

// NewTable joins or fits the points.
func NewTable(def TableDef) (*Table, error) {
	t := &Table{def: def, knots: def.X}
	last := len(def.X) - 1
	var inner []polynomial
	ends := [2]float64{def.Y[0], def.Y[last]}
	if def.Method == Polynomial {
		fitted, err := fitPolynomial(def)
		if err != nil {
			return nil, err
		}
		t.knots, inner = []float64{def.X[0], def.X[last]}, []polynomial{fitted}
		ends[0], _, _ = fitted.at(def.X[0])
		ends[1], _, _ = fitted.at(def.X[last])
	} else {
		var err error
		if inner, err = joinPoints(def); err != nil {
			return nil, err
		}
	}
	before, after := t.beyond(inner[0], def.X[0], ends[0]), t.beyond(inner[len(inner)-1], def.X[last], ends[1])
	t.pieces = slices.Concat([]polynomial{before}, inner, []polynomial{after})
	return t, nil
}

func (t *Table) beyond(neighbour polynomial, x, y float64) polynomial {
	switch {
	case t.def.Outside == Hold:
		return polynomial{x, []float64{y}}
	case t.def.Method == Polynomial:
		return neighbour
	}
	_, slope, _ := neighbour.at(x)
	return polynomial{x, []float64{y, slope}}
}

func joinPoints(def TableDef) ([]polynomial, error) {
	slopes, err := knotSlopes(def)
	pieces := make([]polynomial, len(def.X)-1)
	for i := range pieces {
		width := def.X[i+1] - def.X[i]
		chord := (def.Y[i+1] - def.Y[i]) / width
		switch {
		case def.Method == Step:
			pieces[i].coefficients = []float64{def.Y[i]}
		case slopes == nil:
			pieces[i].coefficients = []float64{def.Y[i], chord}
		default:
			left, right := slopes[i], slopes[i+1]
			pieces[i].coefficients = []float64{def.Y[i], left, (3*chord - 2*left - right) / width, (left + right - 2*chord) / (width * width)}
		}
		pieces[i].origin = def.X[i]
	}
	return pieces, err
}

// wrapPadding is how many points of the neighbouring periods make a spline periodic: their effect at least halves with each.
const wrapPadding = 54

// knotSlopes returns the slope at each point for the cubic methods, and nil for the others.
func knotSlopes(def TableDef) ([]float64, error) {
	var curve interface {
		interp.Fitter
		interp.DerivativePredictor
	}
	switch {
	case len(def.X) < 3:
		return nil, nil
	case def.Method == Smooth:
		curve = &interp.FritschButland{}
	case def.Method == Spline:
		curve = &interp.NaturalCubic{}
	default:
		return nil, nil
	}
	xs, ys := def.X, def.Y
	if def.Outside == Wrap {
		xs, ys = padPeriods(xs, ys)
	} else if def.CurvedEnds {
		xs, ys = padParabolas(xs, ys)
	}
	for i := range xs[1:] {
		if !(xs[i+1] > xs[i]) {
			return nil, errors.New("two points are too close together to draw a curve through: remove one")
		}
	}
	if err := curve.Fit(xs, ys); err != nil {
		return nil, errors.New("the points are spaced too unevenly to draw a curve through: use the method linear")
	}
	slopes := make([]float64, len(def.X))
	for i, x := range def.X {
		slopes[i] = curve.PredictDerivative(x)
	}
	return slopes, nil
}

func padPeriods(x, y []float64) (xs, ys []float64) {
	n := len(x) - 1
	for i := -wrapPadding; i <= n+wrapPadding; i++ {
		periods := math.Floor(float64(i) / float64(n))
		j := i - int(periods)*n
		xs, ys = append(xs, x[j]+periods*(x[n]-x[0])), append(ys, y[j]+periods*(y[n]-y[0]))
	}
	return xs, ys
}

// padParabolas continues each end along the parabola through its three points, until the spline's own ends have no effect.
func padParabolas(x, y []float64) (xs, ys []float64) {
	beyond := func(a, b, c, steps int) {
		slope := (y[a] - y[b]) / (x[a] - x[b])
		bend := (slope - (y[b]-y[c])/(x[b]-x[c])) / (x[a] - x[c])
		at := x[a] + float64(steps)*(x[a]-x[b])
		xs, ys = append(xs, at), append(ys, y[a]+(at-x[a])*(slope+(at-x[b])*bend))
	}
	for i := range wrapPadding {
		beyond(0, 1, 2, wrapPadding-i)
	}
	xs, ys = append(xs, x...), append(ys, y...)
	for i := range wrapPadding {
		beyond(len(x)-1, len(x)-2, len(x)-3, i+1)
	}
	return xs, ys
}

func fitPolynomial(def TableDef) (polynomial, error) {
	if distinct := len(slices.Compact(slices.Clone(def.X))); distinct <= def.Degree || distinct < 2 {
		return polynomial{}, fmt.Errorf("a polynomial of degree %d needs more than %d different points: add points or lower the degree", def.Degree, distinct)
	}
	// Powers of a variable that runs from -1 to 1 keep the fit well conditioned.
	low, high := def.X[0], def.X[len(def.X)-1]
	middle, half := (low+high)/2, (high-low)/2
	powers := mat.NewDense(len(def.X), def.Degree+1, nil)
	for i, x := range def.X {
		for j := range def.Degree + 1 {
			powers.Set(i, j, math.Pow((x-middle)/half, float64(j)))
		}
	}
	var solution mat.VecDense
	if err := solution.SolveVec(powers, mat.NewVecDense(len(def.Y), def.Y)); err != nil {
		return polynomial{}, errors.New("the points do not settle a polynomial of this degree: lower the degree")
	}
	fitted := polynomial{origin: middle}
	for j := range def.Degree + 1 {
		fitted.coefficients = append(fitted.coefficients, solution.AtVec(j)/math.Pow(half, float64(j)))
	}
	return fitted, nil
}

func (t *Table) check(c call) (*Value, error) {
	own := hasSwitch | t.def.Output.traits&temperature
	if t.def.Output.dimension == (units.Dimension{}) {
		own |= unitless
	}
	v := apply(opTable, t.def.Output.dimension, own, &detail{table: t}, c.args...)
	if x := c.args[0]; t.def.Input.dimension == (units.Dimension{}) && (!x.dimension.IsNumber() || x.dimension.IsAngular() && x.has(gliding)) {
		return nil, fmt.Errorf(`%q is %s, but the points of %s have no unit: give the table units = ["%s", "..."], or divide by a unit`,
			c.text(0), x.dimension.Describe(), t.def.Name, units.Engineering(x.dimension.String(), 0).Name)
	}
	if err := c.fit(0, t.def.Input.dimension); err != nil {
		return nil, err
	}
	if x := c.args[0]; x.op == opConstant && t.def.Outside == Stop && t.room(x.number) < 0 {
		return nil, errors.New(t.outsideMessage())
	}
	return v, nil
}

func (t *Table) outsideMessage() string {
	unit := t.def.Input.dimension.String()
	return fmt.Sprintf("table %s is read outside its points, which run from %s to %s: add points, or change its key outside",
		t.def.Name, units.Format(t.knots[0], unit), units.Format(t.knots[len(t.knots)-1], unit))
}

// unbroken reports whether the table is one polynomial everywhere.
func (t *Table) unbroken() bool {
	return t.def.Method == Polynomial && (t.def.Outside == Extend || t.def.Outside == Stop)
}

func (t *Table) span() float64 { return t.knots[len(t.knots)-1] - t.knots[0] }

// room is how far x lies inside the points, as a share of their span, with an allowance for rounding.
func (t *Table) room(x float64) float64 {
	return min(x-t.knots[0], t.knots[len(t.knots)-1]-x)/t.span() + 1e-9
}

// place rises continuously with x, and its whole part numbers the piece that holds x.
func (t *Table) place(x float64) float64 {
	last := len(t.knots) - 1
	passed := 0.0
	if t.def.Outside == Wrap {
		periods := math.Floor((x - t.knots[0]) / t.span())
		x, passed = x-periods*t.span(), periods*float64(last)
	}
	i := sort.Search(last+1, func(i int) bool { return t.knots[i] > x }) - 1
	j := min(max(i, 0), last-1)
	fraction := (x - t.knots[j]) / (t.knots[j+1] - t.knots[j])
	switch {
	case i < 0:
		return passed + fraction/(1-2*fraction)
	case i == last:
		return passed + float64(last) + (fraction-1)/(2*fraction-1)
	}
	return passed + float64(i) + fraction
}

// on gives the value and its derivatives on a numbered piece, continued past its ends.
func (t *Table) on(piece, x float64) (value, first, second float64) {
	inner := float64(len(t.knots) - 1)
	if t.def.Outside == Wrap {
		periods := math.Floor(piece / inner)
		piece, x = piece-periods*inner, x-periods*t.span()
	}
	if math.IsNaN(piece) {
		return piece, piece, piece
	}
	return t.pieces[int(min(max(piece, -1), inner))+1].at(x)
}

func (t *Table) at(x float64) float64 {
	if t.def.Outside == Stop && t.room(x) < 0 {
		return math.NaN()
	}
	value, _, _ := t.on(math.Floor(t.place(x)), x)
	return value
}
