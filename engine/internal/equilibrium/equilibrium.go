// Package equilibrium moves an assembled state to the stable balance of its forces, by Newton's method within a
// trust region. The run's own resolver chooses which contacts are closed and what friction sticks.
package equilibrium

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/assembly"
	"github.com/pinion-mbd/pinion/engine/internal/fault"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/system"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// search is one look for a balance.
type search struct {
	*steady
	duration, tolerance float64
	// leastLoad keeps a scale for forces that all vanish at the balance.
	leastLoad float64
}

// Find moves the state to its balance, at its own time. The duration and the tolerance are those of the run to come.
func Find(s *system.State, chart *tree.Chart, starts *assembly.Starts, duration, tolerance float64) *fault.Error {
	if n := len(chart.Nodes); n > mostCoordinates {
		return failure(nil, "the mechanism has %d coordinates, and an equilibrium can be found for %d; give the beams fewer segments", n, mostCoordinates)
	}
	s.Motion.RebaseBalls(-1)
	var givenSpeed []int32
	for c, start := range starts.Coordinates {
		if start.Velocity != nil {
			givenSpeed = append(givenSpeed, s.Model.Tree.CoordinateNode[c])
		}
	}
	f := &search{steady: newSteady(s, chart, givenSpeed), duration: duration, tolerance: tolerance, leastLoad: noLoad}
	l, err := f.settleStably()
	if err != nil {
		return err
	}
	speeds := l.rotorSpeeds()
	for round, whirls := 0, true; whirls && round < whirlRounds; round++ {
		if whirls, err = l.addWhirl(speeds); whirls {
			l, err = f.settle()
		}
		if err != nil {
			return err
		}
	}
	for _, c := range l.coasting {
		if math.Abs(c.gain) > coastingGain*c.turns {
			return f.unopposed(l.node(c.held))
		}
	}
	f.move()
	s.Rank.Project(0, f.speed())
	s.Motion.RebaseBalls(-1)
	clear(s.Y[s.Model.WorkAt:])
	return nil
}

func (f *search) speed() float64 { return f.state.Motion.Speed() + 1/f.duration }

// settleStably finds a balance that a push does not upset. From one that it does, both ways must lead to the same.
func (f *search) settleStably() (*local, *fault.Error) {
	s := f.state
	held, err := f.settle()
	if err != nil {
		return nil, err
	}
	top := f.unloaded(held)
	motion := top.toppling()
	if motion == nil {
		held.at.restore(s)
		return held, nil
	}
	node := f.leader(top.toNodes(top.spread(motion)))
	if s.Model.Tree.Nodes[node].Play && top == held {
		return nil, f.buckles(node)
	}
	var found *local
	blocked := 0
	var places []r3.Vec
	for _, side := range []float64{push, -push} {
		top.at.restore(s)
		if !f.advance(top, floats.ScaleTo(make([]float64, len(motion)), side, motion)) {
			blocked++
			continue
		}
		l, failed := f.settle()
		if err = failed; err != nil || l.toppling() != nil {
			continue
		}
		if found == nil {
			found, places = l, f.places()
		} else if !slices.EqualFunc(places, f.places(), func(a, b r3.Vec) bool { return r3.Norm(r3.Sub(a, b)) < samePose }) {
			return nil, f.topples(node)
		}
	}
	switch {
	case found != nil:
		found.at.restore(s)
		return found, nil
	case err != nil:
		return nil, err
	case blocked == 2 && top != held: // contacts hold it both ways
		held.at.restore(s)
		return held, nil
	}
	return nil, f.topples(node)
}

// places describes the pose in a way that whole turns do not change.
func (f *search) places() (all []r3.Vec) {
	t := f.state.Model.Tree
	for body := range t.Bodies {
		at := f.state.Motion.Pose(body)
		all = append(append(all, r3.Scale(1/t.Size, at.Origin)), at.Rotation[:]...)
	}
	return all
}

// settle follows the forces until they balance.
func (f *search) settle() (*local, *fault.Error) {
	s := f.state
	radius, before := firstRadius, math.Inf(1)
	travel, last := make([]float64, len(f.nominal)), make([]float64, len(f.nominal))
	spare := stepsPerRow * len(s.Active.Bounded)
	for count := range mostSteps + spare {
		if err := f.chooseModes(); err != nil {
			return nil, err
		}
		l := f.look(f.leastLoad)
		if !l.sound {
			return nil, f.undefined()
		}
		if f.leastLoad == noLoad {
			f.leastLoad = max(vanishedLoad*l.load, noLoad)
		}
		miss := l.miss()
		if miss <= balanced || miss <= nearlyBalanced && miss > before/2 {
			return l, nil
		}
		before = miss
		l, x := f.allowedStep(l, radius)
		stride, change := l.stride(x), f.toNodes(l.spread(x))
		if !f.advance(l, x) {
			l.at.restore(s)
			radius = min(radius, stride) / radiusCut
			continue
		}
		for i := range change {
			change[i] /= s.Model.Tree.Nodes[i].Scale
		}
		switch {
		case floats.Dot(change, last) < -reversal*floats.Dot(last, last):
			radius = min(radius, stride) / 2
		case stride > radius/radiusCut && l.foresaw(x):
			radius *= radiusGrowth
		case radius < firstRadius:
			radius *= radiusRecovery
		}
		floats.Add(travel, change)
		far := numeric.Largest(travel)
		if last = change; far > runaway || far > wandered && count > wanderingSteps+spare {
			break
		}
	}
	for i := range travel {
		travel[i] *= s.Model.Tree.Nodes[i].Scale
	}
	node := f.leader(travel)
	if math.Abs(travel[node]) > wandered*s.Model.Tree.Nodes[node].Scale {
		return nil, f.unopposed(node)
	}
	return nil, f.restless(f.leader(last))
}

// foresaw reports whether the stiffness told well what the forces are after a step.
func (l *local) foresaw(x []float64) bool {
	if len(x) == 0 || !l.sound {
		return false
	}
	surprise := l.forces()
	floats.Sub(surprise, l.force)
	vector := mat.NewVecDense(len(x), x)
	return math.Abs(floats.Dot(surprise, x)+mat.Inner(vector, l.stiffness, vector)) < wellForeseen*floats.Dot(l.force, x)
}

// leader returns the node that moves most in a motion by node.
func (m *steady) leader(motion []float64) (node int32) {
	nodes := m.state.Model.Tree.Nodes
	for i, by := range motion {
		if math.Abs(by)/nodes[i].Scale > math.Abs(motion[node])/nodes[node].Scale {
			node = int32(i)
		}
	}
	return node
}
