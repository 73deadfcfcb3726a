package assembly

import (
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/fault"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

// findPose closes the mechanism. A position that comes with a drive is held if it can be. If not it is let go, as long
// as something else then fixes it: a run must not start from an angle that nobody chose.
func findPose(s *system.State, starts *Starts) *fault.Error {
	blank := slices.Clone(s.Y)
	attempt := func(starts *Starts, without []int32) *assembler {
		s.Set(s.Time, blank)
		a := newAssembler(s, starts, without)
		a.search()
		a.whole = a.takeUpMisfit(without)
		return a
	}
	closes := func(a *assembler) bool { return a.whole.describeOpening() == nil }
	err := attempt(starts, nil).checkClosed()
	if err == nil {
		return nil
	}
	nearest, loose := slices.Clone(s.Y), starts.withoutDefaults()
	defer s.Motion.Invalidate()
	if loose != starts {
		a := attempt(loose, nil)
		if stillOpen := a.checkClosed(); stillOpen != nil {
			err, nearest = stillOpen, slices.Clone(s.Y)
		} else if a = attempt(a.holdDefaults(starts), nil); closes(a) && a.fixesDefaults(starts) {
			return nil
		} else {
			copy(s.Y, nearest)
			return err
		}
	}
	if drives := contradictingPositions(&s.Model.Set, func(without []int32) bool { return closes(attempt(loose, without)) }); len(drives) > 1 {
		nameDrives(err, &s.Model.Set, drives, "positions")
	}
	copy(s.Y, nearest)
	return err
}

// withoutDefaults returns the starts that were asked for, which are the same if none comes with a drive.
func (s *Starts) withoutDefaults() *Starts {
	if !slices.ContainsFunc(s.Coordinates, func(c CoordinateStart) bool { return c.Defaulted }) {
		return s
	}
	loose := s.clone()
	for c, start := range s.Coordinates {
		if start.Defaulted {
			loose.Coordinates[c] = CoordinateStart{Velocity: start.Velocity, rest: *start.Position}
		}
	}
	return loose
}

func (s *Starts) clone() *Starts {
	c := *s
	c.Coordinates = slices.Clone(s.Coordinates)
	return &c
}

// holdDefaults returns the assembler's starts, with as many of the given ones' defaults as its closed pose can be
// brought to hold. So a drive that has no part in the conflict keeps its default.
func (a *assembler) holdDefaults(given *Starts) *Starts {
	held, closed := a.starts.clone(), slices.Clone(a.state.Y)
	for c, start := range given.Coordinates {
		if !start.Defaulted {
			continue
		}
		node := a.tree.CoordinateNode[c]
		if a.q[node], a.weights[node] = *start.Position, 0; a.close() {
			held.Coordinates[c] = start
			copy(closed, a.state.Y)
		} else {
			a.weights[node] = a.tree.Metric[node]
			copy(a.state.Y, closed)
		}
	}
	return held
}

// fixesDefaults reports whether each coordinate that has been let go is fixed by the rows and the stops that touch.
// Hints do not count, as they only pick a branch.
func (a *assembler) fixesDefaults(given *Starts) bool {
	a.look()
	a.activate(false, slidingGap)
	for _, g := range a.active {
		g.miss = 0
	}
	for c, start := range given.Coordinates {
		if node := a.tree.CoordinateNode[c]; start.Defaulted && a.weights[node] > 0 {
			clear(a.shift)
			a.shift[node] = 1
			if a.solveStep(0, hardDamping); a.shift[node] > leastFreedom {
				return false
			}
		}
	}
	return true
}
