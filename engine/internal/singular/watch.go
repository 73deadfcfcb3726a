// Package singular takes a motion through singular poses, where a loop's branches cross.
//
// A row's pivot falls as the square of the time to such a pose. Near one, accelerations are smooth along the
// branch being followed but unbounded just beside it, where an integrator's stages lie. So once a pivot is
// low the steps turn careful: they project every stage onto the rows, and keep their stages clear of the pose.
// If an event falls right on the pose, the weak row is dropped until the pose is behind: the rank is deficient.
package singular

import (
	"math"
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/journal"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

// Watch follows the pivots of a run.
type Watch struct {
	// Careful asks for every stage to be projected.
	Careful bool
	// TooNear says that a stage of the present attempt found a low pivot while not careful.
	TooNear bool
	// Weakened says that the pivot of an active row fell steeply in it. A step must not cross a pose where
	// closed or stuck rows lose rank, as when two supports of a body meet.
	Weakened bool

	state   *system.State
	scales  *system.Scales
	journal *journal.Journal
	memory  Memory

	from, size float64 // of the present attempt
	// cornered says that it could not be aimed clear of the pose.
	cornered bool
	// By independent two-sided row: the pivot at the step's start, and over the present attempt.
	start, low, high, lowTimes []float64
	activeStart                []float64 // by independent active row
	// late holds the pivots at lateTime, shortly before the end of the last attempt. It is empty after a restart.
	late     []float64
	lateTime float64

	loopNodes []int32            // those of the loops' own joints
	parts     map[int32][]string // by row: the parts that it has been found singular with
}

// Memory is what a watch carries from one step to the next.
type Memory struct {
	rows  []int32 // those that peaks is for
	peaks []float64
	// fullRank is how many two-sided rows were independent before some were dropped at a pose, or else 0.
	fullRank int
	lastPose float64
}

func (m Memory) clone() Memory {
	m.rows, m.peaks = slices.Clone(m.rows), slices.Clone(m.peaks)
	return m
}

// NewWatch returns the watch of a state.
func NewWatch(s *system.State, scales *system.Scales, j *journal.Journal) *Watch {
	w, t := &Watch{state: s, scales: scales, journal: j, parts: map[int32][]string{}}, s.Model.Tree
	inLoop := map[int]bool{}
	for _, l := range t.Loops {
		for _, joint := range l.Joints {
			inLoop[joint] = true
		}
	}
	for i, node := range t.Nodes {
		if node.Turns() && inLoop[t.Links[node.Link].Joint] {
			w.loopNodes = append(w.loopNodes, int32(i))
		}
	}
	return w
}

// Memory returns a copy of it.
func (w *Watch) Memory() Memory { return w.memory.clone() }

// Recall brings it back. Restart must follow before the next step.
func (w *Watch) Recall(m Memory) { w.memory = m.clone() }

// Restart notes the pivots of the solved state, from which a step starts afresh. If the independent rows have
// changed, their peaks are taken from how independent they are now.
func (w *Watch) Restart() {
	s, m := w.state, &w.memory
	w.Advance()
	w.late = w.late[:0]
	if slices.Equal(m.rows, s.Active.IndependentTwoSided()) {
		return
	}
	m.rows, m.peaks = append(m.rows[:0], s.Active.IndependentTwoSided()...), m.peaks[:0]
	s.Rank.Factor()
	for k := range m.rows {
		m.peaks = append(m.peaks, w.start[k]*max(1, usualIndependence/max(s.Rank.Independence(k), constraint.Dependent)))
	}
}

// Advance makes the pivots of the solved state those at the start of the next step.
func (w *Watch) Advance() {
	pivots, twoSided := w.state.Dynamics.Pivots(), w.state.Active.TwoSided
	w.start, w.activeStart = append(w.start[:0], pivots[:twoSided]...), append(w.activeStart[:0], pivots[twoSided:]...)
}

// Plan updates the pivots' peaks and decides whether a step from the given time starts careful. If a low and
// falling pivot is due to reach 0 within about the given size, it returns a size that is aimed at that, and true.
func (w *Watch) Plan(from, size float64) (float64, bool) {
	w.from, w.Careful = from, false
	pose := math.Inf(1)
	for k, pivot := range w.start {
		peak := max(w.memory.peaks[k], pivot)
		w.memory.peaks[k], w.Careful = peak, w.Careful || pivot < lowPivot*peak
		if pivot < fallingPivot*peak && len(w.late) > 0 && pivot < w.late[k] {
			pose = min(pose, from+(from-w.lateTime)/(math.Sqrt(w.late[k]/pivot)-1))
		}
	}
	if pose < from+aimingRange*size {
		return w.AimAcross(pose, size), true
	}
	return size, false
}

// AimAcross turns careful, and returns a size, near the given one, for a step that either stops well short of a
// singular pose at the given time, or has that time in its gap.
func (w *Watch) AimAcross(pose, size float64) float64 {
	w.Careful = true
	switch ahead := pose - w.from; {
	case ahead > (1+gapInStages/2)*size:
		return size
	case ahead > stopShortFrom*size:
		return ahead - stopShortBy*gapInStages*size
	default:
		return ahead / gapInStages
	}
}

// BeginAttempt forgets the stages of the last attempt. A cornered one could not be aimed clear of the pose.
func (w *Watch) BeginAttempt(size float64, cornered bool) {
	w.size, w.cornered, w.TooNear, w.Weakened = size, cornered, false, false
	w.low, w.high, w.lowTimes = append(w.low[:0], w.start...), append(w.high[:0], w.start...), w.lowTimes[:0]
	for range w.start {
		w.lowTimes = append(w.lowTimes, w.from)
	}
}

// RecordStage notes the pivots of the solved state.
func (w *Watch) RecordStage() {
	all, time := w.state.Dynamics.Pivots(), w.state.Time
	pivots := all[:len(w.low)]
	if fraction := (time - w.from) / w.size; fraction > lateFrom && fraction < lateTo {
		w.late, w.lateTime = append(w.late[:0], pivots...), time
	}
	for k, pivot := range all[len(pivots):] {
		w.Weakened = w.Weakened || pivot < steepFall*w.activeStart[k]
	}
	for k, pivot := range pivots {
		if pivot < w.low[k] {
			w.low[k], w.lowTimes[k] = pivot, time
			w.TooNear = w.TooNear || !w.Careful && pivot < lowPivot*w.memory.peaks[k]
		} else if pivot > w.high[k] {
			w.high[k] = pivot
		}
	}
}

// deepestDip returns the least ratio of a pivot's low to its high in the present attempt, and when that was.
func (w *Watch) deepestDip() (ratio, time float64) {
	ratio = 1
	for k, low := range w.low {
		if low < ratio*w.high[k] {
			ratio, time = low/w.high[k], w.lowTimes[k]
		}
	}
	return ratio, time
}

// Grazed reports whether a stage of the present attempt, after its start, lay very near a pose, and when.
func (w *Watch) Grazed() (pose float64, grazed bool) {
	dip, pose := w.deepestDip()
	return pose, dip < grazingDip && pose > w.from
}

// least returns the least of some pivots as a fraction of its peak.
func (w *Watch) least(pivots []float64) float64 {
	least := 1.0
	for k, pivot := range pivots {
		least = min(least, max(pivot, 0)/w.memory.peaks[k])
	}
	return least
}

// Attainable returns the run's tolerance, or near a singular pose the least that rounding allows: it is
// magnified in the accelerations by the cube of the distance.
func (w *Watch) Attainable() float64 {
	if !w.Careful {
		return w.scales.Tolerance
	}
	least := w.least(w.low)
	if !w.cornered {
		least = max(least, wellAimedDip*w.least(w.start))
	}
	return max(w.scales.Tolerance, min(w.state.Motion.Rounding()/roundingOverError/(least*math.Sqrt(least)), loosestTolerance))
}

// AtDeadPoint reports whether the steps stand right at a pose that they have found no way to pass.
func (w *Watch) AtDeadPoint() bool {
	return w.Careful && !w.Deficient() && w.least(w.start) < Unresolved
}
