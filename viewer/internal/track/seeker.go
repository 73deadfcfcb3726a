package track

import (
	"sort"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/viewer/internal/rig"
)

// Seeker gives the frames of records, with a solver of its own. Its zero value is ready.
type Seeker struct {
	rig *rig.Rig
	sim *engine.Simulation
	// base is the checkpoint that the solver has run on from, and stepped tells that it is still running.
	base    *engine.Checkpoint
	stepped bool

	hand *engine.Hand
	hold int
}

// Pull is a point of a body being drawn towards a place by hand.
type Pull struct {
	// Hold tells one taking-in-hand from the next. Pulls of one hold go on from each other.
	Hold    int
	At      engine.Anchor
	Towards r3.Vec
}

// Frame returns the frame at a time, or the nearest that the record has.
func (s *Seeker) Frame(r *Record, time float64) *rig.Frame {
	if r.swing != nil {
		return r.swing.frame(r.Rig, time)
	}
	state := s.seek(r, time)
	if state == nil {
		return r.Poses[0]
	}
	f := r.Rig.Capture(state, r.Magnification)
	stopping := r.Err != nil && time >= (1-1e-4)*r.Reached // the loads of a jam grow without bound
	for _, bearing := range r.Rig.Bearings {
		doubt := s.sim.Doubts(r.Rig.Joints[bearing.Joint].Name)
		f.Doubtful = append(f.Doubtful, doubt&(engine.Indeterminate|engine.NearSingular) != 0 || stopping)
	}
	f.Values = make([]float64, 0, len(r.Plots))
	for _, plot := range r.Plots {
		for _, curve := range plot.Curves {
			f.Values = append(f.Values, curve.Read(state))
		}
	}
	return f
}

// Pulled returns the pose that a pull leads to, starting from the run at a time.
func (s *Seeker) Pulled(r *Record, time float64, pull Pull) *rig.Frame {
	if s.hand == nil || s.hold != pull.Hold || s.rig != r.Rig {
		state := s.seek(r, time)
		if state == nil {
			return r.Poses[0]
		}
		s.hand, s.hold = s.sim.Hand(time), pull.Hold
	}
	f := r.Rig.Pose(s.hand.Drag(pull.At, pull.Towards))
	f.Time = time
	return f
}

// seek returns nil for a record with no motion.
func (s *Seeker) seek(r *Record, time float64) *engine.State {
	if len(r.Times) == 0 {
		return nil
	}
	if s.rig != r.Rig {
		sim, err := start(r.Scene)
		if err != nil { // the survey has started the same model
			return nil
		}
		*s = Seeker{rig: r.Rig, sim: sim}
	}
	time = min(max(time, 0), r.Reached)
	// Going on from the last checkpoint, even while playing, keeps a chaotic motion the same as its plots.
	after := sort.Search(len(r.checkpoints), func(i int) bool { return r.checkpoints[i].Time() > time || r.checkpoints[i].Time() == r.Reached })
	if from, _ := s.sim.Span(); !s.stepped || time < from || s.base != r.checkpoints[max(after-1, 0)] {
		s.base = r.checkpoints[max(after-1, 0)]
		s.sim.Rewind(s.base)
		s.stepped = s.sim.Step()
	}
	for _, to := s.sim.Span(); s.stepped && to <= time && to < r.Reached; _, to = s.sim.Span() {
		s.stepped = s.sim.Step()
		breathe()
	}
	from, to := s.sim.Span()
	return s.sim.At(min(max(time, from), to))
}
