package periodic

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/fault"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
	"github.com/pinion-mbd/pinion/engine/internal/stepping"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

// instant is a saved state.
type instant struct {
	time     float64
	y        []float64
	discrete system.Discrete
}

func save(s *system.State) *instant {
	at := &instant{time: s.Time, y: slices.Clone(s.Y)}
	s.Save(&at.discrete)
	return at
}

func (at *instant) restore(s *system.State) {
	s.Restore(&at.discrete)
	s.Set(at.time, at.y)
}

// shot is the run of one period. Its vectors are laid out as the state's, up to the work.
type shot struct {
	start, end *instant
	// closed holds the modes with which it started.
	closed []constraint.Mode
	// miss is the end less the start, but for the advance.
	miss, advance []float64
	// low and high bound each component, and samples are states from within steps.
	low, high []float64
	samples   []*instant
}

func (p *shot) period() float64 { return p.end.time - p.start.time }

// shoot runs a period from the present state.
func (f *search) shoot() (*shot, *fault.Error) {
	p, err := f.run()
	if err == nil {
		f.splitChange(p)
	}
	return p, err
}

// run is shoot without the miss and the advance.
func (f *search) run() (*shot, *fault.Error) {
	s := f.state
	f.periods++
	s.Motion.RebaseBalls(-1)
	p := &shot{start: save(s), low: slices.Clone(s.Y[:f.length]), high: slices.Clone(s.Y[:f.length])}
	r, _, err := stepping.Start(s, f.duration, f.tolerance)
	if err != nil {
		return nil, stopped(err)
	}
	p.closed = slices.Clone(s.Active.Modes)
	if f.cycle != nil {
		r.Prolong(longestCycle * f.duration)
	}
	arrived := f.cycle == nil
	for stride := 1; r.Step(); {
		from, to := r.Span()
		if r.Show(from + oddShare*(to-from)); r.Steps%stride == 0 && to > from {
			if p.samples = append(p.samples, save(s)); len(p.samples) == 2*fewestSamples {
				p.samples, stride = spaced(p.samples, fewestSamples), 2*stride
			}
		}
		r.Show(to)
		if f.cycle != nil {
			arrived = f.cycle.arrives(r, p.start)
		}
		for i, y := range s.Y[:f.length] {
			p.low[i], p.high[i] = min(p.low[i], y), max(p.high[i], y)
		}
		if f.cycle != nil && arrived || f.periods > 1 && f.overworked(r.Evaluations) || f.interrupted() {
			break
		}
	}
	switch f.evaluations += r.Evaluations; {
	case r.Err != nil:
		return nil, stopped(r.Err)
	case f.interrupted():
		return nil, interruption()
	case f.periods > 1 && f.overworked(0):
		return nil, tooCostly()
	case !arrived:
		return nil, f.stalls(f.cycle.node)
	}
	s.Motion.RebaseBalls(-1)
	p.end = save(s)
	return p, nil
}

// passJump puts into a shot's miss the impact of a drive whose speed jumps as the period ends.
func (f *search) passJump(p *shot) {
	s, n := f.state, len(f.state.Motion.Q)
	drifts := func(at *instant) (all []float64) {
		at.restore(s)
		for _, id := range s.Model.Set.Working {
			all = append(all, s.Rows.At(id).Drift)
		}
		return all
	}
	if len(s.Model.Selectors) > 0 && !floats.EqualApprox(drifts(p.start), drifts(p.end), f.tolerance) && f.place(p, p.miss) {
		floats.SubTo(p.miss[n:2*n], s.Motion.V, p.start.y[n:2*n])
	}
}

// spaced returns so many of a list, evenly spread.
func spaced(all []*instant, count int) []*instant {
	count = min(count, len(all))
	some := make([]*instant, count)
	for k := range some {
		some[k] = all[(2*k+1)*len(all)/(2*count)]
	}
	return some
}

// between returns the change from one instant to another, whose balls are rebased. A ball's is a rotation vector.
func (f *search) between(from, to *instant) []float64 {
	s := f.state
	to.restore(s)
	reached := slices.Clone(s.Motion.Bases)
	from.restore(s)
	change := floats.SubTo(make([]float64, f.length), to.y[:f.length], from.y[:f.length])
	for ball, first := range s.Model.Tree.Balls {
		back := s.Motion.Bases[ball].Transposed()
		spatial.Put(change[first:], spatial.RotationVector(back.Times(reached[ball])))
	}
	for i := s.Model.HeadingsAt; i < s.Model.GapsAt; i++ {
		change[i] = math.Remainder(change[i], 2*math.Pi)
	}
	return change
}

// shootFrom runs a period from a shot's start, changed and brought back on to the rows.
func (f *search) shootFrom(p *shot, change []float64) (*shot, *fault.Error) {
	if !f.place(p, change) {
		f.periods++
		return nil, f.unsettled(p)
	}
	return f.shoot()
}

// place changes a shot's start, and reports whether the rows could be closed there. A contact stays closed if it was
// so at both ends of the shot.
func (f *search) place(p *shot, change []float64) bool {
	s, m, set, n := f.state, f.state.Model, &f.state.Model.Set, len(f.state.Motion.Q)
	p.end.restore(s)
	ending := slices.Clone(s.Active.Modes)
	p.start.restore(s)
	s.WakeAll()
	// The integrated gaps follow the positions. If they were free, a search could change a gear's backlash.
	half := floats.ScaleTo(make([]float64, n), 0.5, change[:n])
	s.Motion.Displace(half)
	s.Rows.CarryGaps(change[:n])
	s.Motion.Displace(half)
	floats.Add(s.Y[n:m.GapsAt], change[n:m.GapsAt])
	floats.Add(s.Y[m.VariablesAt:f.length], change[m.VariablesAt:])
	clear(s.Y[f.length:])
	clear(s.Active.Modes)
	s.Assembling = true
	defer func() { s.Assembling = false }()
	s.RefreshSelectors()
	stops := slices.DeleteFunc(set.OfKind(constraint.OneSided), func(id int32) bool { return set.Rows[id].Elastic() })
	for _, id := range stops {
		if ending[id].Phase == constraint.Active && p.closed[id].Phase == constraint.Active {
			s.Active.Modes[id].Phase = constraint.Active
		}
	}
	velocities := slices.Clone(s.Motion.V)
	for overlaps := true; overlaps; {
		s.Rank.Choose(constraint.Dependent)
		if !s.Rank.Project(0, s.Motion.Speed()+1/f.duration).Converged {
			return false
		}
		s.RefreshSelectors()
		overlaps = false
		for _, id := range stops {
			if mode := &s.Active.Modes[id]; mode.Phase == constraint.Open && s.Rows.At(id).Error < -f.tolerance*set.Rows[id].Scale {
				mode.Phase, overlaps = constraint.Active, true
			}
		}
	}
	// A drive's speed may jump as the period begins, and only an impulse passes that on rightly.
	copy(s.Motion.V, velocities)
	s.Motion.Invalidate()
	floats.Add(s.Motion.V, s.Dynamics.Impulses.Jumps())
	s.Motion.Invalidate()
	s.Motion.RebaseBalls(-1)
	clear(s.Active.Modes)
	s.Rank.ChooseActive()
	s.RefreshSelectors()
	return true
}
