package engine

import (
	"fmt"
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

// AddInput adds a variable for a program to set between steps, with a channel of the given name and SI unit.
// Give its Read to a part, as the size of a load for example.
func (b *Builder) AddInput(name, unit string, start float64) Variable {
	if !numeric.Finite(start) {
		b.Reject(name, "start", "the start must be finite")
	}
	input := b.AddVariable(VariableDef{Part: name, Start: Constant(start)})
	b.AddChannels(name, func() []Channel { return []Channel{{Unit: unit, Read: input.Read}} })
	return input
}

// Read is the variable as a Func.
func (v Variable) Read(s *State) float64 { return s.Value(v) }

// Variable finds an input, or any other variable, by the name of its part. A scene's state with a rate of 0 serves
// as an input.
func (m *Model) Variable(name string) (Variable, bool) {
	k := slices.IndexFunc(m.system.Variables, func(v system.Variable) bool { return v.Part == name })
	return Variable(k), k >= 0
}

func (m *Model) checkVariable(v Variable) error {
	if v < 0 || int(v) >= len(m.system.Variables) {
		return &Error{Message: fmt.Sprintf("variable %d does not exist; use one that AddInput or Model.Variable returned", v)}
	}
	return nil
}

// SetInput gives a variable a new value from the end of the present Span on. That is an event like any other: stuck
// friction may let go, a jump in a drive's velocity is an impact, and a change of stored energy counts as work.
// The error is an *Error.
func (sim *Simulation) SetInput(input Variable, value float64) error {
	m := sim.state.model
	if err := m.checkVariable(input); err != nil {
		return err
	}
	if part := m.system.Variables[input].Part; !numeric.Finite(value) {
		return &Error{Parts: []string{part}, Message: fmt.Sprintf("%s cannot be set to %g; give a finite value", part, value)}
	}
	sim.run.SetVariable(int(input), value)
	return nil
}

// StepTo takes as many steps as are needed for the last to end exactly at a time, and reports whether the run has
// got there. It does not if the time lies before the Span or beyond the run's end, or if the run cannot go on: see
// Err. Span and At then cover the last of those steps, and Events and Doubts all of them.
func (sim *Simulation) StepTo(time float64) bool { return sim.run.StepTo(time) }
