package analysis

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/sampling"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/scenes"
)

const (
	// mostTurns holds whole cycles of anything geared down by 2, 3, 4 or 6.
	mostTurns = 12
	// samplesPerTurn keeps the orders that would fold back onto the listed ones far above them.
	samplesPerTurn = 360
)

// ShakeOptions says what to take the shaking over.
type ShakeOptions struct {
	Period
	// Shaft names the joint whose speed is order 1. By default it is the first driven joint that turns, or else
	// the joint on the ground that turns most.
	Shaft    string
	Progress Progress
}

// Shake describes what a mechanism's moving masses do to its frame.
type Shake struct {
	Cycle
	// Path is that of the centre of mass of all moving bodies, at even times. Travel is its extent along each axis.
	Path   []r3.Vec
	Travel r3.Vec
	// Force is the size of the shaking force, and Moment that of the shaking moment about the world's origin.
	Force, Moment Spread
	// Orders lists the first two orders and all others that matter. It is empty if the shaft made no whole turn.
	Orders   []Order
	Rotors   []Rotor
	Doubt    Doubt
	Warnings []string
}

// Cycle is the last whole turns of a shaft in a period, twelve at the most, or all the period if it has none.
type Cycle struct {
	Period
	Shaft string
	Turns int
	// Speed is the shaft's mean speed, without its sign.
	Speed float64

	// unsteady is the relative change of speed from the start to the end.
	unsteady float64
	// sense is the sign of the shaft's speed, and lastAngle its position at the end.
	sense, lastAngle float64
}

func (c Cycle) samples() int { return samplesPerTurn * max(c.Turns, 2) }

// Shaking finds the path of a mechanism's centre of mass, its shaking by harmonic order, and its rotors' unbalance.
func Shaking(ctx context.Context, scene *scenes.Scene, options ShakeOptions) (*Shake, error) {
	cycle, err := findCycle(ctx, scene, options)
	if err != nil {
		return nil, err
	}
	shake := &Shake{Cycle: cycle}
	m := newMeter(scene, cycle.Period)
	watched := &suspect{anyImpact: true}
	m.suspect = append(m.suspect, watched)
	force := m.spread(func(s *engine.State) float64 { return r3.Norm(s.Shaking().Force) }, watched)
	moment := m.spread(func(s *engine.State) float64 { return r3.Norm(s.Shaking().Moment) }, watched)
	travel, rotors := m.travel(), findRotors(scene.Model)
	var forces, moments []r3.Vec
	samples := evenly(cycle.From, cycle.To, cycle.samples(), func(_ int, s *engine.State) {
		load := s.Shaking()
		forces, moments, shake.Path = append(forces, load.Force), append(moments, load.Moment), append(shake.Path, s.CentreOfMass())
		for _, rotor := range rotors {
			rotor.look(s)
		}
	})
	sim, err := walk(ctx, scene, options.Progress.part(1, 2), &m.window, samples)
	if err != nil {
		return nil, err
	}
	shake.Force, shake.Moment, shake.Travel, shake.Doubt = force(), moment(), travel(), watched.doubt(0)
	if cycle.Turns > 0 {
		shake.Orders = orders(forces, moments, cycle.Turns)
	}
	for _, rotor := range rotors {
		if rotor.spins() {
			shake.Rotors = append(shake.Rotors, rotor.graded())
		}
	}
	shake.Warnings = slices.Concat(scene.Warnings, sim.Warnings(), m.warnings(), cycle.warnings())
	for _, trouble := range shake.Doubt.warnings() {
		shake.Warnings = append(shake.Warnings, "the shaking "+trouble)
	}
	return shake, nil
}

// travel watches how far the centre of mass moves along each axis.
func (m *meter) travel() func() r3.Vec {
	along := func(axis r3.Vec) func() float64 {
		read := func(s *engine.State) float64 { return r3.Dot(s.CentreOfMass(), axis) }
		least, most := m.peak(read, true), m.peak(read, false)
		least.Accuracy.Absolute, most.Accuracy.Absolute = roundOff, roundOff
		return func() float64 { return most.Value() - least.Value() }
	}
	x, y, z := along(r3.Vec{X: 1}), along(r3.Vec{Y: 1}), along(r3.Vec{Z: 1})
	return func() r3.Vec { return r3.Vec{X: x(), Y: y(), Z: z()} }
}

func (c Cycle) warnings() []string {
	switch {
	case c.Shaft == "":
		return []string{"no joint on the ground turns, so the shaking has no orders"}
	case c.Turns == 0:
		return []string{fmt.Sprintf("%s makes no whole turn, so the shaking has no orders; run for longer, or choose another shaft", c.Shaft)}
	case c.unsteady > 0.01:
		return []string{fmt.Sprintf("the speed of %s changes by %s%% over these turns, which blurs the orders; leave out the start-up, or drive it",
			c.Shaft, units.Number(100*c.unsteady, 2))}
	}
	return nil
}

// shaft is a joint whose turns could set the cycle.
type shaft struct {
	name         string
	angle, speed engine.Func
	angles       [2]float64 // at the ends of the period
	speeds       [2]float64
}

func (s shaft) turned() float64 { return s.angles[1] - s.angles[0] }

// candidateShafts returns the joint asked for, or else the first driven one that turns, or else those on the ground.
func candidateShafts(scene *scenes.Scene, name string) ([]shaft, error) {
	var all, grounded []shaft
	var names []string
	for _, def := range scene.Model.Joints() {
		if angle, speed, turns := turning(scene.Model, def); turns {
			all, names = append(all, shaft{name: def.Name, angle: angle, speed: speed}), append(names, def.Name)
			if def.First.Body == engine.Ground || def.Second.Body == engine.Ground {
				grounded = append(grounded, all[len(all)-1])
			}
		}
	}
	if name != "" {
		if i := slices.Index(names, name); i >= 0 {
			return all[i : i+1], nil
		}
		return nil, fmt.Errorf("%s: no joint named %q turns about one axis; choose from: %s", nameOf(scene), name, shortList(names))
	}
	for _, drive := range drivesOf(scene.Model) {
		if i := slices.Index(names, drive.Joint); i >= 0 {
			return all[i : i+1], nil
		}
	}
	return grounded, nil
}

func shortList(names []string) string {
	const most = 20
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}

// findCycle runs the scene to see how far its shaft turns, and if need be again to see when the last turns begin.
func findCycle(ctx context.Context, scene *scenes.Scene, options ShakeOptions) (Cycle, error) {
	period, err := options.within(scene)
	if err != nil {
		return Cycle{}, err
	}
	shafts, err := candidateShafts(scene, options.Shaft)
	if len(shafts) == 0 {
		return Cycle{Period: period}, err
	}
	ends := evenly(period.From, 2*period.To-period.From, 2, func(end int, s *engine.State) {
		for i := range shafts {
			shafts[i].angles[end], shafts[i].speeds[end] = shafts[i].angle(s), shafts[i].speed(s)
		}
	})
	if _, err := walk(ctx, scene, options.Progress.part(0, 4), ends); err != nil {
		return Cycle{}, err
	}
	main := slices.MaxFunc(shafts, func(a, b shaft) int { return cmp.Compare(math.Abs(a.turned()), math.Abs(b.turned())) })
	turns := math.Abs(main.turned()) / (2 * math.Pi)
	cycle := Cycle{Period: period, Shaft: main.name, Turns: int(min(turns+1e-7, mostTurns))}
	if cycle.Turns > 0 && turns > float64(cycle.Turns)+1e-7 {
		turns = float64(cycle.Turns)
		if cycle.From, err = main.whenTurnsRemain(ctx, scene, period, turns); err != nil {
			return Cycle{}, err
		}
	}
	cycle.Speed = 2 * math.Pi * turns / (cycle.To - cycle.From)
	cycle.sense, cycle.lastAngle = math.Copysign(1, main.turned()), main.angles[1]
	cycle.unsteady = math.Abs(main.speeds[1]-main.speeds[0]) / cycle.Speed
	return cycle, nil
}

// whenTurnsRemain returns the time at which the shaft has so many turns still to make, and notes its speed then.
func (s *shaft) whenTurnsRemain(ctx context.Context, scene *scenes.Scene, period Period, turns float64) (float64, error) {
	sense := math.Copysign(1, s.turned())
	start := &sampling.Crossings{Accuracy: sampling.Accuracy{Relative: 1e-9}, UntilHolds: true}
	w := &window{from: period.From, to: period.To}
	w.Add(signal{Probe: start, Read: func(state *engine.State) float64 { return sense*(s.angle(state)-s.angles[1]) + 2*math.Pi*turns }})
	sim, err := walk(ctx, scene, nil, w)
	if err != nil {
		return 0, err
	}
	s.speeds[0] = s.speed(sim.At(start.First()))
	return start.First(), nil
}
