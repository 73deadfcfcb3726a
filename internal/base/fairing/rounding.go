package fairing

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/stat"
)

// Rounding shows in differences of a high order, where a well-sampled curve leaves next to nothing. So do the real
// features of a coarsely sampled one, and these limits tell the two apart.
const (
	// fewestOnGrid and fewestOffGrid are the runs of points that make a fair sample. A grid is evidence in itself.
	fewestOnGrid, fewestOffGrid = 16, 60
	// A step past these shares of the curve's size may be part of its design, as in a ramp of whole numbers or a
	// corner every few points, and it takes fewestIfCoarse runs to tell. Past coarsestStep it is taken to be.
	fineOnGrid, fineOffGrid, fewestIfCoarse, coarsestStep = 0.01, 0.001, 120, 0.05
	// Rounding scatters points by their step, or by a fifth of it where they creep up in stairs. A scatter outside
	// these shares of the step has another cause.
	leastScatter, mostScatter = 0.1, 2.5
	// levelScatter is the most by which the orders may disagree. Random errors look the same in all of them.
	levelScatter = 1.6
	// steepestScatter is the share of an outline's gaps past which a scatter off any grid is taken for teeth.
	steepestScatter = 0.07
	// ripple times the step over the squared gap is about the worst error in a cubic spline's second derivative.
	ripple = 4
	// smoothedRipple is the like factor after smoothing: three standard deviations of what the filter lets through.
	smoothedRipple = 0.2
	// These shares of the curvature are worth a warning. Most of a cam's curvature is its base circle's, which
	// accelerates nothing, so a smaller share of it does the same harm.
	harmToGraph, harmToOutline = 0.1, 0.03
	// most is the quantile that stands for a peak, without being that of a single corner.
	most = 0.9
	// noise is the share of a curve's size below which a difference is the computer's own rounding.
	noise = 1e-11
)

// swamped reports whether rounding to a step harms the curvature, after smoothing of some width.
func (p series) swamped(step, width float64) bool {
	bends, ripples := make([]float64, p.runs(2)), make([]float64, p.runs(2))
	for i := range bends {
		difference, _ := p.difference(i, 2)
		bends[i], ripples[i] = 2*difference, ripple*step/(p.gap(i)*p.gap(i+1))
		if width > 0 {
			ripples[i] = min(ripples[i], smoothedRipple*step/(width*width)*math.Sqrt(p.meanGap()/width))
		}
	}
	harm := harmToGraph
	if p.planar {
		harm = harmToOutline
	}
	// A straight line has no curvature of its own, and is judged against a parabolic arch of its size.
	gentlest := 8 * p.extent() / (p.span() * p.span())
	return quantile(most, ripples) > harm*max(quantile(most, bends), gentlest)
}

// step returns the step of rounding that explains the scatter of the points, or 0.
func (p series) step() float64 {
	if len(p.at) < fewestOnGrid {
		return 0
	}
	low, _ := p.scatter(4)
	middle, _ := p.scatter(6)
	high, runs := p.scatter(8)
	least, greatest, size := min(low, middle, high), max(low, middle, high), p.extent()
	credible := func(step, fine float64, fewest int) bool {
		return step > 0 && runs >= fewest && (step <= fine*size || runs >= fewestIfCoarse && step <= coarsestStep*size)
	}
	if grid := p.grid(); credible(grid, fineOnGrid, fewestOnGrid) && least >= leastScatter*grid && high <= mostScatter*grid {
		return grid
	}
	if !credible(greatest, fineOffGrid, fewestOffGrid) || greatest > levelScatter*least || p.planar && greatest > steepestScatter*p.meanGap() {
		return 0
	}
	// Random errors scatter every other point no more. The jumps in a law's derivatives do.
	if sparse, _ := p.everyOther().scatter(6); !(sparse <= levelScatter*middle) {
		return 0
	}
	return roundUp(greatest)
}

func (p series) everyOther() series {
	half := series{period: p.period, rise: p.rise, planar: p.planar}
	for i := 0; i < len(p.at); i += 2 {
		half.at, half.values = append(half.at, p.at[i]), append(half.values, p.values[i])
	}
	return half
}

// scatter returns the step of rounding that would give the typical difference of an order, and the runs of points
// that it comes from. It leaves out dwells, which rounding does not disturb.
func (p series) scatter(order int) (step float64, runs int) {
	// stepPerMedian is √12 standard deviations, of which the median size of a sum of errors is 0.6745.
	const stepPerMedian = 5.136
	var sizes []float64
	for i := range p.runs(order) {
		if !p.dwells(i, order) {
			difference, gain := p.difference(i, order)
			sizes = append(sizes, difference/gain)
		}
	}
	if len(sizes) == 0 {
		return 0, 0
	}
	return stepPerMedian * quantile(0.5, sizes), len(sizes)
}

func (p series) dwells(from, gaps int) bool {
	_, first := p.sample(from)
	sameX, sameY := true, p.planar
	for i := range gaps {
		_, value := p.sample(from + i + 1)
		sameX, sameY = sameX && value.X == first.X, sameY && value.Y == first.Y
	}
	return sameX || sameY
}

// difference returns the size of the divided difference that starts at a point, across the curve for an outline.
// The gain is what it would be for random errors of size 1.
func (p series) difference(from, order int) (size, gain float64) {
	_, first := p.sample(from)
	var sum, chord r2.Vec
	for i := 0; i <= order; i++ {
		at, value := p.sample(from + i)
		product := 1.0
		for j := 0; j <= order; j++ {
			if other, _ := p.sample(from + j); j != i {
				product *= at - other
			}
		}
		chord = r2.Sub(value, first)
		sum, gain = r2.Add(sum, r2.Scale(1/product, chord)), math.Hypot(gain, 1/product)
	}
	if p.planar && chord != (r2.Vec{}) {
		return math.Abs(r2.Cross(sum, r2.Unit(chord))), gain
	}
	return r2.Norm(sum), gain
}

// grid returns the greatest step that all the values are whole numbers of apart, whatever their unit, or 0.
func (p series) grid() float64 {
	// slack is the share of a step by which a value may miss the grid, for the digits lost in a change of unit.
	const slack = 1e-3
	var gaps []float64
	for _, axis := range [...]r2.Vec{{X: 1}, {Y: 1}} {
		values := make([]float64, len(p.values))
		for i, value := range p.values {
			values[i] = r2.Dot(value, axis)
		}
		slices.Sort(values)
		for i, value := range values[1:] {
			gaps = append(gaps, value-values[i])
		}
	}
	// Euclid's algorithm loses fewest digits when it starts from the smallest gaps.
	slices.Sort(gaps)
	step, floor := 0.0, noise*p.extent()
	for _, gap := range gaps {
		if step == 0 && gap > floor {
			step = gap
		}
		for step > 0 {
			rest := math.Abs(math.Remainder(gap, step))
			if rest <= max(slack*step, floor) {
				break
			}
			gap, step = step, rest
		}
	}
	return step
}

// roundUp returns 1, 2 or 5 times a power of ten. It rounds down by less than the smoothing has to spare.
func roundUp(step float64) float64 {
	const spare = 0.85
	power := math.Pow10(int(math.Floor(math.Log10(step))))
	for _, digit := range [...]float64{1, 2, 5} {
		if digit*power >= spare*step {
			return digit * power
		}
	}
	return 10 * power
}

// quantile sorts the values.
func quantile(share float64, values []float64) float64 {
	slices.Sort(values)
	return stat.Quantile(share, stat.Empirical, values, nil)
}
