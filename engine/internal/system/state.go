package system

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/dynamics"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// State is a model at one instant. It holds the state vector and the selectors; each of its members works out
// its own share of the rest, when that is first asked for.
type State struct {
	Model *Model
	// Whoever writes to Time, Y or Selected calls Motion.Invalidate.
	Time     float64
	Y        []float64
	Selected []float64 // by selector
	// Assembling says that there is no past: poses are being tried, and no selector has a value to hold to.
	Assembling bool
	Awake      Awake
	Datum

	Motion   *tree.Motion
	Rows     *constraint.Rows
	Active   *constraint.ActiveSet
	Rank     *constraint.Rank
	Dynamics *dynamics.Solver
	Parts    Parts
}

// Datum is what assembly fixes for a whole run.
type Datum struct {
	StartingEnergy float64
	AngleOffsets   []float64 // by body
}

// NewState returns a state of zeros, in which no row holds.
func (m *Model) NewState() *State {
	n := len(m.Tree.Nodes)
	s := &State{Model: m, Y: make([]float64, m.Length), Selected: make([]float64, len(m.Selectors))}
	s.AngleOffsets = make([]float64, len(m.Tree.Bodies))
	s.Motion = tree.NewMotion(m.Tree, s.Y[:n], s.Y[n:2*n])
	s.Parts = m.Bind(s)
	s.Rows = constraint.NewRows(&m.Set, s.Motion, s.Y[m.GapsAt:m.VariablesAt], s.Parts)
	s.Active = constraint.NewActiveSet(&m.Set)
	s.Rank = constraint.NewRank(s.Rows, s.Active)
	var applier dynamics.Applier
	if len(m.Forces) > 0 {
		applier = s.Parts
	}
	s.Dynamics = dynamics.NewSolver(s.Rows, s.Active, applier, m.HeatAccounts)
	s.Dynamics.SetSprings(m.Springs)
	s.Awake.Zones = slices.Repeat([]bool{true}, len(m.Zones))
	s.ListAwake()
	return s
}

// Set moves the state to another time and state vector.
func (s *State) Set(time float64, y []float64) {
	s.Time = time
	copy(s.Y, y)
	s.Motion.Invalidate()
}

// Discrete is a copy of the part of a state that holds through a step.
type Discrete struct {
	constraint.Choice
	selected []float64
	bases    []bodies.Matrix
	awake    []bool
}

// Save copies the state's discrete part.
func (s *State) Save(to *Discrete) {
	to.CopyFrom(&s.Active.Choice)
	to.selected, to.bases = append(to.selected[:0], s.Selected...), append(to.bases[:0], s.Motion.Bases...)
	to.awake = append(to.awake[:0], s.Awake.Zones...)
}

// Restore brings back a discrete part.
func (s *State) Restore(from *Discrete) {
	copy(s.Awake.Zones, from.awake)
	s.ListAwake()
	s.Active.CopyFrom(&from.Choice)
	s.Active.Commit()
	copy(s.Selected, from.selected)
	copy(s.Motion.Bases, from.bases)
	s.Motion.Invalidate()
}

// CopyFrom makes the state an independent copy of another of the same model.
func (s *State) CopyFrom(other *State) {
	var discrete Discrete
	other.Save(&discrete)
	s.Datum, s.Assembling = other.Datum, other.Assembling
	s.Restore(&discrete)
	s.Set(other.Time, other.Y)
}

// Clone returns an independent copy.
func (s *State) Clone() *State {
	c := s.Model.NewState()
	c.CopyFrom(s)
	return c
}

// Setting is a new value for a variable.
type Setting struct {
	Variable int
	Value    float64
}

// Apply makes the settings, and books as work what they change the stored energy by.
func (s *State) Apply(settings []Setting) {
	if len(settings) == 0 {
		return
	}
	before := s.PotentialEnergy()
	for _, setting := range settings {
		s.Y[s.Model.VariablesAt+setting.Variable] = setting.Value
	}
	s.Motion.Invalidate()
	s.Y[s.Model.WorkAt] += s.PotentialEnergy() - before
}

// Angle returns how far a body has turned about the world's z axis.
func (s *State) Angle(body int) float64 {
	t := s.Model.Tree
	angle, i := s.AngleOffsets[body], t.Links[body].Node
	if i != t.GroundNode() && t.Nodes[i].Tumbler >= 0 {
		return s.Y[s.Model.HeadingsAt+int(t.Nodes[i].Tumbler)]
	}
	for ; i != t.GroundNode(); i = t.Nodes[i].Parent {
		angle += s.Motion.Q[i] * t.Nodes[i].Turn.Z
	}
	return angle
}

// Derive writes the rate of the state vector, and reports whether there is one.
func (s *State) Derive(rates []float64) bool {
	m, n, forces := s.Model, len(s.Motion.Q), &s.Dynamics.Forces
	copy(rates[n:], forces.Accelerations().Coordinates)
	copy(rates, s.Motion.V)
	clear(rates[2*n:])
	for k, node := range m.Tree.Tumblers {
		rates[m.HeadingsAt+k] = s.Motion.Frames[node].Omega.Z
	}
	for k := range m.Variables {
		if rate := m.Variables[k].Rate; rate != NoFunc {
			rates[m.VariablesAt+k] = s.Parts.Read(rate)
		}
	}
	copy(rates[m.HeatAt:], s.Dynamics.Loads.Heat)
	power := s.Dynamics.Loads.Power
	for _, id := range m.Set.Working {
		power -= forces.Multipliers[id] * s.Rows.All[id].Drift
	}
	for _, id := range s.Active.Bounded {
		row := &s.Rows.All[id]
		power -= forces.Multipliers[id] * row.Drift
		if s.Active.Modes[id].Phase == constraint.Sliding {
			rates[m.HeatAt+row.Owner.Heat] -= forces.Multipliers[id] * row.Rate
		}
	}
	for k, id := range m.Set.Integrated {
		rates[m.GapsAt+k] = s.Rows.At(id).Rate
	}
	for k, id := range s.Active.Yielding {
		row := &s.Rows.All[id]
		rates[m.HeatAt+row.Owner.Heat] -= forces.Viscous(k) * row.Rate
	}
	for _, id := range m.Set.Elastic {
		power -= forces.Multipliers[id] * s.Rows.All[id].Drift
	}
	if m.Tree.HasPlay || len(m.Set.Elastic) > 0 {
		for _, id := range m.Set.Followers {
			power += forces.Multipliers[id] * s.Rows.At(id).Rate
		}
	}
	rates[m.WorkAt] = power
	sum := 0.0
	for _, rate := range rates[n:] {
		sum += rate
	}
	return forces.Fault == dynamics.Sound && numeric.Finite(sum)
}

// Relax takes one step of Newton's method on rates = f(time, known + τ rates), and reports whether it could. The
// springs and the elastic rows are solved for, and all else is taken at the rates given.
func (s *State) Relax(time, tau float64, known, rates []float64) bool {
	m, n := s.Model, len(s.Motion.Q)
	floats.AddScaledTo(s.Y[n:], known[n:], tau, rates[n:])
	floats.AddScaledTo(s.Motion.Q, known[:n], tau, s.Motion.V)
	s.Time = time
	s.Motion.Invalidate()
	for k, id := range m.Set.Integrated {
		s.Rows.SetGap(id, known[m.GapsAt+k]+tau*s.Rows.At(id).Rate)
	}
	s.Dynamics.Relax(tau, rates[n:2*n])
	sound := s.Derive(rates)
	floats.AddScaledTo(rates[:n], known[n:2*n], tau, rates[n:2*n])
	for k, id := range m.Set.Integrated {
		rates[m.GapsAt+k] += tau * s.Dynamics.Forces.Correction(id)
	}
	return sound
}

// PotentialEnergy returns that of gravity and of the parts.
func (s *State) PotentialEnergy() float64 {
	sum := -r3.Dot(s.Model.Tree.Gravity, s.Motion.MassMoment())
	sum += s.Dynamics.StoredEnergy()
	for _, force := range s.Model.Forces {
		if force.Potential != NoFunc {
			sum += s.Parts.Read(force.Potential)
		}
	}
	return sum
}

// Work returns what has been put in from outside so far.
func (s *State) Work() float64 { return s.Y[s.Model.WorkAt] }

// TotalHeat returns what all parts have dissipated so far.
func (s *State) TotalHeat() float64 {
	sum := 0.0
	for _, heat := range s.Y[s.Model.HeatAt:] {
		sum += heat
	}
	return sum
}

// EnergyBalance returns the sum that an exact run would keep at its StartingEnergy.
func (s *State) EnergyBalance() float64 {
	return s.Motion.KineticEnergy() + s.PotentialEnergy() + s.TotalHeat() - s.Work()
}

// RefreshSelectors sets every switch and stair from its value, where there is no step to hold them through.
func (s *State) RefreshSelectors() { s.refresh(s.Awake.Selectors) }

func (s *State) refresh(selectors []int32) {
	for range SelectorRounds {
		changed := false
		for _, k := range selectors {
			selector, chosen := &s.Model.Selectors[k], 0.0
			switch value := s.Parts.Read(selector.Value); {
			case selector.Stair && numeric.Finite(value):
				chosen = math.Floor(value)
			case !selector.Stair && (value > 0 || value == 0 && !selector.Strict):
				chosen = 1
			}
			changed = s.Select(k, chosen) || changed
		}
		if !changed {
			return
		}
	}
}

// Select sets a selector, and reports whether that changed it.
func (s *State) Select(selector int32, chosen float64) bool {
	if chosen == s.Selected[selector] {
		return false
	}
	s.Selected[selector] = chosen
	s.Motion.Invalidate()
	return true
}
