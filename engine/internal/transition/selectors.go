package transition

import (
	"math"

	"github.com/pinion-mbd/pinion/engine/internal/journal"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

// throwSelectors changes the switches and stairs whose guards fell, and then those that depend on them.
// It reports whether there were any.
func (r *Resolver) throwSelectors() bool {
	s := r.state
	for round := range system.SelectorRounds {
		changed := false
		for k, index := range s.Awake.Selectors {
			if selector := &s.Model.Selectors[index]; s.Select(index, r.nextChoice(k, round == 0)) {
				if changed = true; selector.Announced {
					r.journal.Report(s.Time, journal.Switched, selector.Part)
				}
			}
		}
		if !changed {
			return round > 0
		}
	}
	return true
}

// nextChoice returns the k-th awake selector's value after an event at which its lower or upper guard may have fallen.
// Within rounding of its threshold, a fallen guard decides; failing that, a switch reads as at the threshold.
func (r *Resolver) nextChoice(k int, first bool) float64 {
	s := r.state
	selector, chosen := &s.Model.Selectors[s.Awake.Selectors[k]], s.Selected[s.Awake.Selectors[k]]
	value := s.Parts.Read(selector.Value)
	fell, rose := r.triggers.Selector(k)
	slack := 2 * system.SelectorSlack(chosen, 0)
	if selector.Stair {
		switch {
		case value < chosen-slack || value > chosen+1+slack:
			return math.Floor(value)
		case first && fell && value < chosen+stairReach:
			return chosen - 1
		case first && rose && value > chosen+1-stairReach:
			return chosen + 1
		}
		return chosen
	}
	switch {
	case value > slack:
		return 1
	case value < -slack:
		return 0
	case math.IsNaN(value):
		return chosen
	case fell || !rose && selector.Strict:
		return 0
	}
	return 1
}
