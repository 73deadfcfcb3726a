package complementarity

import (
	"math"
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/dynamics"
	"github.com/pinion-mbd/pinion/engine/internal/gram"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

// matrixForm writes the undecided rows as one linear complementarity problem.
//
// A one-sided row has its multiplier against its response. Friction has three variables: its multiplier each way,
// against the speed of slipping less its response that way; and that speed, against what is left of its bound.
// Friction that slides is written in the same way, with a slip so fast that only an unbounded force could stop it.
// That keeps the matrix copositive, so that Lemke's method ends at a solution.
// Friction that a joint's load presses is not linear, and takes its bound from the last solution.
type matrixForm struct {
	// rows holds the undecided rows, and then the friction that slides whatever they do.
	rows []int32
	// delassus holds, row after row, the responses to each row's multiplier, and free those to none.
	delassus, free []float64
	// By entry of rows: the part of a friction row's limit that no multiplier of a one-sided row gives; its unit,
	// which makes its own response to it 1; and its first variable.
	limits, units []float64
	first         []int
	// size is that of the responses that matter, in those units.
	size float64
	// typical is a row's response to its own multiplier, both free of units.
	typical float64
	lemke   lemke
}

// listRows fills rows, and makes room for the rest.
func (s *Solver) listRows() {
	f := &s.matrix
	f.rows = append(f.rows[:0], s.Undecided...)
	for _, id := range s.active.Bounded {
		def := &s.defs[id]
		slides := def.Kind == constraint.Friction && s.active.Modes[id].Phase != constraint.Open && !slices.Contains(s.Undecided, id)
		if slides && (def.Grip != constraint.Pressed || slices.Contains(s.Undecided, def.Of)) {
			f.rows = append(f.rows, id)
		}
	}
	n := len(f.rows)
	f.delassus, f.free, f.first = gram.Resize(f.delassus, n*n), gram.Resize(f.free, n), gram.Resize(f.first, n)
	f.limits, f.units = gram.Resize(f.limits, n), gram.Resize(f.units, n)
}

// respondFreely finds a problem's responses with every listed row open, and reports whether it could.
func (s *Solver) respondFreely(p Problem, free []float64) bool {
	s.save(&s.held)
	for _, id := range s.active.Bounded {
		s.active.Modes[id].Phase = constraint.Open
	}
	sound := p.Solve() == dynamics.Sound
	s.restore(s.held)
	for k, id := range s.matrix.rows {
		free[k], _ = p.Response(id)
	}
	return sound
}

// formMatrix fills the matrix form of the present problem, and reports whether it has one.
func (s *Solver) formMatrix() bool {
	f := &s.matrix
	if !s.respondFreely(s.problem, f.free) {
		return false
	}
	n, largest := len(f.rows), 0.0
	for k, id := range f.rows {
		s.problem.Responses(id, f.rows, f.delassus[k*n:(k+1)*n])
		if largest, f.limits[k] = max(largest, f.delassus[k*n+k]/numeric.Square(s.defs[id].Scale)), 0; s.defs[id].Kind == constraint.Friction {
			f.limits[k] = max(s.problem.FrictionLimit(id), 0)
		}
	}
	f.size, f.typical = system.LeastSlack, 0
	for k, id := range f.rows {
		f.units[k] = 1 / math.Sqrt(max(f.delassus[k*n+k], leastCompliance*largest*numeric.Square(s.defs[id].Scale)))
		f.typical += f.delassus[k*n+k] / numeric.Square(s.defs[id].Scale) / float64(n)
		f.size = max(f.size, math.Abs(f.free[k])*f.units[k], f.limits[k]/f.units[k])
	}
	return largest > 0
}

// keepSliding gives the rows that slide their fast slip.
func (s *Solver) keepSliding() {
	f := &s.matrix
	for k := len(s.Undecided); k < len(f.rows); k++ {
		f.free[k] -= s.active.Modes[f.rows[k]].Sign * fastSlip * f.size / f.units[k]
	}
}

// solveByLemke finds the modes from the matrix form, and checks them on the dynamics.
func (s *Solver) solveByLemke() bool { return slices.ContainsFunc(softenings[:], s.solveSoftened) }

// solveWithin takes modes that break no law by more than some slacks. Rows that are all but redundant may have no
// others, since the dynamics take them to be exactly so.
func (s *Solver) solveWithin(slacks float64) bool {
	return slices.ContainsFunc(softenings[:], func(softening float64) bool {
		if !s.runLemke(softening) {
			return false
		}
		s.takeLemkeModes()
		return s.consistent(slacks)
	})
}

func (s *Solver) solveSoftened(softening float64) bool {
	f := &s.matrix
	for range jointFrictionRounds {
		if !s.runLemke(softening) {
			return false
		}
		s.takeLemkeModes()
		estimated := false
		if s.problem.Solve() == dynamics.Sound {
			for k, id := range f.rows {
				if s.defs[id].RubsInJoint() {
					f.limits[k], estimated = s.problem.FrictionLimit(id), true
				}
			}
		}
		if s.pivot(false).Kind == Solved {
			return true
		}
		if !estimated {
			break
		}
	}
	return false
}

// runLemke scales the matrix form so that its entries are about 1, and solves it. Each row is given a
// compliance of its own, as a share of the typical. As that vanishes, redundant rows come to share by least norm.
func (s *Solver) runLemke(softening float64) bool {
	f, l, variables := &s.matrix, &s.matrix.lemke, 0
	for k, id := range f.rows {
		if f.first[k], variables = variables, variables+1; s.defs[id].Kind == constraint.Friction {
			variables += 2
		}
	}
	l.reset(variables)
	size := f.size
	for k, id := range f.rows {
		def := &s.defs[id]
		own := softening * f.typical * numeric.Square(def.Scale*f.units[k])
		s.addResponse(f.first[k], k, 1, size)
		l.addToM(f.first[k], f.first[k], own)
		if def.Kind != constraint.Friction {
			continue
		}
		forward, backward, speed := f.first[k], f.first[k]+1, f.first[k]+2
		s.addResponse(backward, k, -1, size)
		l.addToM(backward, backward, own)
		for _, way := range [2]int{forward, backward} {
			l.addToM(way, speed, 1)
			l.addToM(speed, way, -1)
		}
		factor := 1 / f.units[k]
		if k < len(s.Undecided) {
			factor *= s.breakAway(id)
		}
		l.addToQ(speed, factor*f.limits[k]/size)
		if normal := slices.Index(s.Undecided, def.Of); def.Grip == constraint.Pressed && normal >= 0 {
			l.addToM(speed, f.first[normal], factor*s.problem.Coefficient(id)*f.units[normal])
		}
	}
	return l.solve()
}

// addResponse adds sign times the scaled response of the k-th row to an equation.
func (s *Solver) addResponse(equation, k int, sign, size float64) {
	f := &s.matrix
	factor := sign * f.units[k]
	f.lemke.addToQ(equation, factor*f.free[k]/size)
	for j, id := range f.rows {
		response := factor * f.delassus[j*len(f.rows)+k] * f.units[j]
		if f.lemke.addToM(equation, f.first[j], response); s.defs[id].Kind == constraint.Friction {
			f.lemke.addToM(equation, f.first[j]+1, -response)
		}
	}
}

// takeLemkeModes reads the modes off the basis, in which the active rows are independent. Friction that
// others keep from moving may be left with no multiplier at all.
func (s *Solver) takeLemkeModes() {
	l := &s.matrix.lemke
	for k, id := range s.Undecided {
		switch at, mode := s.matrix.first[k], &s.active.Modes[id]; {
		case s.defs[id].Kind == constraint.OneSided && !l.basic[at]:
			*mode = constraint.Opened
		case s.defs[id].Kind == constraint.Friction && l.basic[at+2] && l.basic[at] != l.basic[at+1]:
			if *mode = s.atBound(id, 1); l.basic[at+1] {
				mode.Sign = -1
			}
		case s.defs[id].Kind == constraint.Friction && !l.basic[at] && !l.basic[at+1]:
			*mode = constraint.Unloaded
		default:
			*mode = activeMode
		}
	}
}
