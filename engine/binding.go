package engine

import (
	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

// binding lets the system call the parts' functions, each with the view of one state.
type binding struct {
	view  State
	loads Loads
}

// register gives the system a handle on a function, which may be nil.
func (m *Model) register(f Func) system.Func {
	if f == nil {
		return system.NoFunc
	}
	m.funcs = append(m.funcs, f)
	return system.Func(len(m.funcs) - 1)
}

func (m *Model) bind(s *system.State) system.Parts {
	return &binding{view: State{model: m, at: s, motion: s.Motion, rows: make([]Row, len(m.system.Set.Rows))}, loads: Loads{motion: s.Motion}}
}

// viewOf returns what programs see of a state.
func viewOf(s *system.State) *State { return &s.Parts.(*binding).view }

func (b *binding) Evaluate(index int32, terms []constraint.Row) {
	s := &b.view
	rows := s.rows[s.model.system.Set.Constraints[index].First:][:len(terms)]
	for i := range rows {
		row := &rows[i]
		if row.Error, row.Limit, row.Lookahead = 0, 0, 0; row.terms == nil {
			row.terms, row.motion = &terms[i], s.motion
		}
	}
	s.model.evaluators[index](s, rows)
	for i := range rows {
		terms[i].Error, terms[i].Limit, terms[i].Lookahead = rows[i].Error, rows[i].Limit, rows[i].Lookahead
	}
}

func (b *binding) Apply() {
	b.loads.sums = &b.view.at.Dynamics.Loads
	for _, apply := range b.view.model.appliers {
		apply(&b.view, &b.loads)
	}
}

func (b *binding) ApplyOne(force int) {
	b.loads.sums = &b.view.at.Dynamics.Loads
	b.view.model.appliers[force](&b.view, &b.loads)
}

func (b *binding) Read(f system.Func) float64 { return b.view.model.funcs[f](&b.view) }
