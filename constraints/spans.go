package constraints

import (
	"math"

	"github.com/pinion-mbd/pinion/engine"
)

// An open belt leaves pulleys of radii r1 and r2, a distance d apart, in two spans that lean by β
// to the line of centres u, with sin β = (r1 - r2) / d. Let v = n × u for the axis n.
//
// Raising one span's tension by F/2 and lowering the other's by as much turns the second pulley
// with F r2 and the first with -F r1, and pushes them sideways with ±F sin β v. The rate of that
// row is the slip. A tension T in both spans draws the pulleys together with 2 T cos β.
// The slack span keeps its tension and the tight one carries |F| more, so their mean is T + |F|/2.

// spans is the path of an open belt at one instant.
type spans struct {
	layout
	firstBody, secondBody engine.Body
	radii                 [2]scalar
	sin, cos              scalar
}

func (w wheels) spans(s *engine.State, first, second scalar) spans {
	p := spans{layout: w.layout(s), firstBody: w.first.Body, secondBody: w.second.Body, radii: [2]scalar{first, second}}
	// Assembly may try poses with one pulley inside the other, which must still give finite numbers.
	distance := max(p.distance, 1.001*math.Abs(first.value-second.value), 1e-12)
	parting := dot(p.second.Minus(p.first), p.along).rate
	p.sin.value = (first.value - second.value) / distance
	p.sin.rate = (first.rate - second.rate - p.sin.value*parting) / distance
	p.cos.value = math.Sqrt(1 - p.sin.value*p.sin.value)
	p.cos.rate = -p.sin.value * p.sin.rate / p.cos.value
	return p
}

// wraps returns the angles through which the belt lies on each pulley.
func (p *spans) wraps() [2]scalar {
	lean, rate := 2*math.Asin(p.sin.value), 2*p.sin.rate/p.cos.value
	return [2]scalar{{math.Pi + lean, rate}, {math.Pi - lean, -rate}}
}

func (p *spans) length(wraps [2]scalar) float64 {
	return 2*p.distance*p.cos.value + wraps[0].value*p.radii[0].value + wraps[1].value*p.radii[1].value
}

// carry applies a unit difference in tension. Each pulley is two bodies, which take half of its
// torque each; they may be the same.
func (p *spans) carry(row *engine.Row, firstSheave, secondSheave engine.Body) {
	push(row, p.firstBody, p.secondBody, p.second, p.sin.times(p.axis.Cross(p.along)))
	// The sideways reaction acts at the second centre, from where it already turns the first pulley by r2 - r1.
	first, second := p.radii[0].times(p.axis), p.radii[1].times(p.axis)
	twist(row, p.firstBody, p.secondBody, second)
	if firstSheave != p.firstBody {
		twist(row, p.firstBody, firstSheave, first.Times(-0.5))
	}
	if secondSheave != p.secondBody {
		twist(row, p.secondBody, secondSheave, second.Times(0.5))
	}
}

// draw applies a tension in both spans.
func (p *spans) draw(row *engine.Row, tension float64) {
	push(row, p.firstBody, p.secondBody, p.second, p.cos.times(p.along).Times(-2*tension))
}
