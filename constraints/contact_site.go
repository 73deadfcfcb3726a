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
// are smooth through a step. They remember the past, of which there is none in assembly or while the site's zone
// is asleep: it is then found afresh for every pose.
type touchSite struct {
	contact      *Contact
	pair         *touch.Pair
	probe, chain *Surface
	// The planes are in their bodies' frames.
	probePlane, chainPlane plane
	row                    engine.RowID
	zone                   engine.Zone
	feature                engine.Stair
	applies                engine.Switch
	order                  int // among the contact's sites
}

func newTouchSite(b *engine.Builder, contact *Contact, pair *touch.Pair, zone engine.Zone) *touchSite {
	t := &touchSite{contact: contact, zone: zone, pair: pair, probe: &contact.Second, chain: &contact.First}
	if pair.FirstProbes {
		t.probe, t.chain = t.chain, t.probe
	}
	t.probePlane, t.chainPlane = planeOf(t.probe.Shape.Frame), planeOf(t.chain.Shape.Frame)
	if pair.Features() > 1 {
		t.feature = b.AddStair(contact.Name, func(s *engine.State) float64 {
			f := t.frames(s)
			if t.hasNoPast(s) {
				return t.place(s, &f)
			}
			return pair.Follow(&f.placement, s.Floor(t.feature))
		})
	}
	if !pair.AlwaysApplies() {
		t.applies = b.AddSwitch(contact.Name, func(s *engine.State) float64 {
			f := t.frames(s)
			return pair.Margin(&f.placement, t.place(s, &f), s.Assembling())
		}, false)
	}
	return t
}

func (t *touchSite) hasNoPast(s *engine.State) bool { return s.Assembling() || s.Asleep(t.zone) }

// plane is the frame of a flat shape.
type plane struct{ origin, x, y r3.Vec }

// bodyPlane is that of a shape which lies in its body's own frame, as most do.
var bodyPlane = plane{x: r3.Vec{X: 1}, y: r3.Vec{Y: 1}}

func planeOf(frame bodies.Pose) plane {
	axes := frame.Rotation.Transposed()
	return plane{frame.Origin, axes[0], axes[1]}
}

// carried returns where a plane that is fixed in a body lies in the world.
func (p *plane) carried(s *engine.State, body engine.Body) plane {
	if body == engine.Ground {
		return *p
	}
	pose := s.Pose(body)
	turn := &pose.Rotation
	if *p == bodyPlane {
		return plane{pose.Origin, r3.Vec{X: turn[0].X, Y: turn[1].X, Z: turn[2].X}, r3.Vec{X: turn[0].Y, Y: turn[1].Y, Z: turn[2].Y}}
	}
	return plane{r3.Add(pose.Origin, turn.Apply(p.origin)), turn.Apply(p.x), turn.Apply(p.y)}
}

func (p *plane) flatten(v r3.Vec) r2.Vec { return r2.Vec{X: r3.Dot(v, p.x), Y: r3.Dot(v, p.y)} }

func (p *plane) lift(v r2.Vec) r3.Vec { return r3.Add(r3.Scale(v.X, p.x), r3.Scale(v.Y, p.y)) }

// touchFrames places the two shapes at one instant.
type touchFrames struct {
	// plane has the chain's axes and the probe's origin, so that the forces act in the probe's plane.
	plane
	placement touch.Placement
}

func (t *touchSite) frames(s *engine.State) touchFrames {
	return framesOf(t.probePlane.carried(s, t.probe.Body), t.chainPlane.carried(s, t.chain.Body))
}

func framesOf(probe, chain plane) touchFrames {
	return touchFrames{
		plane: plane{probe.origin, chain.x, chain.y},
		placement: touch.Placement{
			Origin: chain.flatten(r3.Sub(probe.origin, chain.origin)), X: chain.flatten(probe.x), Y: chain.flatten(probe.y),
		},
	}
}

func (t *touchSite) place(s *engine.State, f *touchFrames) float64 {
	switch {
	case t.pair.Features() == 1:
		return 0
	case s.Assembling():
		return t.pair.Find(&f.placement)
	case s.Asleep(t.zone):
		return t.pair.FindClear(&f.placement)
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
	point := r3.Add(f.origin, f.lift(r2.Sub(found.Point, f.placement.Origin)))
	velocity, omega := velocityAt(s, t.probe.Body, point), s.Omega(t.chain.Body)
	relative := f.flatten(r3.Sub(velocity, velocityAt(s, t.chain.Body, point)))
	spin := r3.Dot(r3.Sub(s.Omega(t.probe.Body), omega), r3.Cross(f.x, f.y))
	sliding := r2.Cross(found.Normal, relative)
	turning, running := found.Rates(sliding, spin)

	n, tangent := f.lift(found.Normal), f.lift(r2.Vec{X: -found.Normal.Y, Y: found.Normal.X})
	m.at = engine.Moving{Value: point, Rate: r3.Add(velocity, r3.Scale(running-sliding, tangent))}
	m.normal = engine.Moving{Value: n, Rate: r3.Add(r3.Cross(omega, n), r3.Scale(turning, tangent))}
	m.tangent = engine.Moving{Value: tangent, Rate: r3.Sub(r3.Cross(omega, tangent), r3.Scale(turning, n))}
	m.gap, m.slip, m.lookahead = found.Gap, sliding, found.Lookahead(relative, spin)
	if mirrored := r2.Cross(f.placement.X, f.placement.Y) < 0; mirrored && t.pair.FirstProbes {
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
	case t.hasNoPast(s):
		return t.pair.Margin(&f.placement, place, s.Assembling()) >= 0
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
	if !s.Closed(t.row) {
		return r3.Vec{}
	}
	m := t.measure(s)
	onProbe := r3.Add(r3.Scale(t.normal(s), m.normal.Value), r3.Scale(t.friction(s), m.tangent.Value))
	return r3.Scale(1-2*oneIf(t.pair.FirstProbes), onProbe)
}
