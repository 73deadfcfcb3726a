package stress

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
)

type vec = r2.Vec

func polar(radius, angle float64) vec { return turned(vec{X: radius}, angle) }
func turned(p vec, angle float64) vec { return r2.Rotate(p, angle, vec{}) }

// An outline is a polygon, or with a radius a disc about its one corner.
type outline struct {
	corners []vec
	radius  float64
}

func disc(radius float64, centre vec) outline { return outline{[]vec{centre}, radius} }

func rectangle(width, height float64, centre vec) (o outline) {
	for _, sign := range []vec{{X: -1, Y: -1}, {X: 1, Y: -1}, {X: 1, Y: 1}, {X: -1, Y: 1}} {
		o.corners = append(o.corners, r2.Add(centre, vec{X: sign.X * width / 2, Y: sign.Y * height / 2}))
	}
	return o
}

// shape writes the outline as a scene does.
func (o outline) shape() keys {
	if o.radius > 0 {
		return keys{"type": "disc", "radius": o.radius, "at": o.corners[0], "thickness": 0.02}
	}
	return keys{"type": "plate", "points": o.corners, "thickness": 0.02}
}

func (o outline) place(corners []vec, origin vec, angle float64) {
	rotation := r2.NewRotation(angle, vec{})
	for k, corner := range o.corners {
		corners[k] = r2.Add(origin, rotation.Rotate(corner))
	}
}

func (o outline) side(k int) (from, along vec) {
	return o.corners[k], r2.Sub(o.corners[(k+1)%len(o.corners)], o.corners[k])
}

// depthOf returns how far a point lies inside. Outside it is negative.
func (o outline) depthOf(p vec) float64 {
	if o.radius > 0 {
		return o.radius - r2.Norm(r2.Sub(p, o.corners[0]))
	}
	nearest, sign := math.Inf(1), -1.0
	for k := range o.corners {
		from, along := o.side(k)
		to := r2.Sub(p, from)
		share := min(max(r2.Dot(to, along)/r2.Norm2(along), 0), 1)
		nearest = min(nearest, r2.Norm2(r2.Sub(to, r2.Scale(share, along))))
		if next := o.corners[(k+1)%len(o.corners)]; (from.Y > p.Y) != (next.Y > p.Y) && to.X < to.Y*along.X/along.Y {
			sign = -sign
		}
	}
	return sign * math.Sqrt(nearest)
}

// reachInto returns how far the corners and the middles of the sides reach into another outline, or 0.
func (o outline) reachInto(other outline) (deepest float64) {
	low, high := other.corners[0], other.corners[0]
	for _, c := range other.corners {
		low, high = vec{X: min(low.X, c.X), Y: min(low.Y, c.Y)}, vec{X: max(high.X, c.X), Y: max(high.Y, c.Y)}
	}
	margin := o.radius + other.radius
	for k := range o.corners {
		from, along := o.side(k)
		for _, p := range [2]vec{from, r2.Add(from, r2.Scale(0.5, along))} {
			if max(low.X-p.X, p.X-high.X, low.Y-p.Y, p.Y-high.Y) < margin {
				deepest = max(deepest, other.depthOf(p)+o.radius)
			}
		}
	}
	return deepest
}
