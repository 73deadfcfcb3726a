package linear

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
	"github.com/pinion-mbd/pinion/engine/internal/system"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// Spin lists the pairs of a chart's coordinates whose axes a spinning body carries round, such as the two bends of a
// shaft's segment. It is the matrix W for which a change x of the coordinates, seen from the ground, has the rate
// x′ + W x. So a shape that stands still while the shaft turns through it has x′ = −W x.
type Spin []Pair

// Pair is two coordinates. The axis of First turns towards that of Second at Rate.
type Pair struct {
	First, Second int
	Rate          float64
}

// SpinOf finds the pairs in the joints that lie on the axis about which their first body spins. A joint that is swung
// round, as in a blade or a governor's arm, has none: no view from the ground makes its equations constant.
func SpinOf(s *system.State, chart *tree.Chart) (spin Spin) {
	t, m := s.Model.Tree, s.Motion
	still := tree.NewResponse(t)
	coordinate, balls := 0, chart.Balls
	shaft := make([]bool, len(t.Bodies)) // a beam that starts on the axis stays on it, however it bends
	for j := range t.Joints {
		joint := &t.Joints[j]
		first, count := coordinate, len(joint.Freedoms)+len(joint.Play)
		coordinate += count
		frame, axis := m.Frame(joint.First.Body), m.JointAxis(j)
		speed := r3.Norm(frame.Omega)
		centred := shaft[joint.First.Body] && joint.Inner || onAxis(m, joint.First, &still)
		if joint.Ball {
			if centred {
				spin = spin.withBall(balls[0], frame.Rotation.Undo(frame.Omega))
			}
			balls = balls[1:]
		}
		if !centred || len(joint.Play) > 0 && math.Abs(r3.Dot(axis, frame.Omega)) < alongAxis*speed {
			continue
		}
		shaft[joint.Second.Body] = joint.Inner
		for a := first; a < coordinate; a++ {
			for b := a + 1; b < coordinate; b++ {
				from, to := &m.Frames[chart.Nodes[a]], &m.Frames[chart.Nodes[b]]
				normal := r3.Add(r3.Cross(from.Turn, to.Turn), r3.Cross(from.Slide, to.Slide))
				if rate := r3.Dot(frame.Omega, normal); math.Abs(rate) > alongAxis*speed {
					spin = append(spin, Pair{a, b, math.Copysign(speed, rate)})
				}
			}
		}
	}
	return spin
}

// onAxis reports whether a point lies on the axis about which its body spins: it stands, or at least does not go round.
// Still is a response of zero.
func onAxis(m *tree.Motion, point tree.Anchor, still *tree.Response) bool {
	speed := r3.Norm(m.Frame(point.Body).Omega)
	return min(speed*r3.Norm(m.Point(point).Rate), r3.Norm(m.PointAcceleration(point, still))) < offAxis*speed*speed*m.Tree.Size
}

// swungAt returns, by coordinate of the chart, the speed at which a joint is carried round in a way that the spin does
// not undo, or 0.
func (spin Spin) swungAt(m *tree.Motion, chart *tree.Chart) []float64 {
	t, speeds := m.Tree, make([]float64, len(chart.Nodes))
	still, inShaft := tree.NewResponse(t), map[int]bool{}
	for _, p := range spin {
		inShaft[t.Links[t.Nodes[chart.Nodes[p.First]].Link].Joint] = true
	}
	for c, node := range chart.Nodes {
		if j := t.Links[t.Nodes[node].Link].Joint; j != tree.NoJoint {
			omega, own := m.Frame(t.Joints[j].First.Body).Omega, &m.Frames[node]
			along := t.Nodes[node].InBall || math.Abs(r3.Dot(omega, r3.Add(own.Turn, own.Slide))) > alongAxis*r3.Norm(omega)
			if !inShaft[j] && (!along || !onAxis(m, t.Joints[j].First, &still)) {
				speeds[c] = r3.Norm(omega)
			}
		}
	}
	return speeds
}

// withBall adds the coordinates of a ball whose first body spins at omega, in its own frame.
func (spin Spin) withBall(first int, omega r3.Vec) Spin {
	var rates [3]float64
	spatial.Put(rates[:], omega)
	for k, rate := range rates {
		if math.Abs(rate) > offAxis*r3.Norm(omega) {
			spin = append(spin, Pair{first + (k+1)%3, first + (k+2)%3, rate})
		}
	}
	return spin
}

// Times returns W x.
func (spin Spin) Times(x []float64) []float64 {
	product := make([]float64, len(x))
	for _, p := range spin {
		product[p.First] -= p.Rate * x[p.Second]
		product[p.Second] += p.Rate * x[p.First]
	}
	return product
}

// After returns the coordinates that a shape x, standing still, has a time later.
func (spin Spin) After(time float64, x []float64) []float64 {
	x = slices.Clone(x)
	for _, p := range spin {
		sin, cos := math.Sincos(p.Rate * time)
		x[p.First], x[p.Second] = cos*x[p.First]+sin*x[p.Second], cos*x[p.Second]-sin*x[p.First]
	}
	return x
}

// Unroundness returns, by node, the torque and the stiffness that are only an error of the beams that turn with it. A
// segment bends by two angles in turn, so a bent round shaft's energy varies as it turns, by a share of their square.
func Unroundness(s *system.State) []float64 {
	t, m := s.Model.Tree, s.Motion
	torques := make([]float64, len(t.Nodes))
	for _, spring := range s.Model.Springs {
		node := t.CoordinateNode[spring.Coordinate]
		if !t.Nodes[node].Play || !t.Nodes[node].Turns() {
			continue
		}
		axis := m.JointAxis(t.Links[t.Nodes[node].Link].Joint)
		along := func(i int32) bool { return math.Abs(r3.Dot(axis, m.Frames[i].Turn)) > alongAxis }
		for above := node; !along(node) && above != t.GroundNode(); above = t.Nodes[above].Parent {
			if !t.Nodes[above].Play && along(above) {
				torques[above] += spring.Stiffness * numeric.Square(numeric.Square(m.Q[node]))
			}
		}
	}
	return torques
}
