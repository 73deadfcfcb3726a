package expr

import (
	"errors"
	"fmt"
	"math"

	"github.com/pinion-mbd/pinion/internal/base/units"
)

// Verdict is a compiled condition on a whole run.
type Verdict struct {
	// Margin is >= 0 just where the condition holds, and NaN where it needs a value that there is none of.
	Margin func(known []float64) float64
	// Explain gives the values compared.
	Explain func(known []float64) string
	Uses    []int
}

// Check compiles a condition that Measurable accepts.
func (o *Outputs) Check(v *Value) (Verdict, error) {
	if !v.has(isCondition) {
		return Verdict{}, errors.New("it is not a condition: compare it with something, as in peak_load < 2 kN, or use near(a, b, tolerance)")
	}
	result, err := o.Measure(v)
	if err != nil {
		return Verdict{}, err
	}
	margin := o.margin(v)
	return Verdict{Margin: func(known []float64) float64 { return margin(nil, known) }, Explain: o.explain(v), Uses: result.Uses}, nil
}

func (o *Outputs) explain(v *Value) func([]float64) string {
	switch v.op {
	case opLess, opLessOrEqual, opEqual, opNear:
		return o.explainComparison(v)
	case opNot:
		return o.explain(v.args[0])
	case opAnd, opOr:
		a, b := o.explain(v.args[0]), o.explain(v.args[1])
		return func(known []float64) string { return a(known) + "; " + b(known) }
	}
	holds := o.ofRun(v)
	return func(known []float64) string {
		if value := holds(known); !math.IsNaN(value) {
			return fmt.Sprint(value != 0)
		}
		return "none"
	}
}

func (o *Outputs) explainComparison(v *Value) func([]float64) string {
	first, second := v.args[0], v.args[1]
	if v.detail == writtenReversed {
		first, second = second, first
	}
	si := first.dimension.Merge(second.dimension).String()
	if second.IsZero() {
		si = first.dimension.String()
	}
	if first.IsCelsius() || second.IsCelsius() {
		si = "degC"
	}
	inHours := first.IsLife() || second.IsLife()
	left, right := o.ofRun(first), o.ofRun(second)
	return func(known []float64) string {
		a, b := left(known), right(known)
		unit := units.Engineering(si, max(math.Abs(a), math.Abs(b)))
		if inHours {
			unit = units.Must("h")
		}
		text := unit.Format(a) + " against " + unit.Format(b)
		if alike := a != b && unit.Format(a) == unit.Format(b); (v.op == opNear || alike) && !math.IsNaN(a-b) {
			text += fmt.Sprintf(", a difference of %s %s", units.Number((a-b)/unit.Scale, 3), unit.Name)
		}
		return text
	}
}
