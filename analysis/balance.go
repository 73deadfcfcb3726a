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

// Balancing is a set of counterweights, with the proof of what they do.
type Balancing struct {
	Weights []Weight
	// TOML adds the weights to the scene. After and LoadsAfter come from running the scene with this very text.
	TOML                    string
	Before, After           *Shake
	LoadsBefore, LoadsAfter *LoadTable
	// Notes explains the shaking that is left.
	Notes    []string
	Warnings []string
}

// Balance finds the counterweights that make the mean square of the shaking force least, and among those the ones
// that do the same for the shaking moment about the mechanism's centre of mass.
func Balance(ctx context.Context, study Study, sites []Site, options ShakeOptions) (*Balancing, error) {
	scene, err := study.Build()
	if err != nil {
		return nil, err
	}
	return balance(ctx, scene, sites, options, func(b *Balancing, seats []seat) (*scenes.Scene, error) {
		b.TOML = weightsTOML(scene, seats, b.Weights)
		if study.Source, err = study.Source.With(b.TOML); err != nil {
			return nil, err
		}
		return study.Build()
	})
}

// balance finds the weights, and proves them on the scene that withWeights builds.
func balance(ctx context.Context, scene *scenes.Scene, sites []Site, options ShakeOptions,
	withWeights func(*Balancing, []seat) (*scenes.Scene, error),
) (*Balancing, error) {
	if err := scene.Validate(); err != nil {
		return nil, err
	}
	seats, err := seatsOf(scene, sites)
	if err != nil {
		return nil, err
	}
	if len(seats) == 0 {
		return nil, errors.New("balancing needs a body to put weights on")
	}
	b, progress := &Balancing{}, options.Progress
	options.Progress = progress.part(0, 2)
	if b.Before, b.LoadsBefore, err = shakeAndLoads(ctx, scene, options); err != nil {
		return nil, err
	}
	problem, err := newBalanceProblem(ctx, scene, seats, b.Before)
	if err != nil {
		return nil, err
	}
	parts, err := problem.solve()
	if err != nil {
		return nil, err
	}
	for i, seat := range seats {
		b.Weights = append(b.Weights, seat.weight(parts[2*i], parts[2*i+1]))
	}
	options.Progress, options.Shaft = progress.part(1, 2), b.Before.Shaft
	weighted, err := withWeights(b, seats)
	if err == nil {
		b.After, b.LoadsAfter, err = shakeAndLoads(ctx, weighted, options)
	}
	if err != nil {
		return nil, fmt.Errorf("with these weights added:\n%s\n%w", cmp.Or(b.TOML, listWeights(b.Weights)), err)
	}
	b.explain(problem, parts)
	return b, nil
}

func shakeAndLoads(ctx context.Context, scene *scenes.Scene, options ShakeOptions) (*Shake, *LoadTable, error) {
	progress := options.Progress
	options.Progress = progress.part(0, 2)
	shake, err := Shaking(ctx, scene, options)
	if err != nil {
		return nil, nil, err
	}
	loads, err := Loads(ctx, scene, LoadOptions{Period: shake.Period, Progress: progress.part(1, 2)})
	return shake, loads, err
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
	_, err := walk(ctx, scene, nil, evenly(before.From, before.To, before.samples(), func(_ int, s *engine.State) {
		load := s.Shaking()
		p.forces, p.moments = append(p.forces, load.Force), append(p.moments, r3.Sub(load.Moment, r3.Cross(middle, load.Force)))
		motions := make([]seatMotion, len(seats))
		for i, seat := range seats {
			motions[i] = seat.motion(s, middle)
			p.lever = max(p.lever, seat.radius, r3.Norm(motions[i].place[0]))
		}
		p.motions = append(p.motions, motions)
	}))
	return p, err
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

// explain says why shaking is left, and warns if the proof disagrees with the prediction.
func (b *Balancing) explain(p *balanceProblem, parts []float64) {
	b.Warnings = slices.Clone(b.Before.Warnings)
	for _, warning := range b.After.Warnings {
		if !slices.Contains(b.Warnings, warning) {
			b.Warnings = append(b.Warnings, "with the weights: "+warning)
		}
	}
	squares := 0.0
	for sample := range p.forces {
		force, _ := p.shaking(sample, parts)
		squares += r3.Norm2(force)
	}
	expected, matters := math.Sqrt(squares/float64(len(p.forces))), 0.01*b.Before.Force.RMS+1000*noLoad
	if math.Abs(b.After.Force.RMS-expected) > matters {
		b.Warnings = append(b.Warnings, fmt.Sprintf(
			"the weights change the motion, and leave %s RMS where %s was expected; add them and balance again, or drive the shaft",
			units.Format(b.After.Force.RMS, "N"), units.Format(expected, "N")))
		return
	}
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
