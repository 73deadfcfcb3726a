package tree

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/spatial"
)

// A tree whose every joint turns about z or slides in the xy plane, whatever its masses and loads, takes the
// passes of this file. They are the general ones with the terms that are then zero left out, and fill the same frames.

// planarBody is an articulated inertia and its load, in the plane.
type planarBody struct {
	xx, xy, yy float64 // mass
	hx, hy     float64 // the mixed block
	moment     float64
	planarWrench
}

type planarWrench struct{ fx, fy, torque float64 }

func (m *Motion) movePlanar() {
	nodes, frames := m.Tree.Nodes, m.Frames
	qs, vs := m.Q[:len(nodes)], m.V[:len(nodes)]
	for i := range nodes {
		n, f := &nodes[i], &frames[i]
		p := &frames[n.Parent]
		q, v := qs[i], vs[i]
		cos, sin, omega := p.Rotation[0].X, p.Rotation[1].X, p.Omega.Z
		rx, ry := cos*n.offset.X-sin*n.offset.Y, sin*n.offset.X+cos*n.offset.Y
		var slideX, slideY float64 // the velocity of sliding
		if turn := n.Turn.Z; turn != 0 {
			sinQ, cosQ := math.Sincos(turn * q)
			cos, sin = cos*cosQ-sin*sinQ, sin*cosQ+cos*sinQ
			f.Turn.Z, f.Omega.Z = turn, omega+turn*v
		} else {
			sx, sy := cos*n.Slide.X-sin*n.Slide.Y, sin*n.Slide.X+cos*n.Slide.Y
			f.Slide.X, f.Slide.Y, f.Omega.Z = sx, sy, omega
			rx, ry, slideX, slideY = rx+q*sx, ry+q*sy, v*sx, v*sy
		}
		f.Rotation[0].X, f.Rotation[0].Y, f.Rotation[1].X, f.Rotation[1].Y = cos, -sin, sin, cos
		f.Reach.X, f.Reach.Y, f.Reach.Z = rx, ry, n.offset.Z
		f.FromFoot = r3.Add(p.FromFoot, f.Reach)
		f.Origin = r3.Add(n.foot, f.FromFoot)
		swingX, swingY := -omega*ry, omega*rx
		f.Velocity.X, f.Velocity.Y = p.Velocity.X+swingX+slideX, p.Velocity.Y+swingY+slideY
		f.Bias.Linear.X = p.Bias.Linear.X - omega*(swingY+2*slideY)
		f.Bias.Linear.Y = p.Bias.Linear.Y + omega*(swingX+2*slideX)
	}
}

func (a *Articulated) factorPlanar(loads *Loads) {
	t := a.motion.Tree
	nodes, frames, flat := t.Nodes, a.motion.Frames, a.planar
	efforts, compliance, gains, applied := loads.Efforts[:len(nodes)], a.Compliance[:len(nodes)], a.gains[:len(nodes)], a.Applied[:len(nodes)]
	clear(flat)
	if !loads.None {
		for i := range t.Links {
			b, w := &flat[t.Links[i].Node], &loads.Wrenches[i]
			b.fx, b.fy, b.torque = b.fx+w.Force.X, b.fy+w.Force.Y, b.torque+w.Torque.Z
		}
	}
	for i := len(nodes) - 1; i >= 0; i-- {
		n, f, b := &nodes[i], &frames[i], &flat[i]
		mass, cos, sin, spin2 := n.Mass.Mass, f.Rotation[0].X, f.Rotation[1].X, f.Omega.Z*f.Omega.Z
		cx, cy := cos*n.Mass.Centre.X-sin*n.Mass.Centre.Y, sin*n.Mass.Centre.X+cos*n.Mass.Centre.Y
		ownX := mass * (t.Gravity.X - f.Bias.Linear.X + spin2*cx)
		ownY := mass * (t.Gravity.Y - f.Bias.Linear.Y + spin2*cy)
		fx, fy, torque := b.fx+ownX, b.fy+ownY, b.torque+cx*ownY-cy*ownX
		xx, xy, yy, hx, hy := b.xx+mass, b.xy, b.yy+mass, b.hx-mass*cy, b.hy+mass*cx
		moment := b.moment + n.Mass.Inertia[2].Z + mass*(cx*cx+cy*cy)

		var ux, uy, ut, d, u float64 // what the joint's motion meets, and its share of the load
		if turn := f.Turn.Z; turn != 0 {
			ux, uy, ut, d, u = turn*hx, turn*hy, turn*moment, moment, turn*torque
		} else {
			sx, sy := f.Slide.X, f.Slide.Y
			ux, uy, ut = xx*sx+xy*sy, xy*sx+yy*sy, hx*sx+hy*sy
			d, u = ux*sx+uy*sy, fx*sx+fy*sy
		}
		u, d = u+efforts[i], d+loads.armature(i)
		inverse := 1 / d
		if compliance[i] = inverse; d < exactOverLeast*n.leastInertia { // which spares the usual case a call
			inverse = a.invert(n, i, d)
		}
		kx, ky, kt := ux*inverse, uy*inverse, ut*inverse
		gain := &gains[i]
		gain.Force.X, gain.Force.Y, gain.Torque.Z, applied[i] = kx, ky, kt, u
		if int(n.Parent) == len(nodes) {
			continue
		}
		xx, xy, yy, hx, hy, moment = xx-ux*kx, xy-ux*ky, yy-uy*ky, hx-ut*kx, hy-ut*ky, moment-ut*kt
		fx, fy, torque = fx-u*kx, fy-u*ky, torque-u*kt
		rx, ry, p := f.Reach.X, f.Reach.Y, &flat[n.Parent]
		shiftedX, shiftedY := hx+rx*xy-ry*xx, hy+rx*yy-ry*xy
		p.xx, p.xy, p.yy, p.hx, p.hy = p.xx+xx, p.xy+xy, p.yy+yy, p.hx+shiftedX, p.hy+shiftedY
		p.moment += moment + rx*(hy+shiftedY) - ry*(hx+shiftedX)
		p.fx, p.fy, p.torque = p.fx+fx, p.fy+fy, p.torque+torque+rx*fy-ry*fx
	}
}

func (m *Motion) carryPlanar(p *Path, terms *Terms, gains []spatial.Wrench, efforts []float64) {
	path, frames, parents := m.planarPath[:len(p.Nodes)+1], m.Frames, p.parentSlot[:len(p.Nodes)]
	efforts = efforts[:len(p.Nodes)]
	for k := range efforts {
		path[k], efforts[k] = planarWrench{}, 0
	}
	for k, slot := range p.linkSlot {
		at, w := &path[slot], &terms.Wrenches[k]
		at.fx, at.fy, at.torque = at.fx+w.Force.X, at.fy+w.Force.Y, at.torque+w.Torque.Z
	}
	for k, slot := range p.coordinateSlot {
		efforts[slot] += terms.Factors[k]
	}
	for k, node := range p.Nodes {
		f, load := &frames[node], path[k]
		u := efforts[k] + f.Turn.Z*load.torque + f.Slide.X*load.fx + f.Slide.Y*load.fy
		efforts[k] = u
		if slot := int(parents[k]); slot < len(efforts) {
			if gains != nil {
				gain := &gains[node]
				load = planarWrench{load.fx - u*gain.Force.X, load.fy - u*gain.Force.Y, load.torque - u*gain.Torque.Z}
			}
			at := &path[slot]
			at.fx, at.fy, at.torque = at.fx+load.fx, at.fy+load.fy, at.torque+load.torque+f.Reach.X*load.fy-f.Reach.Y*load.fx
		}
	}
}

func (a *Articulated) expandPlanar(nu []float64, out *Response) {
	nodes, responses := a.motion.Tree.Nodes, out.Frames
	frames, gains, rates := a.motion.Frames[:len(nodes)], a.gains[:len(nodes)], out.Coordinates[:len(nodes)]
	for i := range nodes {
		f, gain, parent, own := &frames[i], &gains[i], &responses[nodes[i].Parent], &responses[i]
		alpha := parent.Angular.Z
		ax, ay := parent.Linear.X-alpha*f.Reach.Y, parent.Linear.Y+alpha*f.Reach.X
		rate := nu[i] - gain.Force.X*ax - gain.Force.Y*ay - gain.Torque.Z*alpha
		rates[i] = rate
		own.Linear.X, own.Linear.Y, own.Angular.Z = ax+rate*f.Slide.X, ay+rate*f.Slide.Y, alpha+rate*f.Turn.Z
	}
}
