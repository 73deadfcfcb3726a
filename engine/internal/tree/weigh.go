package tree

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
)

// measure finds the mass, and the size as the geometric mean of the bodies' extents.
func (t *Tree) measure() {
	extents := make([]float64, len(t.Bodies))
	for _, joint := range t.Joints {
		for _, end := range []Anchor{joint.First, joint.Second} {
			extents[end.Body] = max(extents[end.Body], spatial.Norm(r3.Sub(end.Point, t.Bodies[end.Body].Mass.Centre)))
		}
	}
	sum, count := 0.0, 0.0
	for i, body := range t.Bodies[1:] {
		t.Mass += body.Mass.Mass
		extent := extents[i+1]
		for _, point := range body.Points {
			extent = max(extent, spatial.Norm(r3.Sub(point, body.Mass.Centre)))
		}
		if body.Mass.Mass > 0 {
			extent = max(extent, math.Sqrt(spatial.Trace(body.Mass.Inertia)/body.Mass.Mass))
		}
		if extent > leastExtent {
			sum, count = sum+math.Log(extent), count+1
		}
	}
	t.Size = math.Exp(sum / max(count, 1))
}

// weighNodes shares each body's mass among its links and gathers it on their nodes.
func (t *Tree) weighNodes() {
	copies := make([]float64, len(t.Bodies))
	for _, l := range t.Links {
		copies[l.Body]++
	}
	for i := range t.Links {
		l := &t.Links[i]
		l.mass = t.Bodies[l.Body].Mass.Scaled(1 / copies[l.Body]).Moved(bodies.At(l.Offset))
		if l.Node != t.GroundNode() {
			t.Nodes[l.Node].Mass = t.Nodes[l.Node].Mass.Plus(l.mass)
		} else {
			t.FixedMoment = spatial.AddScaled(t.FixedMoment, l.mass.Mass, l.mass.Centre)
		}
	}
	typical := t.typicalInertia()
	carried := make([]float64, len(t.Nodes)+1)
	t.Metric = make([]float64, len(t.Nodes))
	for i := len(t.Nodes) - 1; i >= 0; i-- {
		n := &t.Nodes[i]
		if n.Scale = 1; !n.Turns() {
			n.Scale = t.Size
		}
		t.Metric[i] = n.Scale * n.Scale
		carried[i] += t.bulk(n.Mass)
		n.leastInertia = masslessShare * max(carried[i], typical) / t.Metric[i]
		// A joint that yields in all six ways passes no inertia on, and so no rounding.
		joint := t.Links[n.Link].Joint
		if frees := joint != NoJoint && len(t.Joints[joint].Play) == 6; frees {
			n.leastInertia = masslessShare * carried[i] / t.Metric[i]
			if n.Parent == t.GroundNode() || t.Nodes[n.Parent].Link != n.Link {
				continue
			}
		}
		carried[n.Parent] += carried[i]
	}
}

// bulk is a rough moment of inertia, whichever way a body moves.
func (t *Tree) bulk(mass bodies.Mass) float64 {
	return mass.Mass*t.Size*t.Size + spatial.Trace(mass.Inertia)
}

func (t *Tree) typicalInertia() float64 {
	var all []float64
	for _, body := range t.Bodies {
		if bulk := t.bulk(body.Mass); bulk > 0 {
			all = append(all, bulk)
		}
	}
	if len(all) == 0 {
		return t.Size * t.Size
	}
	slices.Sort(all)
	return all[len(all)/2]
}
