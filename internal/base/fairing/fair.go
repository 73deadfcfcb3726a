package fairing

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

// How far the points may move, in shares of their accuracy.
const (
	// typicalMove bounds the root mean square. Rounding to a step leaves 0.29 of it, and errors within plus or minus
	// the accuracy 0.58. To fall short of the real error leaves ripples, which do far more harm than a little excess.
	typicalMove = 0.6
	// greatestMove keeps a small feature from being flattened for the sake of the mean. It is over 1, so that the
	// worst of many measured points does not hold the smoothing back.
	greatestMove = 1.5
)

const (
	// fewestToFair is one more than a parabola needs, which is as smooth as a curve can be.
	fewestToFair = 4
	// widestShare is the widest smoothing as a share of the span. It leaves next to nothing of a single wave.
	widestShare = 0.5
	// widestOfPeriod is less, since the filter runs over many widths beyond each end. It leaves a wave or two.
	widestOfPeriod = 0.125
	// narrowestShare is the narrowest as a share of the mean gap. Below it the filter would lose its digits.
	narrowestShare = 1e-3
	// The width grows by widening until it is too much, and refinements halvings then find it to 2%.
	widening    = 4
	refinements = 6
)

// Rounding is an error in points that swamps the curvature of a spline through them. The zero value is none.
type Rounding struct {
	// Step is what they seem to be rounded to, or would have to be to scatter as they do. It serves as their accuracy.
	Step float64
	// Cornered tells that the accuracy given covers the step, but a sharp feature keeps the curve from being smoothed.
	Cornered bool
}

// FairGraph is [FairOutline] for the outputs of two or more points of a function, with x rising.
// The last point of a periodic one starts the next period.
func FairGraph(x, y []float64, periodic bool, accuracy float64) ([]float64, Rounding) {
	p := graph(x, y, periodic)
	// Ends that differ by no more than their two errors are the same point.
	if math.Abs(p.rise.X) <= 2*accuracy {
		p.rise.X = 0
	}
	p, left := p.fair(accuracy)
	if accuracy == 0 {
		return y, left
	}
	faired := make([]float64, len(y))
	for i := range faired {
		_, value := p.sample(i)
		faired[i] = value.X
	}
	return faired, left
}

// FairOutline moves points on to the curve with the least squared third derivative that stays within about accuracy
// of them, and returns them with the rounding that is left. An accuracy of 0 moves none.
// Each of the two or more points lies apart from the next, and a closed outline does not repeat its first.
func FairOutline(points []r2.Vec, closed bool, accuracy float64) ([]r2.Vec, Rounding) {
	p, left := outline(points, closed).fair(accuracy)
	return p.values, left
}

func (p series) fair(accuracy float64) (series, Rounding) {
	step, width := p.step(), 0.0
	if accuracy > 0 && len(p.at) >= fewestToFair && p.span() < math.Inf(1) {
		p.values, width = p.smoothest(accuracy)
	}
	if step == 0 || !p.swamped(step, width) {
		return p, Rounding{}
	}
	return p, Rounding{Step: step, Cornered: step <= accuracy}
}

// smoothest searches for the widest smoothing that stays near the points. Each try costs in proportion to their number.
func (p series) smoothest(accuracy float64) (best []r2.Vec, width float64) {
	best = slices.Clone(p.values)
	f := filter{series: p}
	try := func(width float64) bool {
		moved := f.smooth(width)
		near := p.near(moved, accuracy)
		if near {
			copy(best, moved)
		}
		return near
	}
	width, widest := p.span(), widestShare*p.span()
	if p.period > 0 {
		widest = widestOfPeriod * p.period
	}
	for i := range p.runs(1) {
		width = min(width, p.gap(i)/widening)
	}
	if width = max(width, narrowestShare*p.meanGap()); !try(width) {
		return best, 0
	}
	for width < widest && try(min(width*widening, widest)) {
		width = min(width*widening, widest)
	}
	for i, factor := 0, math.Sqrt(widening); i < refinements; i, factor = i+1, math.Sqrt(factor) {
		if width*factor < widest && try(width*factor) {
			width *= factor
		}
	}
	return best, width
}

// near is false too where a value is not a number.
func (p series) near(moved []r2.Vec, accuracy float64) bool {
	var sum, worst float64
	for i, value := range p.values {
		square := r2.Norm2(r2.Scale(1/accuracy, r2.Sub(moved[i], value)))
		sum, worst = sum+square, max(worst, square)
	}
	return sum <= float64(len(moved))*typicalMove*typicalMove && worst <= greatestMove*greatestMove
}
