package analysis

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/leastsq"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/scenes"
)

// momentWeight makes the moment count for so little against the force that it only decides between weights that
// are equally good for the force.
const momentWeight = 1e-4

// sameMotion is the share of the shaking by which a run may differ from what the motion without weights predicts.
const sameMotion = 1e-4

// Balancing is a set of counterweights, with the proof of what they do.
type Balancing struct {
	Weights []Weight
	// TOML adds the weights to the scene. After and LoadsAfter come from running the scene with this very text.
	TOML                    string
	Before, After           *Shake
	LoadsBefore, LoadsAfter *LoadTable
	// Aim is what was made least. Outcomes holds it for each speed, where the weights were found by trial runs.
	Aim      Aim
	Outcomes []Outcome
	// Notes explains the shaking that is left.
	Notes    []string
	Warnings []string
}

// Balance finds the counterweights that make the mean square of the shaking force least, and among those the ones
// that do the same for the shaking moment about the mechanism's centre of mass. Where weights change the motion, as
// on springs or with a free crank, they are found by trial runs. If none help, all have a mass of 0 and a warning says so.
func Balance(ctx context.Context, study Study, sites []Site, options ShakeOptions) (*Balancing, error) {
	return BalanceFor(ctx, study, sites, BalanceOptions{ShakeOptions: options})
}

// balance finds one set of weights for some machines, and proves it on the first.
func balance(ctx context.Context, machines []*machine, sites []Site, options BalanceOptions) (*Balancing, error) {
	m := machines[0]
	if err := m.scene.Validate(); err != nil {
		return nil, err
	}
	seats, err := seatsOf(m.scene, sites)
	if err != nil {
		return nil, err
	}
	if len(seats) == 0 {
		return nil, errors.New("balancing needs a body to put weights on")
	}
	// A mistaken point is refused before any run.
	if _, err := gaugesOf(m.scene, options, 1); err != nil {
		return nil, err
	}
	b, progress := &Balancing{Aim: options.Aim}, options.Progress
	options.Progress = progress.part(0, 4)
	if b.Before, err = Shaking(ctx, m.scene, options.ShakeOptions); err != nil {
		return nil, err
	}
	if err := m.settle(b.Before.Cycle, options.ShakeOptions); err != nil {
		return nil, err
	}
	elastic := slices.ContainsFunc(m.scene.Model.Joints(), func(def engine.JointDef) bool { return len(def.Play) > 0 })
	options.Shaft, options.Progress = b.Before.Shaft, progress.part(1, 2)
	if options.Aim == LeastShaking && len(machines) == 1 && !elastic {
		if held, err := b.predict(ctx, m, seats, options.ShakeOptions); err != nil {
			return nil, err
		} else if held {
			return b, nil
		}
	}
	if b.LoadsBefore, err = Loads(ctx, m.scene, LoadOptions{Period: m.judged}); err != nil {
		return nil, err
	}
	if err := b.respond(ctx, machines, seats, options); err != nil {
		return nil, err
	}
	return b, nil
}

// predict finds the weights for the motion without them, and reports whether the machine keeps that motion.
func (b *Balancing) predict(ctx context.Context, m *machine, seats []seat, options ShakeOptions) (bool, error) {
	problem, err := newBalanceProblem(ctx, m.scene, seats, b.Before)
	if err != nil {
		return false, err
	}
	parts, err := problem.solve()
	if err != nil {
		return false, err
	}
	lastTurns := *m
	lastTurns.judged = m.cycle.Period
	if err := b.prove(ctx, &lastTurns, seats, parts, options); err != nil {
		if problem.prescribed {
			return false, err
		}
		// Weights for the wrong motion may well stop the machine.
		return false, ctx.Err()
	}
	if !problem.prescribed && !problem.foretells(b.After, parts) {
		return false, nil
	}
	b.explain(problem)
	b.LoadsBefore, err = Loads(ctx, m.scene, LoadOptions{Period: b.Before.Period})
	return true, err
}

// prove runs a machine with the weights.
func (b *Balancing) prove(ctx context.Context, m *machine, seats []seat, parts []float64, options ShakeOptions) error {
	progress := options.Progress
	b.Weights, options.Progress = weightsOf(seats, parts), progress.part(0, 2)
	weighted, text, err := m.withWeights(seats, b.Weights)
	if b.TOML = text; err == nil {
		b.After, err = Shaking(ctx, weighted, options)
	}
	if err == nil {
		period := b.After.Period
		if m.judged != m.cycle.Period {
			period = m.judged
		}
		b.LoadsAfter, err = Loads(ctx, weighted, LoadOptions{Period: period, Progress: progress.part(1, 2)})
	}
	if err != nil {
		return fmt.Errorf("with these weights added:\n%s\n%w", cmp.Or(b.TOML, listWeights(b.Weights)), err)
	}
	return nil
}

// balanceProblem holds the motion of the seats. A weight with the mass parts (u, v) has the mass m = |(u, v)|, and
// stands at p = centre + (u x + v y)/m, where x and y reach to the seat's circle. It adds -m p̈ to the force, which
// is linear in u and v on a fixed pivot, and -m p × p̈ to the moment.
type balanceProblem struct {
	seats           []seat
	forces, moments []r3.Vec       // by sample, without weights
	motions         [][]seatMotion // by sample and seat
	turns           int
	// lever turns moments into forces, and mass is that of the mechanism.
	lever, mass float64
	// middle is the mean centre of mass, which the moments are about.
	middle r3.Vec
	// prescribed tells that the drives leave the mechanism no freedom.
	prescribed bool
}

// seatMotion holds the places and the accelerations of a seat's centre, and of its x and y relative to that.
type seatMotion struct{ place, acceleration [3]r3.Vec }

func newBalanceProblem(ctx context.Context, scene *scenes.Scene, seats []seat, before *Shake) (*balanceProblem, error) {
	p := &balanceProblem{seats: seats, turns: before.Turns}
	var middle r3.Vec
	for _, point := range before.Path {
		middle = r3.Add(middle, r3.Scale(1/float64(len(before.Path)), point))
	}
	for _, body := range scene.Model.Bodies() {
		p.mass += body.Mass.Mass
	}
	p.middle = middle
	sim, err := walk(ctx, scene, nil, evenly(before.From, before.To, before.samples(), func(_ int, s *engine.State) {
		load := s.Shaking()
		p.forces, p.moments = append(p.forces, load.Force), append(p.moments, r3.Sub(load.Moment, r3.Cross(middle, load.Force)))
		motions := make([]seatMotion, len(seats))
		for i, seat := range seats {
			motions[i] = seat.motion(s, middle)
			p.lever = max(p.lever, seat.radius, r3.Norm(motions[i].place[0]))
		}
		p.motions = append(p.motions, motions)
	}))
	if err != nil {
		return nil, err
	}
	p.prescribed = sim.Stats().Freedoms == sim.Stats().Driven
	return p, nil
}

// foretells reports whether a run with the weights shakes as predicted, sample for sample.
func (p *balanceProblem) foretells(after *Shake, parts []float64) bool {
	if len(after.loads) != len(p.forces) {
		return false
	}
	var miss, size float64
	for i, load := range after.loads {
		force, moment := p.shaking(i, parts)
		miss += r3.Norm(r3.Sub(load.Force, force)) + r3.Norm(r3.Sub(momentAbout(load, p.middle), moment))/p.lever
		size += r3.Norm(p.forces[i]) + r3.Norm(p.moments[i])/p.lever
	}
	return miss <= sameMotion*size+noLoad*float64(len(p.forces))
}

func (s seat) motion(state *engine.State, origin r3.Vec) seatMotion {
	var m seatMotion
	for i, reach := range [3]r3.Vec{{}, s.x, s.y} {
		at := engine.Anchor{Body: s.body, Point: r3.Add(s.centre, r3.Scale(s.radius, reach))}
		m.place[i] = r3.Sub(r3.Sub(state.Pose(s.body).Point(at.Point), origin), m.place[0])
		m.acceleration[i] = r3.Sub(state.PointAcceleration(at), m.acceleration[0])
	}
	return m
}

// shaking returns the force and the moment at one sample, given the parts u and v of each weight.
func (p *balanceProblem) shaking(sample int, parts []float64) (force, moment r3.Vec) {
	force, moment = p.forces[sample], p.moments[sample]
	for i, motion := range p.motions[sample] {
		u, v := parts[2*i], parts[2*i+1]
		mass := math.Hypot(u, v)
		if mass == 0 {
			continue
		}
		weighted := func(of [3]r3.Vec) r3.Vec {
			return r3.Add(r3.Scale(mass, of[0]), r3.Add(r3.Scale(u, of[1]), r3.Scale(v, of[2])))
		}
		inertia := weighted(motion.acceleration)
		force, moment = r3.Sub(force, inertia), r3.Sub(moment, r3.Cross(r3.Scale(1/mass, weighted(motion.place)), inertia))
	}
	return force, moment
}

// weightSize returns about the mass that would shake the frame as much as the mechanism does.
func (p *balanceProblem) weightSize() float64 {
	var shaking, acceleration float64
	for i, motions := range p.motions {
		shaking += r3.Norm(p.forces[i]) + r3.Norm(p.moments[i])/p.lever
		for _, motion := range motions {
			acceleration += r3.Norm(motion.acceleration[1]) / float64(len(motions))
		}
	}
	return shaking / acceleration
}

// solve returns the parts u and v of each weight.
func (p *balanceProblem) solve() (parts []float64, err error) {
	parts = make([]float64, 2*len(p.seats))
	size := p.weightSize()
	if !isFinite(size) || size < 1e-12*p.mass {
		return parts, nil
	}
	// The first stage finds the least force. The second chooses among equal answers by the moment, and the third
	// wins back what that cost. The later ones leave out the force that must stay, whose round-off would drown them.
	staying := make([]r3.Vec, len(p.forces))
	for stage, weight := range [3]float64{0, momentWeight, 0} {
		if parts, err = p.descend(parts, size, weight, staying); err != nil {
			return nil, err
		}
		for sample := 0; stage == 0 && sample < len(staying); sample++ {
			staying[sample], _ = p.shaking(sample, parts)
		}
	}
	for pair := range slices.Chunk(parts, 2) {
		if math.Hypot(pair[0], pair[1]) < 1e-8*size {
			clear(pair)
		}
	}
	return parts, nil
}

func (p *balanceProblem) descend(start []float64, size, momentShare float64, staying []r3.Vec) ([]float64, error) {
	limit := 1e6 * size
	solution, err := leastsq.Problem{
		Residuals: func(parts []float64) ([]float64, error) {
			residuals := make([]float64, 0, 6*len(p.forces))
			for sample := range p.forces {
				force, moment := p.shaking(sample, parts)
				force, moment = r3.Sub(force, staying[sample]), r3.Scale(momentShare/p.lever, moment)
				residuals = append(residuals, force.X, force.Y, force.Z, moment.X, moment.Y, moment.Z)
			}
			return residuals, nil
		},
		Low: slices.Repeat([]float64{-limit}, len(start)), High: slices.Repeat([]float64{limit}, len(start)),
		Size: size, Precision: 1e-11,
	}.Solve(start)
	return solution.X, err
}

// reaches reports whether any weight on the seats could make a force of the given order.
func (p *balanceProblem) reaches(order float64) bool {
	cycles := int(math.Round(order * float64(p.turns)))
	samples := make([]r3.Vec, len(p.motions))
	for i := range 3 * len(p.seats) {
		size := 0.0
		for k, motions := range p.motions {
			samples[k] = motions[i/3].acceleration[i%3]
			size = max(size, r3.Norm(motions[i/3].acceleration[1]))
		}
		if spectrum(samples, cycles)[cycles-1].Peak > 1e-6*size {
			return true
		}
	}
	return false
}

func (b *Balancing) gatherWarnings() {
	b.Warnings = slices.Clone(b.Before.Warnings)
	for _, warning := range b.After.Warnings {
		if !slices.Contains(b.Warnings, warning) {
			b.Warnings = append(b.Warnings, "with the weights: "+warning)
		}
	}
}

// explain says why shaking is left.
func (b *Balancing) explain(p *balanceProblem) {
	b.gatherWarnings()
	matters := 0.01*b.Before.Force.RMS + 1000*noLoad
	for _, order := range b.After.Orders {
		if order.Force.Peak < matters {
			continue
		}
		left := fmt.Sprintf("order %s keeps %s", units.Number(order.Order, 3), units.Format(order.Force.Peak, "N"))
		if p.reaches(order.Order) {
			b.Notes = append(b.Notes, left+": these weights can only shift it to another direction or order; it needs a weight on another body, such as a shaft that turns the other way")
		} else {
			b.Notes = append(b.Notes, left+fmt.Sprintf(": turning weights cannot remove it, as these make no force of that order; it needs balance shafts at %s times the speed of %s",
				units.Number(order.Order, 3), b.After.Shaft))
		}
	}
}
