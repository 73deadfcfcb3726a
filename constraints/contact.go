package constraints

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/constraints/internal/touch"
	"github.com/pinion-mbd/pinion/engine"
)

// At each place P where the outlines can touch, with normal n and tangent t:
//
//	gap ≥ 0,   its rate = (v2(P) - v1(P)) · n,   slip = (v2(P) - v1(P)) · t,   |friction| ≤ μ normal
//
// Package touch finds the places, and how P and n move over the outlines.

// Contact keeps two flat shapes in a common plane from overlapping. The plane may itself move.
//
// A shape is a disc, profile, plate, bar or box, and either may lie in a bore or hole of the other.
// Two smooth profiles cannot touch each other. What starts on the solid side of an open profile is
// taken to have sunk in; what gets there round an end meets it as a thin wall.
//
// The channels are normal and friction, summed over all touches; fx, fy and fz, the force on the
// second body; gap, slip, and the point x, y, z of the nearest touch; heat; and locked. Friction and
// slip are the second body's, along the first shape's z crossed with the normal that leaves that shape.
type Contact struct {
	Name          string
	First, Second Surface
	Mu            float64
	// Static is break-away friction over sliding friction. Zero means 1.
	Static      float64
	Restitution float64
}

// Surface is a shape fixed in a body.
type Surface struct {
	Body  engine.Body
	Shape bodies.Placed
}

func (k Contact) outline(c *checker, s Surface) touch.Outline {
	if s.Shape.Shape == nil {
		c.require(false, "between", "name a shape of each body")
		return touch.Outline{}
	}
	if err := s.Shape.Shape.Validate(); err != nil {
		c.require(false, "between", "the shape %s is not sound: %v", s.Shape.Name, err)
		return touch.Outline{}
	}
	outline, flat := touch.OutlineOf(s.Shape.Shape)
	c.require(flat, "between", "the shape %s has no flat outline; name a disc, profile, plate, bar or box", s.Shape.Name)
	return outline
}

func (k Contact) pairs(b *engine.Builder) ([]touch.Pair, [2]engine.Ball) {
	c := checker{builder: b, part: k.Name}
	c.apart(engine.Anchor{Body: k.First.Body}, engine.Anchor{Body: k.Second.Body})
	c.notNegative("mu", k.Mu)
	first, second := k.outline(&c, k.First), k.outline(&c, k.Second)
	if c.refused {
		return nil, [2]engine.Ball{}
	}
	pairs, err := touch.Pairs(first, second)
	c.require(err == nil, "between", "%v", err)
	return pairs, [2]engine.Ball{k.First.ball(first), k.Second.ball(second)}
}

func (f *Surface) ball(outline touch.Outline) engine.Ball {
	bound := outline.Bound()
	return engine.Ball{Centre: engine.Anchor{Body: f.Body, Point: f.Shape.Frame.Point(r3.Vec{X: bound.Centre.X, Y: bound.Centre.Y})}, Radius: bound.Radius}
}

// Attach implements [engine.Part].
func (k Contact) Attach(b *engine.Builder) {
	pairs, balls := k.pairs(b)
	if len(pairs) == 0 {
		b.AddChannels(k.Name, noChannels)
		return
	}
	sites := map[*touch.Pair]*touchSite{}
	bounds := touch.BoundsOf(pairs)
	zone := k.zoneOf(&bounds)
	zone.Balls = balls
	var tree siteTree
	b.InZone(k.Name, zone, func(zone engine.Zone) {
		b.Require(k.Name, func(s *engine.State) float64 {
			return fit*fit - r3.Norm2(r3.Cross(k.First.axis(s), k.Second.axis(s)))
		}, "the shapes do not lie in one plane; give them the same axis, and let their bodies turn only about it")
		k.addSites(b, &bounds, zone, sites, &tree)
	})
	all := make(touchSites, len(pairs))
	for i := range all {
		all[i] = sites[&pairs[i]]
		all[i].order = i
	}
	heat := b.HeatOf(k.Name)
	b.AddChannels(k.Name, func() []engine.Channel { return append(all.channels(&tree), heatChannel(heat)) })
}

// zoneOf returns the zone of a node in the tree of bounds.
func (k *Contact) zoneOf(bounds *touch.Bounds) engine.ZoneDef {
	circle, edges := &k.Second, &k.First
	if bounds.CircleOnFirst {
		circle, edges = edges, circle
	}
	circlePlane, edgesPlane := planeOf(circle.Shape.Frame), planeOf(edges.Shape.Frame)
	return engine.ZoneDef{Size: bounds.Size, Clearance: func(s *engine.State) float64 {
		f := framesOf(circlePlane.carried(s, circle.Body), edgesPlane.carried(s, edges.Body))
		return bounds.Clearance(&f.placement)
	}}
}

// addSites fills the zone of a node with its site, or with the zones of the nodes within it.
func (k *Contact) addSites(b *engine.Builder, bounds *touch.Bounds, zone engine.Zone, sites map[*touch.Pair]*touchSite, tree *siteTree) {
	tree.zone = zone
	for i := range bounds.Inner {
		inner := &bounds.Inner[i]
		def := k.zoneOf(inner)
		tree.inner = append(tree.inner, &siteTree{clearance: def.Clearance})
		b.InZone(k.Name, def, func(zone engine.Zone) { k.addSites(b, inner, zone, sites, tree.inner[i]) })
	}
	if bounds.Pair == nil {
		return
	}
	rows := []engine.RowDef{{Kind: engine.OneSided, Restitution: k.Restitution}}
	if k.Mu > 0 {
		rows = append(rows, engine.RowDef{Kind: engine.Friction, Grip: engine.Pressed, Static: k.Static})
	}
	site := newTouchSite(b, k, bounds.Pair, zone)
	site.row = b.AddConstraint(engine.ConstraintDef{Part: k.Name, Bodies: []engine.Body{k.First.Body, k.Second.Body}, Rows: rows, Evaluate: site.evaluate})
	sites[bounds.Pair], tree.site = site, site
}

func (f *Surface) axis(s *engine.State) r3.Vec {
	return s.Direction(f.Body, f.Shape.Frame.Direction(r3.Vec{Z: 1})).Value
}

// touchSites are all the places at which one contact can touch.
type touchSites []*touchSite

func (all touchSites) sum(name string, term func(*touchSite, *engine.State) float64) engine.Channel {
	return engine.Channel{Name: name, Unit: "N", Solved: true, Read: func(s *engine.State) (total float64) {
		for _, site := range all {
			total += term(site, s)
		}
		return total
	}}
}

// locked is 1 if the shapes touch, and slip nowhere.
func (all touchSites) locked(s *engine.State) float64 {
	touching := false
	for _, site := range all {
		if s.Closed(site.row) {
			if site.contact.Mu == 0 || !s.Locked(site.row+1) {
				return 0
			}
			touching = true
		}
	}
	return oneIf(touching)
}

func (all touchSites) channels(tree *siteTree) []engine.Channel {
	channels := []engine.Channel{
		all.sum("normal", (*touchSite).normal),
		all.sum("friction", (*touchSite).friction),
		{Name: "gap", Unit: "m", Read: func(s *engine.State) float64 { return tree.nearest(s).measure(s).gap }},
		{Name: "slip", Unit: "m/s", Read: func(s *engine.State) float64 { return tree.nearest(s).measure(s).slip }},
		{Name: "locked", Solved: true, Read: all.locked},
	}
	for i, axis := range bodies.Identity() {
		name := string("xyz"[i])
		channels = append(channels,
			all.sum("f"+name, func(site *touchSite, s *engine.State) float64 { return r3.Dot(site.force(s), axis) }),
			engine.Channel{Name: name, Unit: "m", Read: func(s *engine.State) float64 {
				return r3.Dot(tree.nearest(s).measure(s).at.Value, axis)
			}})
	}
	return channels
}
