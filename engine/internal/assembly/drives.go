package assembly

import (
	"fmt"
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/fault"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

func drivesAmong(set *constraint.Set, rows []int32) []int32 {
	drives := slices.DeleteFunc(slices.Clone(rows), func(id int32) bool { return !set.Rows[id].Drives })
	slices.Sort(drives)
	return drives
}

func except(rows, without []int32) []int32 {
	return slices.DeleteFunc(slices.Clone(rows), func(id int32) bool { return slices.Contains(without, id) })
}

// leastConflict returns drives that cannot all be satisfied, though they can be without any one of them. It returns
// none if the fault lies elsewhere.
func leastConflict(drives []int32, satisfiable func(without []int32) bool) []int32 {
	if len(drives) < 2 || len(drives) > mostSuspects || !satisfiable(drives) {
		return nil
	}
	var innocent []int32
	for _, id := range drives {
		if !satisfiable(append(innocent, id)) {
			innocent = append(innocent, id)
		}
	}
	return except(drives, innocent)
}

func contradictingPositions(set *constraint.Set, closes func(without []int32) bool) []int32 {
	return leastConflict(drivesAmong(set, positionalRows(set)), closes)
}

// contradictingVelocities leaves the start velocities out of account.
func contradictingVelocities(s *system.State) []int32 {
	set, velocities := &s.Model.Set, slices.Clone(s.Motion.V)
	defer func() {
		copy(s.Motion.V, velocities)
		s.Motion.Invalidate()
	}()
	satisfiable := func(without []int32) bool {
		clear(s.Motion.V)
		return len(matchRates(s, except(set.TwoSided, without), set.Tree.Metric)) == 0
	}
	if satisfiable(nil) {
		return nil
	}
	return leastConflict(drivesAmong(set, set.TwoSided), satisfiable)
}

// nameDrives makes an error that of drives which contradict each other in what they ask for.
func nameDrives(err *fault.Error, set *constraint.Set, drives []int32, asked string) {
	err.Parts = nil
	for _, id := range drives {
		err.Parts = append(err.Parts, set.Part(id))
	}
	err.Parts = fault.Distinct(err.Parts)
	err.Message = fmt.Sprintf("the drives %s ask for %s that contradict each other at the start; remove one, or make them agree",
		fault.Listed(err.Parts), asked)
}
