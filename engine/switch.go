package engine

import "github.com/pinion-mbd/pinion/engine/internal/system"

// Switch is a condition that keeps its value through a step. The solver steps exactly to where it changes,
// so a force that jumps or kinks there costs no accuracy.
type Switch int

// Stair is a whole number that keeps its value through a step, like a Switch.
type Stair int

// AddSwitch adds the condition value > 0, or value >= 0 if strict is false. The value may use time,
// positions, velocities, variables, and switches and stairs, itself included. Its changes are listed as
// events, unless the part has one-sided rows, whose touching and lifting off say more.
func (b *Builder) AddSwitch(part string, value Func, strict bool) Switch {
	return Switch(b.addSelector(system.Selector{Part: part, Value: b.model.register(value), Strict: strict}))
}

// AddStair adds floor(value). The value may use what that of a switch may.
func (b *Builder) AddStair(part string, value Func) Stair {
	return Stair(b.addSelector(system.Selector{Part: part, Value: b.model.register(value), Stair: true}))
}

func (b *Builder) addSelector(selector system.Selector) int {
	all, zone := &b.model.system.Selectors, &b.model.system.Zones[b.zone]
	zone.Selectors = append(zone.Selectors, int32(len(*all)))
	*all = append(*all, selector)
	return len(*all) - 1
}

// On returns a switch as it stands in the present step.
func (s *State) On(sw Switch) bool { return s.at.Selected[sw] != 0 }

// Floor returns a stair as it stands in the present step.
func (s *State) Floor(stair Stair) float64 { return s.at.Selected[stair] }

// Variable identifies a quantity that is integrated along with the motion.
type Variable int

// VariableDef describes a quantity such as a temperature.
type VariableDef struct {
	Part string
	// Start gives the value, from the assembled state. Nil means 0.
	Start Func
	// Rate is the derivative. With none, the variable remembers its value at assembly.
	Rate Func
}

// AddVariable adds an integrated quantity. It has no channel until AddChannels gives it one.
func (b *Builder) AddVariable(def VariableDef) Variable {
	m := b.model
	m.system.Variables = append(m.system.Variables, system.Variable{Part: def.Part, Start: m.register(def.Start), Rate: m.register(def.Rate)})
	if def.Rate != nil {
		b.Watch(def.Rate)
	}
	return Variable(len(m.system.Variables) - 1)
}

// Value returns a variable.
func (s *State) Value(v Variable) float64 { return s.at.Y[s.model.system.VariablesAt+int(v)] }

// Require stops a run, with the message, at the time when margin falls below 0. It is for the limits of a
// part's model. The margin may use what the value of a switch may, and should allow for rounding itself.
func (b *Builder) Require(part string, margin Func, message string) {
	m, zone := b.model, &b.model.system.Zones[b.zone]
	zone.Requirements = append(zone.Requirements, int32(len(m.system.Requirements)))
	m.system.Requirements = append(m.system.Requirements, system.Requirement{Part: part, Message: message, Margin: m.register(margin)})
}

// Watch has the solver look for short pulses in a function that a user wrote, such as a load. The function
// may use what the value of a switch may.
func (b *Builder) Watch(f Func) {
	b.model.system.Watched = append(b.model.system.Watched, b.model.register(f))
}

// LimitStep bounds the solver's steps, for a pulse too short for Watch to find.
func (b *Builder) LimitStep(seconds float64) {
	if !(seconds > 0) {
		b.Reject("", "max_step", "the longest step is %g s; give one above 0", seconds)
	}
	b.model.system.LongestStep = seconds
}
