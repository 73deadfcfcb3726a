package analysis

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/scenes"
)

const (
	// readingSamples is prime, so that the samples do not fall at the same angles in every turn.
	readingSamples = 1499
	// readingOrders is how many orders of a free shaft are read. A linkage has next to nothing above it.
	readingOrders = 12
	// momentShare is what a moment over the lever counts for against a force. It costs the force's mean square about a
	// thousandth, and yet stands clear of the errors of trial runs.
	momentShare = 0.03
	// runUp is the change of a driven speed over the last turns above which all the period is judged.
	runUp = 1e-3
)

// machine is a scene at one speed, which can be built again with weights.
type machine struct {
	scene *scenes.Scene
	speed scenes.Setting
	// withWeights also returns the text that it added, if any.
	withWeights func([]seat, []Weight) (*scenes.Scene, string, error)

	// cycle is that without weights, and judged is the part of the run that counts.
	cycle  Cycle
	judged Period
	// free tells that the weights may change the shaft's speed, so that runs compare by its angle and not by time.
	free bool
}

// reading is how a machine runs with some weights.
type reading struct {
	// values are nearly linear in the weights, and the sum of their squares is what to make least.
	values []complex128
	// rms is that of the aim, and whole also counts the moments. Both hold every frequency, at the speed that was run.
	rms, whole float64
	// sizes holds that of the aim at each sample.
	sizes []float64
}

// settle chooses what to judge, from the cycle without weights.
func (m *machine) settle(cycle Cycle, options ShakeOptions) (err error) {
	driven := slices.ContainsFunc(m.scene.Model.Parts(), func(part engine.Part) bool {
		drive, ok := part.(constraints.Drive)
		return ok && drive.Joint == cycle.Shaft
	})
	m.cycle, m.judged, m.free = cycle, cycle.Period, !driven && cycle.Turns > 0
	if driven && cycle.unsteady > runUp {
		m.judged, err = options.within(m.scene)
	}
	return err
}

// gauges are the vectors that an aim reads. The moments are scaled to count as forces.
type gauges struct{ main, moments []func(*engine.State) r3.Vec }

func gaugesOf(scene *scenes.Scene, options BalanceOptions, lever float64) (gauges, error) {
	var g gauges
	switch options.Aim {
	case LeastShaking:
		g.main = append(g.main, func(s *engine.State) r3.Vec { return s.Shaking().Force })
		g.moments = append(g.moments, func(s *engine.State) r3.Vec {
			return r3.Scale(momentShare/lever, momentAbout(s.Shaking(), s.CentreOfMass()))
		})
	case LeastBearingLoads:
		for _, b := range bearingsOf(scene.Model) {
			if g.main = append(g.main, b.force); b.moment != nil {
				g.moments = append(g.moments, func(s *engine.State) r3.Vec { return r3.Scale(momentShare/lever, r3.Cross(b.moment(s), b.axis(s))) })
			}
		}
	case LeastVibration:
		for _, name := range options.Points {
			place, err := placeOf(scene, name)
			if err != nil {
				return g, err
			}
			g.main = append(g.main, place)
		}
	}
	return g, nil
}

// read runs the machine's scene, as built with some weights.
func (m *machine) read(ctx context.Context, scene *scenes.Scene, options BalanceOptions, seats []seat) (reading, error) {
	lever := 0.0
	for _, seat := range seats {
		lever = max(lever, seat.radius, math.Abs(seat.plane-seats[0].plane))
	}
	g, err := gaugesOf(scene, options, lever)
	if err != nil {
		return reading{}, err
	}
	period, all := m.judged, slices.Concat(g.main, g.moments)
	var turn *turnRecord
	if m.free {
		if turn, err = m.newTurnRecord(ctx, scene, options.Period); err != nil {
			return reading{}, err
		}
		period = turn.cycle.Period
	}
	series := make([][]float64, 3*len(all))
	if _, err := walk(ctx, scene, nil, evenly(period.From, period.To, readingSamples, func(_ int, s *engine.State) {
		for i, gauge := range all {
			v := gauge(s)
			series[3*i], series[3*i+1], series[3*i+2] = append(series[3*i], v.X), append(series[3*i+1], v.Y), append(series[3*i+2], v.Z)
		}
		if m.free {
			turn.look(s)
		}
	})); err != nil {
		return reading{}, err
	}
	r := reading{sizes: make([]float64, readingSamples)}
	for i, samples := range series {
		floats.AddConst(-floats.Sum(samples)/readingSamples, samples)
		floats.Scale(1/math.Sqrt(float64(readingSamples*len(g.main))), samples)
		if r.whole = math.Hypot(r.whole, floats.Norm(samples, 2)); i < 3*len(g.main) {
			r.rms = r.whole
			for k, sample := range samples {
				r.sizes[k] = math.Hypot(r.sizes[k], sample*math.Sqrt(readingSamples))
			}
		}
		if m.free {
			r.values = append(r.values, turn.harmonics(samples)...)
			continue
		}
		for _, sample := range samples {
			r.values = append(r.values, complex(sample, 0))
		}
	}
	if m.free && options.Aim != LeastVibration {
		// Inertia forces go with the square of the speed, and a weight is no better for slowing the machine down.
		ratio := m.cycle.Speed / turn.cycle.Speed
		cmplxs.ScaleReal(ratio*ratio, r.values)
	}
	if !isFinite(r.whole) {
		return r, fmt.Errorf("%s: the %s is not finite, so no weights can be found for it; choose a period clear of singular poses", nameOf(scene), options.Aim)
	}
	return r, nil
}

// turnRecord follows a free shaft through its last whole turns.
type turnRecord struct {
	cycle Cycle
	shaft shaft
	// waves holds, by order, the factor of each sample in that harmonic.
	waves [2 * readingOrders][]complex128
	// halves tells that the turns are even in number, so that half orders can be read.
	halves bool
}

func (m *machine) newTurnRecord(ctx context.Context, scene *scenes.Scene, period Period) (*turnRecord, error) {
	cycle, err := findCycle(ctx, scene, ShakeOptions{Period: period, Shaft: m.cycle.Shaft})
	if err != nil {
		return nil, err
	}
	if cycle.Turns == 0 {
		return nil, fmt.Errorf("%s: %s no longer makes a whole turn; run for longer", nameOf(scene), cycle.Shaft)
	}
	shafts, err := candidateShafts(scene, cycle.Shaft)
	if err != nil {
		return nil, err
	}
	return &turnRecord{cycle: cycle, shaft: shafts[0], halves: cycle.Turns%2 == 0}, nil
}

// look notes a sample. With the root of the speed in each factor, the squares of the harmonics in the shaft's angle
// add up to the mean square in time.
func (t *turnRecord) look(s *engine.State) {
	size, angle := math.Sqrt(2*math.Abs(t.shaft.speed(s))/t.cycle.Speed/readingSamples), t.shaft.angle(s)
	for k := range t.waves {
		t.waves[k] = append(t.waves[k], cmplx.Rect(size, float64(k+1)/2*angle))
	}
}

// harmonics returns the cosine and the sine part of each order.
func (t *turnRecord) harmonics(samples []float64) []complex128 {
	parts := make([]complex128, 0, 2*len(t.waves))
	for k, wave := range t.waves {
		var sum complex128
		for i := 0; i < len(samples) && (t.halves || k%2 == 1); i++ {
			sum += complex(samples[i], 0) * wave[i]
		}
		parts = append(parts, complex(real(sum), 0), complex(imag(sum), 0))
	}
	return parts
}
