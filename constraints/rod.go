package constraints

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
)

// With ends A and B:
//
//	|B - A| - length = 0
//
// The distance itself is used, and not its square, so that the row's force is the rod's.

// Rod is a massless link with a ball at each end. Its channels are tension and length.
type Rod struct {
	Name          string
	First, Second engine.Anchor
	Length        float64
}

// Attach implements [engine.Part].
func (r Rod) Attach(b *engine.Builder) {
	c := checker{builder: b, part: r.Name}
	c.apart(r.First, r.Second)
	c.positive("length", r.Length)
	row := b.AddConstraint(engine.ConstraintDef{
		Part: r.Name, Bodies: []engine.Body{r.First.Body, r.Second.Body},
		Rows: []engine.RowDef{{Kind: engine.TwoSided}},
		Evaluate: func(s *engine.State, rows []engine.Row) {
			end := s.Point(r.Second)
			along, length := unitOr(end.Minus(s.Point(r.First)), r3.Vec{X: 0.6, Y: 0.8})
			push(&rows[0], r.First.Body, r.Second.Body, end, along)
			rows[0].Error = length - r.Length
		},
	})
	b.AddChannels(r.Name, func() []engine.Channel {
		return []engine.Channel{
			forceChannel("tension", "N", row, -1),
			{Name: "length", Unit: "m", Read: func(s *engine.State) float64 {
				return r3.Norm(r3.Sub(s.Point(r.Second).Value, s.Point(r.First).Value))
			}},
		}
	})
}

// Describe implements [Describer].
func (r Rod) Describe() Description {
	return Description{Links: []Link{{First: r.First, Second: r.Second}}}
}
