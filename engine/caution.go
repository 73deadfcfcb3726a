package engine

import "github.com/pinion-mbd/pinion/engine/internal/system"

// Caution adds a warning to a run the first time that margin is below 0 at the end of a step, once for a part. It is
// for what a part's model leaves out, where the run can still go on. The margin may use solved quantities, and should
// allow for rounding itself. The message is written from the state there, and is given after the part and the time.
func (b *Builder) Caution(part string, margin Func, message func(s *State) string) {
	if margin == nil || message == nil {
		b.Reject(part, "", "a caution needs both a margin and a message")
	}
	m := b.model
	m.system.Cautions = append(m.system.Cautions,
		system.Caution{Part: part, Margin: m.register(margin), Message: func(s *system.State) string { return message(viewOf(s)) }})
}

// SettledBy says what would let a part yield, for the warning that its loads are indeterminate. The advice completes
// "to settle them, …", as in "give the gears a stiffness".
func (b *Builder) SettledBy(part, advice string) {
	m := &b.model.system
	if m.Settling == nil {
		m.Settling = map[string]string{}
	}
	m.Settling[part] = advice
}
