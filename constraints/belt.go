package constraints

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
)

// The belt cannot slip: the row of spans.carry holds its rate at 0, and spans.draw follows it.

// Belt is a toothed belt or a chain between two pulleys, which turn the same way. Its channels are
// tangential (the difference between the spans' tensions, positive when it turns the second pulley
// positively about the axis), tension (that of the tight span) and length.
type Belt struct {
	Name string
	// First and Second are the centres.
	First, Second engine.Anchor
	// Axis is in the first body's frame. Zero means z.
	Axis r3.Vec
	// Give either Teeth and their Pitch, or the pitch Radii.
	Teeth [2]int
	Pitch float64
	Radii [2]float64
	// SlackTension is what the slack span keeps under any load, as a tensioner makes it.
	SlackTension float64
}

// PitchRadii returns the radii at which the belt runs.
func (t Belt) PitchRadii() (first, second float64) {
	if t.Radii != [2]float64{} {
		return t.Radii[0], t.Radii[1]
	}
	perTooth := t.Pitch / (2 * math.Pi)
	return perTooth * float64(t.Teeth[0]), perTooth * float64(t.Teeth[1])
}

func (t Belt) validate(b *engine.Builder) bool {
	c := checker{builder: b, part: t.Name}
	c.apart(t.First, t.Second)
	c.direction("axis", t.Axis, r3.Vec{})
	c.notNegative("slack_tension", t.SlackTension)
	if t.Radii != [2]float64{} {
		c.positive("radii", min(t.Radii[0], t.Radii[1]))
		c.require(t.Teeth == [2]int{} && t.Pitch == 0, "radii", "give radii, or teeth and pitch, not both")
	} else {
		c.require(min(t.Teeth[0], t.Teeth[1]) > 0, "teeth", "give two pitch radii, or two numbers of teeth above 0 and their pitch")
		c.require(t.Pitch > 0 || c.refused, "pitch", "the pulleys' size is not known; give the pitch of the teeth, such as 5 mm")
	}
	return !c.refused
}

// Attach implements [engine.Part].
func (t Belt) Attach(b *engine.Builder) {
	if !t.validate(b) {
		b.AddChannels(t.Name, noChannels)
		return
	}
	w := wheels{t.First, t.Second, directionOr(t.Axis, r3.Vec{Z: 1})}
	first, second := t.PitchRadii()
	path := func(s *engine.State) spans { return w.spans(s, scalar{value: first}, scalar{value: second}) }
	row := b.AddConstraint(engine.ConstraintDef{
		Part: t.Name, Bodies: w.bodies(),
		Rows: []engine.RowDef{{Kind: engine.TwoSided, Rolling: true}, {Kind: engine.Follower}},
		Evaluate: func(s *engine.State, rows []engine.Row) {
			p := path(s)
			p.carry(&rows[0], t.First.Body, t.Second.Body)
			p.draw(&rows[1], 0.5)
			rows[1].Limit = 1
		},
	})
	aligned := w.align(b, t.Name)
	if t.SlackTension > 0 {
		b.AddForce(engine.ForceDef{Part: t.Name, Apply: func(s *engine.State, loads *engine.Loads) {
			p := path(s)
			pull := r3.Scale(2*t.SlackTension*p.cos.value, p.along.Value)
			loads.Force(t.First.Body, p.first.Value, pull)
			loads.Force(t.Second.Body, p.second.Value, r3.Scale(-1, pull))
			if aligned.yields { // the tensioner takes up what the shafts give
				loads.Work(r3.Dot(pull, r3.Sub(p.first.Rate, p.second.Rate)))
			}
		}})
	}
	w.requireSteady(aligned, beltShift)
	b.Require(t.Name, func(s *engine.State) float64 { return w.distance(s) - first - second },
		"the pulleys overlap; move their centres apart, or check their sizes")
	b.AddChannels(t.Name, func() []engine.Channel { return t.channels(row, path) })
}

func (t Belt) channels(row engine.RowID, path func(*engine.State) spans) []engine.Channel {
	return []engine.Channel{
		forceChannel("tangential", "N", row, 1),
		{Name: "tension", Unit: "N", Solved: true, Read: func(s *engine.State) float64 { return t.SlackTension + math.Abs(s.RowForce(row)) }},
		{Name: "length", Unit: "m", Read: func(s *engine.State) float64 {
			p := path(s)
			return p.length(p.wraps())
		}},
	}
}

// Describe implements [Describer].
func (t Belt) Describe() Description {
	first, second := t.PitchRadii()
	return Description{Bands: []Band{{
		Pulleys: [2]Pulley{{Centre: t.First, Radius: first}, {Centre: t.Second, Radius: second}}, Axis: t.Axis, Teeth: t.Teeth,
	}}}
}
