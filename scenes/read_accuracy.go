package scenes

import (
	"fmt"
	"slices"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/internal/base/fairing"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/internal/input/expr"
)

// loosestAccuracy is the share of a curve's size past which an accuracy has more likely lost its unit than been meant.
const loosestAccuracy = 0.1

// fairOutline takes the rounding out of a valid, smooth outline, or warns of it.
func fairOutline(r, source reader, outline bodies.Profile, accuracy float64) bodies.Profile {
	points := outline.Points
	if outline.Closed {
		// There is a piece for each point but one that repeats the first.
		points = points[:len(outline.Curve())]
	}
	xs, ys := make([]float64, len(points)), make([]float64, len(points))
	for i, point := range points {
		xs[i], ys[i] = point.X, point.Y
	}
	if !isCredible(r, accuracy, max(spread(xs), spread(ys)), "m") {
		return outline
	}
	faired, left := fairing.FairOutline(points, outline.Closed, accuracy)
	if warnOfRounding(r, source, left, accuracy, "m"); accuracy > 0 {
		outline.Points, outline.Bulges = faired, nil
	}
	return outline
}

// fairTable takes the rounding out of a spline's points, which are in order, or warns of it.
func fairTable(r, source reader, def *expr.TableDef) {
	unit, accuracy := def.Output.Dimension().String(), 0.0
	if given := r.get("accuracy"); given.node != nil {
		if accuracy = readOutputStep(given, r, def.Output); !isCredible(r, accuracy, spread(def.Y), unit) {
			return
		}
	}
	var left fairing.Rounding
	def.Y, left = fairing.FairGraph(def.X, def.Y, def.Outside == expr.Wrap, accuracy)
	def.CurvedEnds = accuracy > 0
	warnOfRounding(r, source, left, accuracy, unit)
}

// readOutputStep reads a difference between two outputs of a table. A bare number is in the unit that the table gives them.
func readOutputStep(r, table reader, output *expr.Value) float64 {
	v := r.value(expr.InConstant)
	if v == nil {
		return 0
	}
	step, _ := v.Constant()
	r = r.in(output.Dimension().String())
	switch unit := givenUnits(table)[1]; {
	case unit != nil && r.isBareNumber():
		step *= unit.Scale
	case v.IsCelsius():
		r.failf("%s is a temperature, not a difference of two: write it in K", describe(r.node))
		return 0
	case v.IsUnitless() && !v.IsZero() && !output.IsUnitless() && output.Dimension() != (units.Dimension{}):
		r.failf("%s has no unit, though the table's outputs have: add one", describe(r.node))
		return 0
	case !r.fits(v, output.Dimension()):
		return 0
	}
	r.checkBound(step)
	return step
}

func spread(values []float64) float64 { return slices.Max(values) - slices.Min(values) }

// isCredible refuses an accuracy that would smooth the curve itself away.
func isCredible(r reader, accuracy, size float64, unit string) bool {
	credible := size == 0 || accuracy <= loosestAccuracy*size
	if !credible {
		r.get("accuracy").failf("%s would smooth away points that span only %s: check its unit, and give the step that they are rounded to",
			units.Format(accuracy, unit), units.Format(size, unit))
	}
	return credible
}

func warnOfRounding(r, source reader, left fairing.Rounding, accuracy float64, unit string) {
	const harm = "which swamps the spline's curvature and so the accelerations"
	step := units.Format(left.Step, unit)
	switch given := r.get("accuracy"); {
	case left.Step == 0:
	case given.node == nil:
		source.warn(fmt.Sprintf("the points seem good only to %s, %s: add accuracy = %q, or accuracy = 0 if they are exact", step, harm, step))
	case accuracy == 0: // The scene vouches for its points.
	case left.Cornered:
		given.warn(fmt.Sprintf("a corner or a stray point keeps the curve from being smoothed, and leaves rounding %s: mend the point, round the corner off, or raise accuracy", harm))
	default:
		given.warn(fmt.Sprintf("the points seem good only to %s, %s: raise accuracy to %q", step, harm, step))
	}
}
