// Package periodic moves a state to the one that a period brings back. It shoots: the run's own stepping gives the miss
// after a period, events and all, and Newton's method cancels that in the few directions that do not die away by themselves.
package periodic

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pinion-mbd/pinion/engine/internal/fault"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

// search is one look for a periodic state.
type search struct {
	state               *system.State
	duration, tolerance float64
	// length is that of the state up to the work.
	length int
	// goal is the miss that is allowed, nudge that of a difference, and neutral the least slope that counts.
	goal, nudge, neutral float64

	// joints lists the nodes that can advance, and keyed the directions among those that the dynamics depend on.
	joints []int
	keyed  [][]float64
	drives []int32 // their rows
	// cycle is nil if the period is the duration.
	cycle *cycle

	scale, firstScale    []float64
	slopes               slopes
	periods, evaluations int
	done                 <-chan struct{}
}

// Find moves the state to the periodic one, at its own time, and returns what the run must warn of. The duration and the
// tolerance are those of that run. Closing done ends the search.
func Find(s *system.State, duration, tolerance float64, done <-chan struct{}) (warnings []string, err *fault.Error) {
	if s.Model.WorkAt == 0 {
		return nil, nil
	}
	f := newSearch(s.Clone(), duration, tolerance)
	f.done = done
	p, err := f.shoot()
	if err != nil {
		return nil, err
	}
	p = f.shootCycle(p)
	if p, err = f.converge(p); err != nil {
		return nil, err
	}
	if err := f.checkRepeats(p); err != nil {
		return nil, err
	}
	if growth, motion := f.growth(p); growth > 0 {
		warnings = append(warnings, f.unstable(growth, motion))
	}
	if f.cycle != nil {
		var warning string
		if p, warning = f.fitDuration(p); warning != "" {
			warnings = append(warnings, warning)
		}
	}
	if f.interrupted() { // the checks above have then been cut short
		return nil, interruption()
	}
	p.start.restore(s)
	return warnings, nil
}

func newSearch(s *system.State, duration, tolerance float64) *search {
	errors, loosest := float64(periodErrors), loosestTolerance
	if s.Model.Tree.HasPlay {
		errors, loosest = playErrors, loosestPlayTolerance
	}
	f := &search{state: s, duration: duration, tolerance: min(tolerance, loosest), length: s.Model.WorkAt}
	f.goal = min(max(errors*f.tolerance, finestGoal), coarsestGoal)
	f.nudge, f.neutral = min(nudgeRoots*math.Sqrt(f.tolerance), largestNudge), max(neutral, 2*f.goal)
	for i, node := range s.Model.Tree.Nodes {
		if !node.Play && !node.InBall {
			f.joints = append(f.joints, i)
		}
	}
	for _, id := range s.Model.Set.Working {
		if s.Model.Set.Rows[id].Drives {
			f.drives = append(f.drives, id)
		}
	}
	return f
}

func (f *search) spent() bool { return f.periods >= mostPeriods || f.overworked(0) || f.interrupted() }

func (f *search) interrupted() bool {
	select {
	case <-f.done:
		return true
	default:
		return false
	}
}

// overworked reports whether so many more evaluations would be too many.
func (f *search) overworked(more int) bool {
	return f.evaluations+more > mostWork/max(f.length, smallState)
}

// converge returns the shot that comes back to its start.
func (f *search) converge(p *shot) (*shot, *fault.Error) {
	p, err := f.settle(p, 0)
	for setbacks := 0; err == nil; {
		if f.outgrown(p) {
			f.rescale(p)
		}
		miss, stale := f.missOf(p), len(f.slopes.directions) > 0
		if step, _ := f.slopes.solve(f.scaled(p.miss), f.neutral); miss <= f.goal && floats.Norm(step, 2) <= errorGoals*f.goal {
			return p, nil
		}
		step, left := f.newtonStep(p)
		next := f.descend(p, step, left, stale)
		switch {
		case next != nil && !f.spent():
			if p = next; f.missOf(p) > max(goodStep*miss, f.goal) {
				f.rescale(p)
			}
		case miss <= noiseGoals*f.goal && floats.Norm(step, 2) <= coarsestGoal && floats.Norm(left, 2) < goodStep*miss+f.goal:
			return p, nil
		case stale && !f.spent():
			f.rescale(p)
		default:
			if err := f.checkRepeats(p); err != nil {
				return nil, err
			}
			hopeless := floats.Norm(left, 2) > goodStep*miss && len(f.slopes.directions) < mostDirections && !f.spent()
			if setbacks++; setbacks > mostSetbacks || f.spent() {
				if hopeless {
					return nil, f.endless(p, left)
				}
				return nil, f.unsettled(p)
			}
			if p, err = f.settle(p, settlingPeriods<<(setbacks-1)); err == nil && f.cycle == nil {
				f.keyed = nil // the motion may have reached what it had not, or have begun to go round
				f.splitChange(p)
				p = f.shootCycle(p)
				f.rescale(p)
			}
		}
	}
	return nil, err
}

// settle lets the motion run on for so many periods, and then for as long as that lessens the miss quickly.
func (f *search) settle(p *shot, periods int) (*shot, *fault.Error) {
	f.rescale(p)
	for before := math.Inf(1); !f.spent(); periods-- {
		miss := f.missOf(p)
		if miss <= f.goal || periods <= 0 && miss > quickDecay*before {
			break
		}
		next, err := f.shootFrom(p, p.miss)
		if err != nil {
			if odd := f.checkRepeats(p); odd != nil {
				return nil, odd
			}
			return nil, err
		}
		f.rescale(next)
		p, before = next, f.missOf(p)
	}
	return p, nil
}

// descend returns the shot after as much of a step as lessens the miss, or nil. What the step leaves of the miss dies away
// by itself, so that is added as a plain period would add it.
func (f *search) descend(p *shot, step, left []float64, stale bool) *shot {
	miss := f.missOf(p)
	x := floats.AddTo(make([]float64, f.length), step, f.slopes.beyond(left))
	share, change := min(1, longestStride/numeric.Largest(x)), f.unscaled(1, x)
	for i, node := range f.state.Model.Tree.Nodes {
		if node.Turns() {
			share = min(share, longestTurn/math.Abs(change[i]))
		}
	}
	for range halvings {
		// A share of a step promises as large a share of the miss.
		if next, err := f.shootFrom(p, f.unscaled(share, x)); err == nil && f.missOf(next) < (1-goodStep*share)*miss {
			return next
		}
		if share /= 2; stale || f.spent() {
			break
		}
	}
	return nil
}

// growth returns by how much a disturbance of a periodic shot grows in a period, and its motion, or 0 if none does.
func (f *search) growth(p *shot) (float64, []float64) {
	if p.start.restore(f.state); len(f.state.Motion.Q) == f.state.Active.TwoSided && len(f.state.Model.Variables) == 0 {
		return 0, nil
	}
	// A search that took several periods has seen every disturbance that the start held die away, or knows its slopes.
	if growth, _ := f.slopes.growth(); growth == 0 && f.length > smallState && f.periods > 2 {
		return 0, nil
	}
	f.rescale(p)
	f.periods = 0
	f.disturb(p)
	return f.slopes.growth()
}
