package engine

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// planarKernel serves a tree whose every joint turns about z or slides in the xy plane, whatever its masses
// and loads. It is spatialKernel with the terms that are then zero left out, and fills the same frames.
type planarKernel struct{}

// planarBody is an articulated inertia and its load, in the plane.
type planarBody struct {
	xx, xy, yy float64 // mass
	hx, hy     float64 // coupling
	moment     float64
	planarWrench
}

type planarWrench struct{ fx, fy, torque float64 }

func (planarKernel) move(s *State) {
	nodes, frames := s.model.nodes, s.frames
	qs, vs := s.q[:len(nodes)], s.v[:len(nodes)]
	for i := range nodes {
		n, f := &nodes[i], &frames[i]
		p := &frames[n.parent]
		q, v := qs[i], vs[i]
		cos, sin, omega := p.rotation[0].X, p.rotation[1].X, p.omega.Z
		rx, ry := cos*n.offset.X-sin*n.offset.Y, sin*n.offset.X+cos*n.offset.Y
		var slideX, slideY float64 // the velocity of sliding
		if turn := n.turn.Z; turn != 0 {
			sinQ, cosQ := math.Sincos(turn * q)
			cos, sin = cos*cosQ-sin*sinQ, sin*cosQ+cos*sinQ
			f.turn.Z, f.omega.Z = turn, omega+turn*v
		} else {
			sx, sy := cos*n.slide.X-sin*n.slide.Y, sin*n.slide.X+cos*n.slide.Y
			f.slide.X, f.slide.Y, f.omega.Z = sx, sy, omega
			rx, ry, slideX, slideY = rx+q*sx, ry+q*sy, v*sx, v*sy
		}
		f.rotation[0].X, f.rotation[0].Y, f.rotation[1].X, f.rotation[1].Y = cos, -sin, sin, cos
		f.reach.X, f.reach.Y, f.reach.Z = rx, ry, n.offset.Z
		f.near = r3.Add(p.near, f.reach)
		f.origin = r3.Add(n.foot, f.near)
		swingX, swingY := -omega*ry, omega*rx
		f.velocity.X, f.velocity.Y = p.velocity.X+swingX+slideX, p.velocity.Y+swingY+slideY
		f.coasting.linear.X = p.coasting.linear.X - omega*(swingY+2*slideY)
		f.coasting.linear.Y = p.coasting.linear.Y + omega*(swingX+2*slideX)
	}
}

func (planarKernel) sweep(s *State) {
	m := s.model
	nodes, frames, flat := m.nodes, s.frames, s.flat
	clear(flat)
	if len(m.forces) > 0 {
		for i := range m.links {
			b, w := &flat[m.links[i].node], &s.loads.wrenches[i]
			b.fx, b.fy, b.torque = b.fx+w.force.X, b.fy+w.force.Y, b.torque+w.torque.Z
		}
	}
	for i := len(nodes) - 1; i >= 0; i-- {
		n, f, b := &nodes[i], &frames[i], &flat[i]
		mass, cos, sin, spin2 := n.mass.Mass, f.rotation[0].X, f.rotation[1].X, f.omega.Z*f.omega.Z
		cx, cy := cos*n.mass.Centre.X-sin*n.mass.Centre.Y, sin*n.mass.Centre.X+cos*n.mass.Centre.Y
		ownX := mass * (m.gravity.X - f.coasting.linear.X + spin2*cx)
		ownY := mass * (m.gravity.Y - f.coasting.linear.Y + spin2*cy)
		fx, fy, torque := b.fx+ownX, b.fy+ownY, b.torque+cx*ownY-cy*ownX
		xx, xy, yy, hx, hy := b.xx+mass, b.xy, b.yy+mass, b.hx-mass*cy, b.hy+mass*cx
		moment := b.moment + n.mass.Inertia[2].Z + mass*(cx*cx+cy*cy)

		var ux, uy, ut, d, u float64 // what the joint's motion meets, and its share of the load
		if turn := f.turn.Z; turn != 0 {
			ux, uy, ut, d, u = turn*hx, turn*hy, turn*moment, moment, turn*torque
		} else {
			sx, sy := f.slide.X, f.slide.Y
			ux, uy, ut = xx*sx+xy*sy, xy*sx+yy*sy, hx*sx+hy*sy
			d, u = ux*sx+uy*sy, fx*sx+fy*sy
		}
		u += s.loads.efforts[i]
		inverse := s.invert(i, d)
		kx, ky, kt := ux*inverse, uy*inverse, ut*inverse
		gain := &s.gains[i]
		gain.force.X, gain.force.Y, gain.torque.Z, s.free[i] = kx, ky, kt, u
		if int(n.parent) == len(nodes) {
			continue
		}
		xx, xy, yy, hx, hy, moment = xx-ux*kx, xy-ux*ky, yy-uy*ky, hx-ut*kx, hy-ut*ky, moment-ut*kt
		fx, fy, torque = fx-u*kx, fy-u*ky, torque-u*kt
		rx, ry, p := f.reach.X, f.reach.Y, &flat[n.parent]
		shiftedX, shiftedY := hx+rx*xy-ry*xx, hy+rx*yy-ry*xy
		p.xx, p.xy, p.yy, p.hx, p.hy = p.xx+xx, p.xy+xy, p.yy+yy, p.hx+shiftedX, p.hy+shiftedY
		p.moment += moment + rx*(hy+shiftedY) - ry*(hx+shiftedX)
		p.fx, p.fy, p.torque = p.fx+fx, p.fy+fy, p.torque+torque+rx*fy-ry*fx
	}
}

func (planarKernel) carry(s *State, row *Row, efforts []float64, yielding bool) {
	c := row.constraint
	path := s.flatPath[:len(c.support)+1]
	for k := range efforts {
		path[k], efforts[k] = planarWrench{}, 0
	}
	for k, slot := range c.bodySlot {
		p, w := &path[slot], &row.wrenches[k]
		p.fx, p.fy, p.torque = p.fx+w.force.X, p.fy+w.force.Y, p.torque+w.torque.Z
	}
	for k, slot := range c.coordinateSlot {
		efforts[slot] += row.factors[k]
	}
	for k, node := range c.support {
		f, load := &s.frames[node], path[k]
		u := efforts[k] + f.turn.Z*load.torque + f.slide.X*load.fx + f.slide.Y*load.fy
		efforts[k] = u
		if slot := int(c.parentSlot[k]); slot < len(efforts) {
			if gain := &s.gains[node]; yielding {
				load = planarWrench{load.fx - u*gain.force.X, load.fy - u*gain.force.Y, load.torque - u*gain.torque.Z}
			}
			p := &path[slot]
			p.fx, p.fy, p.torque = p.fx+load.fx, p.fy+load.fy, p.torque+load.torque+f.reach.X*load.fy-f.reach.Y*load.fx
		}
	}
}

func (planarKernel) expand(s *State, nu []float64) {
	nodes := s.model.nodes
	for i := range nodes {
		f, gain, parent, own := &s.frames[i], &s.gains[i], &s.extra[nodes[i].parent], &s.extra[i]
		alpha := parent.angular.Z
		ax, ay := parent.linear.X-alpha*f.reach.Y, parent.linear.Y+alpha*f.reach.X
		a := nu[i] - gain.force.X*ax - gain.force.Y*ay - gain.torque.Z*alpha
		s.a[i] = a
		own.linear.X, own.linear.Y, own.angular.Z = ax+a*f.slide.X, ay+a*f.slide.Y, alpha+a*f.turn.Z
	}
}

// evaluatePlanar is loop.evaluate for the three rows that lie in the plane.
func (l *loop) evaluatePlanar(s *State, rows []Row) {
	x, y, twist := &rows[gapX], &rows[gapY], &rows[twistZ]
	x.Error, x.rate, x.bias, y.Error, y.rate, y.bias, twist.rate = l.betweenFeet.X, 0, 0, l.betweenFeet.Y, 0, 0, 0
	var cos, sin [2]float64
	for k := range l.ends {
		sign, end := float64(2*k-1), &l.ends[k]
		f := &s.frames[end.node]
		cos[k], sin[k] = f.rotation[0].X, f.rotation[1].X
		armX, armY, omega := cos[k]*end.arm.X-sin[k]*end.arm.Y, sin[k]*end.arm.X+cos[k]*end.arm.Y, f.omega.Z
		x.Error += sign * (f.near.X + armX)
		y.Error += sign * (f.near.Y + armY)
		x.rate += sign * (f.velocity.X - omega*armY)
		y.rate += sign * (f.velocity.Y + omega*armX)
		x.bias += sign * (f.coasting.linear.X - omega*omega*armX)
		y.bias += sign * (f.coasting.linear.Y - omega*omega*armY)
		twist.rate += sign * omega
		x.wrenches[k].force.X, x.wrenches[k].torque.Z = sign, -sign*armY
		y.wrenches[k].force.Y, y.wrenches[k].torque.Z = sign, sign*armX
		twist.wrenches[k].torque.Z = sign
	}
	twist.Error = sin[1]*cos[0] - cos[1]*sin[0]
	if cosine := cos[1]*cos[0] + sin[1]*sin[0]; cosine < 1-1e-12 {
		twist.Error = math.Atan2(twist.Error, cosine)
	}
}
