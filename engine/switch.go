package engine

// Switch is a condition that keeps its value through a step. The solver steps exactly to where it changes,
// so a force that jumps or kinks there costs no accuracy.
type Switch int

// Stair is a whole number that keeps its value through a step, like a Switch.
type Stair int

// selector is a Switch or a Stair.
type selector struct {
	part      string
	value     Func
	stair     bool
	strict    bool
	announced bool // its changes are events
}

// AddSwitch adds the condition value > 0, or value >= 0 if strict is false. The value may use time,
// positions, velocities, variables, and switches and stairs, itself included. Its changes are listed as
// events, unless the part has one-sided rows, whose touching and lifting off say more.
func (b *Builder) AddSwitch(part string, value Func, strict bool) Switch {
	b.model.selectors = append(b.model.selectors, selector{part: part, value: value, strict: strict})
	return Switch(len(b.model.selectors) - 1)
}

// AddStair adds floor(value). The value may use what that of a switch may.
func (b *Builder) AddStair(part string, value Func) Stair {
	b.model.selectors = append(b.model.selectors, selector{part: part, value: value, stair: true})
	return Stair(len(b.model.selectors) - 1)
}

// On returns a switch as it stands in the present step.
func (s *State) On(sw Switch) bool { return s.selected[sw] != 0 }

// Floor returns a stair as it stands in the present step.
func (s *State) Floor(stair Stair) float64 { return s.selected[stair] }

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
	b.model.variables = append(b.model.variables, def)
	if def.Rate != nil {
		b.Watch(def.Rate)
	}
	return Variable(len(b.model.variables) - 1)
}

// Value returns a variable.
func (s *State) Value(v Variable) float64 { return s.y[s.model.variablesAt+int(v)] }

type requirement struct {
	part, message string
	margin        Func
}

// Require stops a run, with the message, at the time when margin falls below 0. It is for the limits of a
// part's model. The margin may use what the value of a switch may, and should allow for rounding itself.
func (b *Builder) Require(part string, margin Func, message string) {
	b.model.requirements = append(b.model.requirements, requirement{part: part, message: message, margin: margin})
}
