// Package system puts a tree, its rows and its dynamics together as one system of differential equations. It
// owns the state vector and its layout, the switches that hold through a step, and the energy balance.
package system

import (
	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/dynamics"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// Func identifies a quantity that a part reads from a state.
type Func int32

// NoFunc is a quantity that a part has left out.
const NoFunc Func = -1

// Parts are a model's parts, bound to one state.
type Parts interface {
	constraint.Evaluator
	dynamics.Applier
	// ApplyOne adds the loads of one of Model.Forces.
	ApplyOne(force int)
	Read(f Func) float64
}

// Force is a part that applies loads.
type Force struct {
	Part      string
	Potential Func
}

// Selector is a switch, whose value is compared with 0, or a stair, whose value is rounded down.
type Selector struct {
	Part          string
	Value         Func
	Stair, Strict bool
	// Announced makes its changes events.
	Announced bool
	// Lag is how far its value may pass a threshold before that makes an event.
	Lag float64
}

// Variable is a quantity that is integrated along with the motion.
type Variable struct {
	Part        string
	Start, Rate Func
}

// Requirement stops a run when its margin falls below 0.
type Requirement struct {
	Part, Message string
	Margin        Func
}

// Model is all that does not change in a run. Fill it in, then call Compile.
type Model struct {
	Tree         *tree.Tree
	Set          constraint.Set
	Forces       []Force
	Springs      []dynamics.Spring
	Selectors    []Selector
	Variables    []Variable
	Requirements []Requirement
	// Zones begins with NoZone.
	Zones    []Zone
	Cautions []Caution
	// Settling holds, by part, what would settle a load that is indeterminate.
	Settling map[string]string
	// Watched lists what may hide a short pulse.
	Watched      []Func
	LongestStep  float64
	HeatAccounts int
	// Bind returns the parts of a new state, whose Motion is already there.
	Bind func(*State) Parts

	Layout
}

// Layout says where things lie in the state vector, after the positions and the velocities by node.
type Layout struct {
	HeadingsAt, GapsAt, VariablesAt, WorkAt, HeatAt, Length int
}

// Compile finishes the model.
func (m *Model) Compile() {
	m.Set.Close(m.Tree)
	m.HeadingsAt = 2 * len(m.Tree.Nodes)
	m.GapsAt = m.HeadingsAt + len(m.Tree.Tumblers)
	m.VariablesAt = m.GapsAt + len(m.Set.Integrated)
	m.WorkAt = m.VariablesAt + len(m.Variables)
	m.HeatAt = m.WorkAt + 1
	m.Length = m.HeatAt + m.HeatAccounts
	m.fillOutside()
	m.Set.Order(func() *constraint.Rows { return m.NewState().Rows })
	m.sortSelectors()
}

// sortSelectors tells the conditions that a user wrote from a contact's own, which have a Lookahead instead.
func (m *Model) sortSelectors() {
	contacts := map[string]bool{}
	for _, id := range m.Set.OfKind(constraint.OneSided) {
		contacts[m.Set.Part(id)] = true
	}
	for k := range m.Selectors {
		if selector := &m.Selectors[k]; !contacts[selector.Part] {
			selector.Announced = !selector.Stair
			m.Watched = append(m.Watched, selector.Value)
		}
	}
}

// HasLoads reports whether there is more to the model than joints and gravity.
func (m *Model) HasLoads() bool {
	return len(m.Forces) > 0 || len(m.Springs) > 0 || len(m.Variables) > 0 || len(m.Set.Constraints) > len(m.Tree.Loops)
}
