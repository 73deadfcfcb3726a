package analysis

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/scenes"
)

// Where weights change the motion, they are found as on a real machine: trial weights give influence coefficients,
// and those a correction. A weight's own mass changes the response, so this is repeated about the corrected machine.
// The parts u and v of a weight each have a trial, since a linkage or an uneven mount does not answer them alike.

const (
	// mostTrialRounds bounds the sets of trial runs, and mostCorrections the runs that follow each.
	mostTrialRounds, mostCorrections = 8, 8
	// balanced is the share of the first reading at which nothing worth a run is left.
	balanced = 1e-5
	// leastGain is the share of a reading that a correction must promise to remove. The weights are then within
	// about its root of the best.
	leastGain = 1e-6
	// worthwhile is the share of the first reading that weights must remove to be offered.
	worthwhile = 1e-3
	// trialShare is a trial weight over its body's mass. One that changes the reading by less than clearEffect is
	// made trialGrowth times heavier, and one that cannot change it by noEffect does nothing.
	trialShare, trialGrowth = 1e-3, 30
	clearEffect, noEffect   = 1e-4, 1e-6
	// stepDamping keeps the errors of trial runs from becoming large opposed weights in planes that are alike.
	stepDamping = 1e-4
)

// response finds weights by running machines with them.
type response struct {
	machines []*machine
	seats    []seat
	options  BalanceOptions
	runs     int
	// settled tells that the search ended at the best weights, and not at its limit. h is its last influence.
	settled bool
	h       influence
}

// attempt is a set of weights with what each machine reads, and all their values end to end.
type attempt struct {
	parts    []float64
	readings []reading
	values   []complex128
}

func (a attempt) size() float64 { return cmplxs.Norm(a.values, 2) }

func (a attempt) whole() (size float64) {
	for _, r := range a.readings {
		size = math.Hypot(size, r.whole)
	}
	return size
}

// try runs every machine with each set of parts.
func (r *response) try(ctx context.Context, sets ...[]float64) ([]attempt, error) {
	count := len(r.machines)
	built, readings := make([]*scenes.Scene, len(sets)*count), make([]reading, len(sets)*count)
	failed := func(i int, err error) error {
		weights := slices.DeleteFunc(weightsOf(r.seats, sets[i/count]), func(w Weight) bool { return w.Mass == 0 })
		if err == nil || len(weights) == 0 {
			return err
		}
		return fmt.Errorf("with these trial weights added:\n%s\n%w", listWeights(weights), err)
	}
	// A caller's own function may build the scenes, so only the runs are parallel.
	for i := range built {
		var err error
		if built[i], _, err = r.machines[i%count].withWeights(r.seats, weightsOf(r.seats, sets[i/count])); err != nil {
			return nil, failed(i, err)
		}
	}
	if err := inParallel(len(built), func(i int) (err error) {
		readings[i], err = r.machines[i%count].read(ctx, built[i], r.options, r.seats)
		return failed(i, err)
	}); err != nil {
		return nil, err
	}
	attempts := make([]attempt, len(sets))
	for i, parts := range sets {
		attempts[i] = attempt{parts: parts, readings: readings[i*count : (i+1)*count]}
		for _, one := range attempts[i].readings {
			attempts[i].values = append(attempts[i].values, one.values...)
		}
	}
	// How many runs it will take is not known, but a round has about so many.
	r.runs += len(sets)
	r.options.Progress.report(1 - math.Exp(-float64(r.runs)/float64(2*len(r.seats)+3)))
	return attempts, nil
}

// measure finds the influence of each part, about some weights.
func (r *response) measure(ctx context.Context, at attempt) error {
	model, total := r.machines[0].scene.Model, 0.0
	for _, body := range model.Bodies() {
		total += body.Mass.Mass
	}
	trials, pending := make([]float64, len(at.parts)), make([]int, len(at.parts))
	for j := range trials {
		own := massOf(model, r.seats[j/2].name).Mass
		trials[j], pending[j] = trialShare*max(own, trialShare*total, math.Abs(at.parts[j])), j
	}
	for r.h = make(influence, len(trials)); len(pending) > 0; {
		sets := make([][]float64, len(pending))
		for i, j := range pending {
			sets[i] = slices.Clone(at.parts)
			sets[i][j] += trials[j]
		}
		attempts, err := r.try(ctx, sets...)
		if err != nil {
			return err
		}
		var faint []int
		for i, j := range pending {
			r.h[j] = cmplxs.SubTo(make([]complex128, len(at.values)), attempts[i].values, at.values)
			effect := cmplxs.Norm(r.h[j], 2) / at.size()
			cmplxs.ScaleReal(1/trials[j], r.h[j])
			if trials[j] *= trialGrowth; effect < clearEffect && trials[j] < total {
				faint = append(faint, j)
			} else if effect < noEffect {
				clear(r.h[j])
			}
		}
		pending = faint
	}
	return nil
}

// correction returns the change of the parts that the influence calls for, and the share of the reading it would remove.
func (r *response) correction(at attempt, damping float64) (step []float64, gain float64) {
	damped := make(influence, len(r.h))
	for j, column := range r.h {
		damped[j] = slices.Concat(column, make([]complex128, len(r.h)))
		damped[j][len(column)+j] = complex(damping*cmplxs.Norm(column, 2), 0)
	}
	change, left, _ := damped.correct(slices.Concat(at.values, make([]complex128, len(r.h))))
	return cmplxs.Real(make([]float64, len(change)), change), 1 - cmplxs.Norm(left[:len(at.values)], 2)/at.size()
}

// learn makes the influence agree with a correction that was run, by Broyden's update.
func (r *response) learn(from, to attempt, step []float64) {
	miss := cmplxs.SubTo(make([]complex128, len(to.values)), to.values, from.values)
	cmplxs.Sub(miss, r.h.effect(cmplxs.Complex(make([]complex128, len(step)), step, make([]float64, len(step)))))
	for j, column := range r.h {
		cmplxs.AddScaled(column, complex(step[j]/floats.Dot(step, step), 0), miss)
	}
}

// improve makes corrections from one set of trial runs, for as long as each halves the reading.
func (r *response) improve(ctx context.Context, best attempt, enough float64) (attempt, error) {
	damping, fresh := stepDamping, true
	for range mostCorrections {
		step, gain := r.correction(best, damping)
		if gain < leastGain {
			break
		}
		next, err := r.try(ctx, floats.AddTo(make([]float64, len(step)), best.parts, step))
		if err != nil || next[0].size() >= best.size() {
			if !fresh || ctx.Err() != nil {
				break
			}
			// Weights that stop the machine, or make it worse, went too far.
			damping = max(4*damping, 0.25)
			continue
		}
		halved := next[0].size() < best.size()/2
		r.learn(best, next[0], step)
		if best, fresh = next[0], false; !halved || best.size() <= enough {
			break
		}
	}
	return best, ctx.Err()
}

// search returns the machine without weights, and with the best that it finds.
func (r *response) search(ctx context.Context) (first, best attempt, err error) {
	bare, err := r.try(ctx, make([]float64, 2*len(r.seats)))
	if err != nil {
		return first, best, err
	}
	first, best = bare[0], bare[0]
	enough := max(balanced*first.size(), roundOff)
	if r.options.Aim != LeastVibration {
		enough = max(enough, noLoad)
	}
	r.settled = first.size() <= enough
	for round := 0; round < mostTrialRounds && !r.settled; round++ {
		if err = r.measure(ctx, best); err != nil {
			return first, best, err
		}
		before := best.size()
		if best, err = r.improve(ctx, best, enough); err != nil {
			return first, best, err
		}
		r.settled = best.size() <= enough || best.size() > (1-clearEffect)*before
	}
	best, err = r.tidy(ctx, best)
	return first, best, err
}

// tidy drops the parts that are only the error of the search, so that 180° does not come out as 179.9999°.
func (r *response) tidy(ctx context.Context, found attempt) (attempt, error) {
	parts := slices.Clone(found.parts)
	for j, part := range parts {
		if math.Abs(part) < balanced*floats.Norm(found.parts, 2) {
			parts[j] = 0
		}
	}
	if slices.Equal(parts, found.parts) {
		return found, nil
	}
	tidied, err := r.try(ctx, parts)
	if err != nil {
		return found, err
	}
	return tidied[0], nil
}

// respond finds the weights from the machines' own response, and proves them. b holds the shaking without them.
func (b *Balancing) respond(ctx context.Context, machines []*machine, seats []seat, options BalanceOptions) error {
	progress := options.Progress
	options.Progress = nil
	for _, m := range machines[1:] {
		cycle, err := findCycle(ctx, m.scene, options.ShakeOptions)
		if err = cmp.Or(err, m.settle(cycle, options.ShakeOptions)); err != nil {
			return err
		}
	}
	options.Progress = progress.part(0, 2)
	r := &response{machines: machines, seats: seats, options: options}
	first, best, err := r.search(ctx)
	if err != nil {
		return err
	}
	offered := best.whole() < (1-worthwhile)*first.whole()
	if options.Progress = progress.part(1, 2); offered {
		if err := b.prove(ctx, machines[0], seats, best.parts, options.ShakeOptions); err != nil {
			return err
		}
	} else {
		best = first
		b.Weights, b.TOML, b.After, b.LoadsAfter = weightsOf(seats, make([]float64, len(first.parts))), "", b.Before, b.LoadsBefore
	}
	b.gatherWarnings()
	for i, m := range machines {
		outcome := Outcome{Speed: m.speed, Period: m.judged, Before: first.readings[i].rms, After: best.readings[i].rms,
			SizesBefore: first.readings[i].sizes, SizesAfter: best.readings[i].sizes}
		if b.Outcomes = append(b.Outcomes, outcome); len(machines) > 1 && best.readings[i].whole > (1+worthwhile)*first.readings[i].whole {
			b.Warnings = append(b.Warnings, fmt.Sprintf("the weights help over all the speeds, but not at %s = %s; add a plane, or move one", m.speed.Name, m.speed.Value))
		}
	}
	if m := machines[0]; m.judged != m.cycle.Period {
		b.Notes = append(b.Notes, fmt.Sprintf("%s changes speed, so the weights and the bearing loads are for all the time from %s to %s; the shaking is that of its last turns",
			m.cycle.Shaft, seconds(m.judged.From), seconds(m.judged.To)))
	}
	if machines[0].free && math.Abs(b.After.Speed/b.Before.Speed-1) > 0.01 {
		b.Notes = append(b.Notes, fmt.Sprintf("with the weights %s turns at %s on average, and without them at %s; forces were compared at equal speed to find them, but are listed as run",
			b.Before.Shaft, units.Format(b.After.Speed, "rad/s"), units.Format(b.Before.Speed, "rad/s")))
	}
	if !offered {
		b.Warnings = append(b.Warnings, fmt.Sprintf("no weights were found that lessen the %s of %s RMS, so none are offered; if it is too much, try other planes or bodies",
			options.Aim, units.Format(first.readings[0].rms, options.Aim.Unit())))
		return nil
	}
	b.Warnings = append(b.Warnings, r.warnings(best)...)
	return nil
}

func (r *response) warnings(best attempt) (warnings []string) {
	if !r.settled {
		warnings = append(warnings, "the weights were still changing when the search ended: they help, but may not be the best; paste them in and balance again")
	}
	// Each plane's column is its whole weight's effect.
	var effects influence
	var used []seat
	for i, seat := range r.seats {
		effect := r.h[2*i : 2*i+2].effect([]complex128{complex(best.parts[2*i], 0), complex(best.parts[2*i+1], 0)})
		if cmplxs.Norm(effect, 2) > 0 {
			effects, used = append(effects, effect), append(used, seat)
		}
	}
	if len(used) < 2 {
		return warnings
	}
	if plane, twin, found := effects.opposed(slices.Repeat([]complex128{1}, len(used))); found {
		warnings = append(warnings, fmt.Sprintf("the weights on %s at %s and on %s at %s mostly cancel each other, as these planes act nearly alike; move them apart, or leave one out",
			used[twin].name, units.Format(used[twin].plane, "m"), used[plane].name, units.Format(used[plane].plane, "m")))
	}
	return warnings
}
