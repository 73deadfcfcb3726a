package engine_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/forces"
)

// sketch is a random mechanism, drawn in the world at joint position 0, so that all its loops close there.
// It can be built in ways that must all be the same physically.
type sketch struct {
	gravity r3.Vec
	bodies  []sketchedBody // the ground first
	joints  []sketchedJoint
	springs []sketchedSpring
}

type sketchedBody struct {
	origin r3.Vec
	mass   bodies.Mass // in the world
}

type sketchedJoint struct {
	kind          string
	first, second int
	point         r3.Vec
	axis, other   r3.Vec
	travel        constraints.Travel
	effort        float64
	driven        bool
}

type sketchedSpring struct {
	ends   [2]int
	points [2]r3.Vec
}

type sketchOptions struct{ planar, loops, friction bool }

type sketcher struct {
	*rand.Rand
	sketchOptions
}

func (r sketcher) between(low, high float64) float64 { return low + (high-low)*r.Float64() }

func (r sketcher) vector() r3.Vec {
	return r3.Vec{X: r.between(-1, 1), Y: r.between(-1, 1), Z: r.between(-1, 1)}
}

func drawSketch(seed uint64, options sketchOptions) sketch {
	r := sketcher{rand.New(rand.NewPCG(seed, 7)), options}
	s := sketch{gravity: r3.Add(r.vector(), xy(0, -5)), bodies: make([]sketchedBody, 1)}
	count := 2 + r.IntN(4)
	if options.loops {
		count += 3
	}
	for i := 1; i <= count; i++ {
		mass := bodies.Mass{Mass: r.between(0.3, 3), Inertia: bodies.Diagonal(r.between(0.1, 0.2), r.between(0.1, 0.2), r.between(0.1, 0.2))}
		placed := mass.Moved(bodies.Pose{Origin: r.vector(), Rotation: bodies.Turn(r3.Unit(r.vector()), r.between(0, 3))})
		s.bodies = append(s.bodies, sketchedBody{r.vector(), placed})
		parent := r.IntN(i)
		if options.loops && i < 5 {
			parent = i - 1
		}
		s.joints = append(s.joints, r.joint(parent, i, options.loops && i < 5))
	}
	if options.loops {
		closing := r.joint(0, 4, true)
		if !options.planar {
			closing.kind, closing.travel, closing.effort = "spherical", constraints.Travel{}, 0
		}
		s.joints = append(s.joints, closing)
	} else if first := &s.joints[0]; first.kind == "revolute" && first.travel.Limits == nil {
		first.driven = true
	}
	s.springs = append(s.springs, sketchedSpring{[2]int{r.IntN(count), count}, [2]r3.Vec{r.vector(), r3.Add(r.vector(), r3.Vec{Z: 5})}})
	return s
}

func (r sketcher) joint(first, second int, pinned bool) sketchedJoint {
	j := sketchedJoint{kind: "revolute", first: first, second: second, point: r.vector(), axis: r3.Unit(r.vector())}
	j.other = r3.Unit(r3.Cross(j.axis, r.vector()))
	kinds := []string{"revolute", "revolute", "prismatic", "weld", "spherical", "cylindrical", "screw", "universal", "planar"}
	if r.planar {
		kinds = kinds[:4]
	}
	if !pinned {
		j.kind = kinds[r.IntN(len(kinds))]
	}
	if r.planar {
		if j.axis = (r3.Vec{Z: math.Copysign(1, j.axis.Z)}); j.kind == "prismatic" {
			j.axis = r3.Unit(xy(j.other.X, j.other.Y))
		}
	}
	if j.kind != "revolute" && j.kind != "prismatic" {
		return j
	}
	j.effort = r.between(-1, 1)
	j.travel = constraints.Travel{Stiffness: r.between(0, 5), Rest: r.between(-0.3, 0.3), Damping: r.between(0, 0.2)}
	if r.friction {
		j.travel.Limits = &constraints.Limits{Low: -r.between(0, 0.5) * float64(r.IntN(2)), High: r.between(0.1, 0.5), Restitution: float64(r.IntN(3)) * 0.4}
		j.travel.Friction = &constraints.Friction{Effort: r.between(0, 3), Static: 1 + 0.3*float64(r.IntN(2))}
		if r.IntN(3) == 0 {
			j.travel.Friction = &constraints.Friction{Mu: r.between(0, 0.15), Radius: 0.05}
		}
	}
	return j
}

// variant is a way of writing a sketch down.
type variant struct {
	swap, reorder, spatial bool
	turn                   bodies.Matrix
	scale                  float64
}

func plainly() variant { return variant{turn: bodies.Identity(), scale: 1} }

func (v variant) length(p r3.Vec) r3.Vec { return r3.Scale(v.scale, v.turn.Apply(p)) }

func (v variant) order(count int) []int {
	order := make([]int, count)
	for i := range order {
		order[i] = i
	}
	if v.reorder {
		slices.Reverse(order)
	}
	return order
}

func bodyName(i int) string { return fmt.Sprint("body", i) }

func jointName(k int) string { return fmt.Sprint("joint", k) }

func (s sketch) build(v variant) *engine.Builder {
	b := engine.NewBuilder()
	if v.spatial {
		b.UseSpatialKernel()
	}
	b.SetGravity(v.length(s.gravity))
	handles := make([]engine.Body, len(s.bodies))
	for _, i := range v.order(len(s.bodies)) {
		if i > 0 {
			mass := s.bodies[i].mass.Moved(bodies.Pose{Rotation: v.turn}).Scaled(v.scale * v.scale)
			mass.Mass, mass.Centre = s.bodies[i].mass.Mass, v.length(r3.Sub(s.bodies[i].mass.Centre, s.bodies[i].origin))
			handles[i] = b.AddBody(engine.BodyDef{Name: bodyName(i), Mass: mass})
		}
	}
	anchor := func(body int, point r3.Vec) engine.Anchor {
		return engine.Anchor{Body: handles[body], Point: v.length(r3.Sub(point, s.bodies[body].origin))}
	}
	for _, k := range v.order(len(s.joints)) {
		j := s.joints[k]
		j.add(b, jointName(k), anchor(j.first, j.point), anchor(j.second, j.point), v)
	}
	for k, spring := range s.springs {
		b.Add(forces.Spring{Name: fmt.Sprint("spring", k), First: anchor(spring.ends[0], spring.points[0]),
			Second: anchor(spring.ends[1], spring.points[1]), Stiffness: 3, Damping: 0.1, Length: new(4 * v.scale)})
	}
	return b
}

// add writes the joint. Swapped, its axis is negated, so that its coordinate means the same.
func (j sketchedJoint) add(b *engine.Builder, name string, first, second engine.Anchor, v variant) {
	axis, other := v.turn.Apply(j.axis), v.turn.Apply(j.other)
	if v.swap {
		first, second, axis = second, first, r3.Scale(-1, axis)
	}
	unit, effortUnit := 1.0, v.scale*v.scale
	if j.kind == "prismatic" {
		unit, effortUnit = v.scale, v.scale
	}
	travel := j.travel
	travel.Stiffness, travel.Damping, travel.Rest = travel.Stiffness*effortUnit/unit, travel.Damping*effortUnit/unit, travel.Rest*unit
	if l := travel.Limits; l != nil {
		travel.Limits = &constraints.Limits{Low: l.Low * unit, High: l.High * unit, Restitution: l.Restitution}
	}
	if f := travel.Friction; f != nil {
		travel.Friction = &constraints.Friction{Effort: f.Effort * effortUnit, Mu: f.Mu, Radius: f.Radius * v.scale, Static: f.Static}
	}
	switch j.kind {
	case "revolute":
		b.Add(constraints.Revolute{Name: name, First: first, Second: second, Axis: axis, Travel: travel})
	case "prismatic":
		b.Add(constraints.Prismatic{Name: name, First: first, Second: second, Axis: axis, Travel: travel})
	case "weld":
		b.Add(constraints.Weld{Name: name, First: first, Second: second})
	case "spherical":
		b.Add(constraints.Spherical{Name: name, First: first, Second: second})
	case "cylindrical":
		b.Add(constraints.Cylindrical{Name: name, First: first, Second: second, Axis: axis})
	case "screw":
		b.Add(constraints.Screw{Name: name, First: first, Second: second, Axis: axis, Pitch: 2 * v.scale})
	case "planar":
		b.Add(constraints.Planar{Name: name, First: first, Second: second, Axis: axis})
	case "universal":
		if v.swap {
			axis, other = other, axis
		}
		b.Add(constraints.Universal{Name: name, First: first, Second: second, Axis: axis, Cross: other})
	}
	if j.effort != 0 {
		b.Add(forces.JointLoad{Name: name + "_load", Joint: name, Effort: func(s *engine.State) float64 { return j.effort * effortUnit * math.Cos(3*s.Time()) }})
	}
	if j.driven {
		b.Add(constraints.Drive{Name: name + "_drive", Joint: name, Position: func(s *engine.State) (float64, float64, float64) {
			sin, cos := math.Sincos(2 * s.Time())
			return 1 - cos, 2 * sin, 4 * cos
		}})
	}
}
