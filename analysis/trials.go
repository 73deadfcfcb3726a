package analysis

import (
	"errors"
	"fmt"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/pinion-mbd/pinion/internal/base/units"
)

const (
	// mostTrials and mostProbes are far beyond any machine's, and bound the work.
	mostTrials, mostProbes = 50, 200
	// faintTrial is the change in the readings, against their size, that an instrument's few percent would spoil.
	faintTrial = 0.1
	// poorFit is the share of the trials' effect that may be at odds with a linear machine without a warning.
	poorFit = 0.1
)

// Trials holds the runs of a built machine. A reading or a weight is a complex number, of its size and its angle.
// All count their angles the same way. Each list of readings has one for every probe, in one unit.
type Trials struct {
	// Found is the readings with no trial weight. RunOut, which may be nil, is the part of them that is no vibration.
	Found, RunOut []complex128
	// Runs are in the order in which they were made.
	Runs []TrialRun
	// Planes names those to correct in. Nil stands for all that were tried.
	Planes []string
}

// TrialRun is a run with one more weight.
type TrialRun struct {
	Plane  string
	Weight complex128
	// LeftOn tells that the weight stayed on for all later runs.
	LeftOn   bool
	Readings []complex128
}

// TrialBalance is the correction that trial runs call for.
type TrialBalance struct {
	Planes []TrialPlane
	// Before is the readings as found, and After those to expect, both without the run-out.
	Before, After []complex128
	Warnings      []string
}

// TrialPlane is the correction in one plane, at the radius of its trial weights.
type TrialPlane struct {
	Name string
	// Weight is the correction with all trial weights off. LeftOn is the sum of those that were left on in this plane.
	Weight, LeftOn complex128
	// Influence is what a unit weight at angle 0 adds to each reading.
	Influence []complex128
}

// TrialError is a fault of the trial at the index Run.
type TrialError struct {
	Run     int
	Message string
}

func (e *TrialError) Error() string { return e.Message }

// BalanceTrials finds the weights that make the sum of the squares of a machine's readings least. A plane that was
// tried more than once gets the influence that fits its trials best.
func BalanceTrials(trials Trials) (*TrialBalance, error) {
	if err := trials.validate(); err != nil {
		return nil, err
	}
	result := &TrialBalance{Before: slices.Clone(trials.Found)}
	if trials.RunOut != nil {
		cmplxs.Sub(result.Before, trials.RunOut)
	}
	if err := result.learn(trials); err != nil {
		return nil, err
	}
	var names []string
	var h influence
	var used []*TrialPlane
	for i, plane := range result.Planes {
		if names = append(names, plane.Name); trials.Planes == nil || slices.Contains(trials.Planes, plane.Name) {
			h, used = append(h, plane.Influence), append(used, &result.Planes[i])
		}
	}
	if i := slices.IndexFunc(trials.Planes, func(name string) bool { return !slices.Contains(names, name) }); i >= 0 {
		return nil, fmt.Errorf("no trial was in a plane %q; choose from: %s", trials.Planes[i], shortList(names))
	}
	if len(h) == 0 || len(h) > len(trials.Found) {
		return nil, fmt.Errorf("%d planes cannot be settled by the readings of %d; add probes, or readings at another speed, or choose fewer planes", len(h), len(trials.Found))
	}
	weights, after, unique := h.correct(result.Before)
	if !unique {
		plane, twin, _ := h.mostAlike(func(int) bool { return true })
		return nil, &TrialError{trials.firstIn(used[plane].Name), fmt.Sprintf(
			"the probes cannot tell plane %s from the others, above all %s; leave it out, or add a probe that can", used[plane].Name, used[twin].Name)}
	}
	for i, plane := range used {
		plane.Weight = weights[i]
	}
	result.After = after
	if plane, twin, found := h.opposed(weights); found {
		_, without, _ := slices.Delete(slices.Clone(h), plane, plane+1).correct(result.Before)
		share := func(left []complex128) string {
			return units.Number(100*cmplxs.Norm(left, 2)/cmplxs.Norm(result.Before, 2), 3)
		}
		result.Warnings = append(result.Warnings, fmt.Sprintf("planes %s and %s act nearly alike, so their weights are large and opposed, and a small "+
			"error in a reading changes them much; without plane %[2]s, %[3]s%% of the vibration is left", used[twin].Name, used[plane].Name, share(without)))
	}
	return result, nil
}

func (t Trials) firstIn(plane string) int {
	return slices.IndexFunc(t.Runs, func(run TrialRun) bool { return run.Plane == plane })
}

func (t Trials) validate() error {
	// Within these sizes no product or square leaves the range of a float.
	usable := func(z complex128) bool { return z == 0 || cmplx.Abs(z) > 1e-50 && cmplx.Abs(z) < 1e50 }
	whole := func(readings []complex128) bool {
		return len(readings) == len(t.Found) && !slices.ContainsFunc(readings, func(z complex128) bool { return !usable(z) })
	}
	switch {
	case len(t.Runs) == 0:
		return errors.New("there is no trial run; add one with a known weight in each plane")
	case len(t.Runs) > mostTrials || len(t.Found) > mostProbes:
		return fmt.Errorf("there are more than the limit of %d trials or %d probes; give fewer", mostTrials, mostProbes)
	case len(t.Found) == 0 || !whole(t.Found) || t.RunOut != nil && !whole(t.RunOut):
		return errors.New("the readings as found, or the run-out, are missing or out of range; give one for each probe")
	}
	for i, run := range t.Runs {
		if !whole(run.Readings) {
			return &TrialError{i, "a reading of this trial is missing or out of range; give one for each probe"}
		}
		if run.Weight == 0 || !usable(run.Weight) {
			return &TrialError{i, "the trial weight is 0 or out of range; give the mass that was added"}
		}
	}
	return nil
}

// learn lists the planes, with their influence. For each probe, the changes from the readings as found are the weights
// that were on in each run times that probe's row of H.
func (b *TrialBalance) learn(trials Trials) error {
	var carried influence // by plane and run
	previous := trials.Found
	for i, run := range trials.Runs {
		if trials.firstIn(run.Plane) == i {
			b.Planes, carried = append(b.Planes, TrialPlane{Name: run.Plane}), append(carried, make([]complex128, len(trials.Runs)))
		}
		for j := range b.Planes {
			plane := &b.Planes[j]
			if carried[j][i] = plane.LeftOn; plane.Name == run.Plane {
				if carried[j][i] += run.Weight; run.LeftOn {
					plane.LeftOn += run.Weight
				}
			}
		}
		switch change := cmplxs.Distance(run.Readings, previous, 2); {
		case change <= dependent*cmplxs.Norm(previous, 2):
			return &TrialError{i, "this trial weight changed no reading; try a heavier one"}
		case change < faintTrial*cmplxs.Norm(b.Before, 2):
			b.Warnings = append(b.Warnings, fmt.Sprintf("trial %d, in plane %s, changed the readings by only %s%%, so their errors weigh heavily; try a heavier weight",
				i+1, run.Plane, units.Number(100*change/cmplxs.Norm(b.Before, 2), 2)))
		}
		if run.LeftOn {
			previous = run.Readings
		}
	}
	var changes, misses []complex128
	for probe, found := range trials.Found {
		for _, run := range trials.Runs {
			changes = append(changes, run.Readings[probe]-found)
		}
		row, missed, unique := carried.correct(changes[probe*len(trials.Runs):])
		if !unique {
			return errors.New("the trial weights differ too much in size to be told apart; give all in one unit")
		}
		for j := range b.Planes {
			b.Planes[j].Influence = append(b.Planes[j].Influence, -row[j])
		}
		misses = append(misses, missed...)
	}
	if share := cmplxs.Norm(misses, 2) / cmplxs.Norm(changes, 2); share > poorFit {
		b.Warnings = append(b.Warnings, fmt.Sprintf("trials in the same plane disagree by %s%%; check that phases and weights count their angles "+
			"the same way, and that nothing is loose", units.Number(100*share, 2)))
	}
	return nil
}
