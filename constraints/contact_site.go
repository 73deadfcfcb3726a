package constraints

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/constraints/internal/touch"
	"github.com/pinion-mbd/pinion/engine"
)

// touchSite is one place at which a contact can touch: a probe of one shape on a chain of the other.
//
// A stair holds the chain's feature and a switch holds whether the pair applies, so that the rows
// are smooth through a step. The stair remembers the past, which at time 0 there is none of: there the
// site is found afresh for every pose, as assembly needs.
type touchSite struct {
	contact      *Contact
	pair         *touch.Pair
	probe, chain *Surface
	row          engine.RowID
	feature      engine.Stair
	applies      engine.Switch
}

func newTouchSite(b *engine.Builder, contact *Contact, pair *touch.Pair) *touchSite {
	t := &touchSite{contact: contact, pair: pair, probe: &contact.Second, chain: &contact.First}
	if pair.FirstProbes {
		t.probe, t.chain = t.chain, t.probe
	}
	if pair.Features() > 1 {
		t.feature = b.AddStair(contact.Name, func(s *engine.State) float64 {
			f := t.frames(s)
			if s.Time() == 0 {
				return pair.Find(&f.placement)
			}
			return pair.Follow(&f.placement, s.Floor(t.feature))
		})
	}
	if !pair.AlwaysApplies() {
		t.applies = b.AddSwitch(contact.Name, func(s *engine.State) float64 {
			f := t.frames(s)
			return pair.Margin(&f.placement, t.place(s, &f))
		}, false)
	}
	return t
}

// touchFrames places the two shapes at one instant.
type touchFrames struct {
	// plane is the chain's frame, moved along its z to the probe.
	plane     bodies.Pose
	placement touch.Placement
	// mirrored says that the shapes' z axes are opposed.
	mirrored bool
}

func flat(v r3.Vec) r2.Vec { return r2.Vec{X: v.X, Y: v.Y} }

func (t *touchSite) frames(s *engine.State) (f touchFrames) {
	f.plane = s.Pose(t.chain.Body).Place(t.chain.Shape.Frame)
	probe := s.Pose(t.probe.Body).Place(t.probe.Shape.Frame)
	origin, axes := f.plane.Local(probe.Origin), probe.Rotation.Transposed()
	f.placement = touch.Placement{Origin: flat(origin), X: flat(f.plane.Rotation.Undo(axes[0])), Y: flat(f.plane.Rotation.Undo(axes[1]))}
	f.mirrored = r2.Cross(f.placement.X, f.placement.Y) < 0
	f.plane.Origin = f.plane.Point(r3.Vec{Z: origin.Z})
	return f
}

func (t *touchSite) place(s *engine.State, f *touchFrames) float64 {
	switch {
	case t.pair.Features() == 1:
		return 0
	case s.Time() == 0:
		return t.pair.Find(&f.placement)
	}
	return s.Floor(t.feature)
}

// touchState is a site at one instant. The directions are those of the forces on the probe.
type touchState struct {
	at, normal, tangent  engine.Moving
	gap, slip, lookahead float64
}

func (t *touchSite) measure(s *engine.State) (m touchState) {
	f := t.frames(s)
	place := t.place(s, &f)
	found := t.pair.Touch(&f.placement, place)
	point := f.plane.Point(r3.Vec{X: found.Point.X, Y: found.Point.Y})
	carried, omega := velocityAt(s, t.chain.Body, point), s.Omega(t.chain.Body)
	relative := f.plane.Rotation.Undo(r3.Sub(velocityAt(s, t.probe.Body, point), carried))
	spin := f.plane.Rotation.Undo(r3.Sub(s.Omega(t.probe.Body), omega)).Z
	sliding := r2.Cross(found.Normal, flat(relative))
	turning, running := found.Rates(sliding, spin)

	n := f.plane.Direction(r3.Vec{X: found.Normal.X, Y: found.Normal.Y})
	tangent := f.plane.Direction(r3.Vec{X: -found.Normal.Y, Y: found.Normal.X})
	m.at = engine.Moving{Value: point, Rate: r3.Add(r3.Add(carried, f.plane.Direction(relative)), r3.Scale(running-sliding, tangent))}
	m.normal = engine.Moving{Value: n, Rate: r3.Add(r3.Cross(omega, n), r3.Scale(turning, tangent))}
	m.tangent = engine.Moving{Value: tangent, Rate: r3.Sub(r3.Cross(omega, tangent), r3.Scale(turning, n))}
	m.gap, m.slip, m.lookahead = found.Gap, sliding, found.Lookahead(flat(relative), spin)
	if f.mirrored && t.pair.FirstProbes {
		m.tangent, m.slip = m.tangent.Times(-1), -m.slip
	}
	if !t.applying(s, &f, place) {
		m.gap = math.Abs(m.gap) + idleGap*t.pair.Size()
	}
	return m
}

// idleGap, times the size of the shapes, keeps a site that does not apply well clear of touching.
const idleGap = 100

func (t *touchSite) applying(s *engine.State, f *touchFrames, place float64) bool {
	switch {
	case t.pair.AlwaysApplies():
		return true
	case s.Time() == 0:
		return t.pair.Margin(&f.placement, place) >= 0
	}
	return s.On(t.applies)
}

func velocityAt(s *engine.State, body engine.Body, point r3.Vec) r3.Vec {
	origin := s.Point(engine.Anchor{Body: body})
	return r3.Add(origin.Rate, r3.Cross(s.Omega(body), r3.Sub(point, origin.Value)))
}

func (t *touchSite) evaluate(s *engine.State, rows []engine.Row) {
	m := t.measure(s)
	push(&rows[0], t.chain.Body, t.probe.Body, m.at, m.normal)
	rows[0].Error, rows[0].Lookahead = m.gap, m.lookahead
	if len(rows) > 1 {
		push(&rows[1], t.chain.Body, t.probe.Body, m.at, m.tangent)
		rows[1].Limit = t.contact.Mu
	}
}

// rank is least for the site that the channels describe: the first that touches, or else the nearest.
func (t *touchSite) rank(s *engine.State) float64 {
	if s.Closed(t.row) {
		return math.Inf(-1)
	}
	return s.RowError(t.row)
}

func (t *touchSite) normal(s *engine.State) float64 { return s.RowForce(t.row) }

func (t *touchSite) friction(s *engine.State) float64 {
	if t.contact.Mu == 0 {
		return 0
	}
	return s.RowForce(t.row + 1)
}

// force is that on the contact's second body.
func (t *touchSite) force(s *engine.State) r3.Vec {
	m := t.measure(s)
	onProbe := r3.Add(r3.Scale(t.normal(s), m.normal.Value), r3.Scale(t.friction(s), m.tangent.Value))
	return r3.Scale(1-2*oneIf(t.pair.FirstProbes), onProbe)
}
