package engine

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/assembly"
	"github.com/pinion-mbd/pinion/engine/internal/system"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// Model is a compiled mechanism. It never changes, so any number of goroutines may run it at once.
// The slices that its methods return must not be modified.
type Model struct {
	gravity      r3.Vec
	bodies       []BodyDef
	joints       []JointDef
	parts        []Part
	channels     map[string]*channelSet
	channelOrder []*channelSet

	system system.Model
	starts assembly.Starts
	chart  func() *tree.Chart // made when first needed
	// The parts' functions, which the system knows by their places here.
	evaluators []func(*State, []Row)
	appliers   []func(*State, *Loads)
	funcs      []Func
}

// Gravity returns the acceleration of gravity.
func (m *Model) Gravity() r3.Vec { return m.gravity }

// Bodies returns the bodies, the ground first.
func (m *Model) Bodies() []BodyDef { return m.bodies }

// Joints returns the joints.
func (m *Model) Joints() []JointDef { return m.joints }

// Parts returns what was given to Builder.Add.
func (m *Model) Parts() []Part { return m.parts }

// Loops returns, for each independent closed loop, its joints in order around it.
func (m *Model) Loops() [][]Joint {
	var all [][]Joint
	for _, l := range m.system.Tree.Loops {
		joints := make([]Joint, len(l.Joints))
		for k, joint := range l.Joints {
			joints[k] = Joint(joint)
		}
		all = append(all, joints)
	}
	return all
}

// Loose returns the bodies that no chain of joints, rows or anything but forces ties to the ground.
func (m *Model) Loose() []Body {
	t, tied := m.system.Tree, map[int32]bool{}
	for _, c := range m.system.Set.Constraints {
		if c.Loop == nil {
			for _, node := range c.Path.Nodes {
				tied[node] = true
			}
		}
	}
	var loose []Body
	for _, body := range t.Floating {
		if !tied[t.Links[body].Node] {
			loose = append(loose, Body(body))
		}
	}
	return loose
}
