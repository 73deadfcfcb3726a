package rig

import (
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine"
)

// A body's deflection is the shift from where it would be if nothing yielded. Each joint adds its strain, which is
// its play or the stretch of a mount, to the deflection of the body before it. Where joints close a loop, their
// freedoms move by the least that keeps it closed, so that a rod stays on the pin of a bent crank.

const (
	// A loop that cannot close exactly, as a flat linkage on a tilted pin cannot, should keep its joints together
	// rather than square. So an angle counts as it would on a lever of only this share of the mechanism's size.
	angleLever = 0.02
	// leastMotion weighs the motion of the freedoms against the gaps that they leave.
	leastMotion = 1e-7
)

// flexure finds the deflections of a mechanism's bodies.
type flexure struct {
	links []link
	// tree lists links so that each leads from a body already reached, and loops holds the rest.
	tree  []step
	loops []loop
	// freedoms counts those of all the links.
	freedoms int
}

// link is a joint, with the place of its coordinates in the model and of its freedoms among the flexure's.
type link struct {
	*engine.JointDef
	mount      *Mount
	coordinate engine.Coordinate
	column     int
}

// step crosses a link: from its first body to its second if sign is 1, and back if it is -1.
type step struct {
	link     int
	sign     float64
	from, to engine.Body
}

// loop is a closed path, whose first step is the link that is not in the tree.
type loop []step

func (r *Rig) newFlexure() *flexure {
	x, coordinate := &flexure{}, engine.Coordinate(0)
	for i := range r.Joints {
		joint := &r.Joints[i]
		x.add(link{JointDef: joint, mount: r.MountAt(engine.Joint(i)), coordinate: coordinate})
		coordinate += engine.Coordinate(len(joint.Freedoms) + len(joint.Play))
	}
	for _, beam := range r.Beams {
		if r.Bodies[beam.Body()].Mount == NoJoint { // one that floats is measured from its chord
			for _, end := range [2]int{0, len(beam.cut.Stations) - 1} {
				x.add(link{JointDef: &engine.JointDef{Second: beam.station(end), Ball: true}})
			}
		}
	}
	x.span(len(r.Bodies))
	return x
}

func (x *flexure) add(l link) {
	l.column = x.freedoms
	x.links, x.freedoms = append(x.links, l), x.freedoms+len(l.Freedoms)
	if l.Ball {
		x.freedoms += 3
	}
}

// span divides the links into a tree and loops. It takes each beam whole, so that no gap is left within one.
func (x *flexure) span(count int) {
	leaving := make([][]step, count)
	for i, l := range x.links {
		leaving[l.First.Body] = append(leaving[l.First.Body], step{i, 1, l.First.Body, l.Second.Body})
		leaving[l.Second.Body] = append(leaving[l.Second.Body], step{i, -1, l.Second.Body, l.First.Body})
	}
	reached, arrival, used := make([]bool, count), make([]*step, count), make([]bool, len(x.links))
	for root := range count {
		if reached[root] {
			continue
		}
		reached[root] = true
		for queue := slices.Clone(leaving[root]); len(queue) > 0; {
			next := slices.IndexFunc(queue, func(s step) bool { return x.links[s.link].Inner })
			s := queue[max(next, 0)]
			queue = slices.Delete(queue, max(next, 0), max(next, 0)+1)
			switch {
			case used[s.link]:
			case reached[s.to]:
				x.loops = append(x.loops, loopThrough(s, arrival))
			default:
				reached[s.to], arrival[s.to] = true, &s
				x.tree, queue = append(x.tree, s), append(queue, leaving[s.to]...)
			}
			used[s.link] = true
		}
	}
}

// loopThrough goes by way of the root. What it crosses both ways cancels.
func loopThrough(closing step, arrival []*step) loop {
	path := loop{closing}
	for s := arrival[closing.from]; s != nil; s = arrival[s.from] {
		path = append(path, *s)
	}
	for s := arrival[closing.to]; s != nil; s = arrival[s.from] {
		path = append(path, step{s.link, -s.sign, s.to, s.from})
	}
	return path
}

// deflections returns those of the bodies in a state, whose poses are given.
func (x *flexure) deflections(s *engine.State, poses []bodies.Pose, size float64) []shift {
	strains := make([]shift, len(x.links))
	for i := range x.links {
		strains[i] = x.links[i].strain(s, poses)
	}
	if len(x.loops) > 0 && x.freedoms > 0 {
		x.closeLoops(s, poses, size, strains)
	}
	shifts := make([]shift, len(poses))
	for _, step := range x.tree {
		shifts[step.to] = shifts[step.from].plus(step.sign, strains[step.link])
	}
	return shifts
}

func (l *link) point(poses []bodies.Pose) r3.Vec { return poses[l.Second.Body].Point(l.Second.Point) }

// strain returns how far the link's second body has yielded against its first.
func (l *link) strain(s *engine.State, poses []bodies.Pose) shift {
	var turn, move r3.Vec
	first := poses[l.First.Body]
	if l.mount != nil {
		if l.mount.resistsTurning {
			turn = turnBetween(first.Rotation, poses[l.Second.Body].Rotation)
		}
		return shiftAbout(l.point(poses), turn, r3.Sub(l.point(poses), first.Point(l.First.Point)))
	}
	for k, play := range l.Play {
		amount := s.Position(l.coordinate + engine.Coordinate(len(l.Freedoms)+k))
		turn, move = r3.Add(turn, r3.Scale(amount, play.Turn)), r3.Add(move, r3.Scale(amount, play.Slide))
	}
	return shiftAbout(first.Point(l.First.Point), first.Direction(turn), first.Direction(move))
}

// motions returns the shift of each of the link's freedoms: a slide of 1, or a turn that moves as much at a distance of size.
func (l *link) motions(s *engine.State, poses []bodies.Pose, size float64) []shift {
	var all []shift
	axes, point := poses[l.First.Body].Rotation, l.point(poses)
	for k, freedom := range l.Freedoms {
		motion := shiftAbout(point, axes.Apply(freedom.Turn), axes.Apply(freedom.Slide))
		if freedom.Turns() {
			motion = shift{}.plus(1/size, motion)
			axes = axes.Times(bodies.Turn(freedom.Turn, s.Position(l.coordinate+engine.Coordinate(k))))
		}
		all = append(all, motion)
	}
	if l.Ball {
		for _, axis := range bodies.Identity() {
			all = append(all, shiftAbout(point, r3.Scale(1/size, axis), r3.Vec{}))
		}
	}
	return all
}

// closeLoops adds to the strains the motions of the freedoms, by damped least squares.
func (x *flexure) closeLoops(s *engine.State, poses []bodies.Pose, size float64, strains []shift) {
	motions := make([][]shift, len(x.links))
	for i := range x.links {
		motions[i] = x.links[i].motions(s, poses, size)
	}
	effects, gaps := mat.NewDense(6*len(x.loops), x.freedoms, nil), mat.NewDense(6*len(x.loops), 1, nil)
	for i, path := range x.loops {
		point := x.links[path[0].link].point(poses)
		add := func(to *mat.Dense, column int, sign float64, by shift) {
			move, turn := by.at(point), r3.Scale(angleLever*size, by.turn)
			for k, value := range [6]float64{move.X, move.Y, move.Z, turn.X, turn.Y, turn.Z} {
				to.Set(6*i+k, column, to.At(6*i+k, column)+sign*value)
			}
		}
		for _, step := range path {
			add(gaps, 0, -step.sign, strains[step.link])
			for k, motion := range motions[step.link] {
				add(effects, x.links[step.link].column+k, step.sign, motion)
			}
		}
	}
	var normal mat.SymDense
	normal.SymOuterK(1, effects.T())
	for k := range x.freedoms {
		normal.SetSym(k, k, normal.At(k, k)+leastMotion)
	}
	var factors mat.Cholesky
	var pull, amounts mat.Dense
	if pull.Mul(effects.T(), gaps); !factors.Factorize(&normal) || factors.SolveTo(&amounts, &pull) != nil {
		return // only a pose that is not finite does this, and it is not drawn
	}
	for i, l := range x.links {
		for k, motion := range motions[i] {
			strains[i] = strains[i].plus(amounts.At(l.column+k, 0), motion)
		}
	}
}
