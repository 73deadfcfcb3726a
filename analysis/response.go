package analysis

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/polar"
	"github.com/pinion-mbd/pinion/internal/base/sampling"
	"github.com/pinion-mbd/pinion/scenes"
)

// standingPoint is the speed, in m/s with the shaft at 1 rad/s, below which a point is on an axis or on a part that stands.
const standingPoint = 1e-6

// ResponseOptions says at which speeds to find the steady motion, and what to read from it.
type ResponseOptions struct {
	// Shaft is as in ModeOptions. It is held at each of Speeds, which must rise and not be 0.
	Shaft  string
	Speeds []float64
	// Points names those whose orbits are wanted, as "body.point". None stands for those on the axes of rotors and on parts that stand.
	Points []string
	// Turns is the number of the shaft's turns after which the motion repeats, and Order the multiple of its speed at
	// which orbits are taken. 0 stands for 1 in each.
	Turns    int
	Order    float64
	Progress Progress
}

// ResponseTable holds the steady motion of a machine over a range of one shaft's speed.
type ResponseTable struct {
	Shaft            string
	Order            float64
	Points, Bearings []string
	Rows             []SteadyMotion
	Warnings         []string
}

// SteadyMotion is the periodic motion at one speed.
type SteadyMotion struct {
	Speed float64
	// Orbits and Loads are in the order of the table's Points and Bearings. They are nil if Failure says why.
	Orbits  []Orbit
	Loads   []BearingLoad
	Failure string

	warnings []string
}

// Orbit is the ellipse that a point goes round at one order, across the shaft's axis.
type Orbit struct {
	// Major and Minor are its half axes. Minor is below 0 where the point goes round against the shaft.
	Major, Minor float64
	// X and Y are its motion along the axes of a Polar diagram.
	X, Y Wave
}

// Response finds the periodic motion at each speed. One at which there is none is a row with its reason.
func Response(ctx context.Context, study Study, options ResponseOptions) (*ResponseTable, error) {
	options.Turns, options.Order = cmp.Or(options.Turns, 1), cmp.Or(options.Order, 1)
	cycles := options.Order * float64(options.Turns)
	switch err := checkSpeeds(options.Speeds, 1); {
	case err != nil:
		return nil, err
	case slices.Contains(options.Speeds, 0):
		return nil, errors.New("a shaft at rest has no steady response; start the speeds above 0")
	case options.Turns < 1 || !(cycles >= 1 && cycles <= mostOrders) || math.Abs(math.Remainder(cycles, 1)) > sameRoot:
		return nil, fmt.Errorf("the order %g times the turns %d must be a whole number from 1 to %d; give the turns after which the motion repeats", options.Order, options.Turns, mostOrders)
	}
	spinner, err := newSpinner(study, options.Shaft)
	if err != nil {
		return nil, err
	}
	table := &ResponseTable{Shaft: spinner.shaft, Order: options.Order, Rows: make([]SteadyMotion, len(options.Speeds))}
	var points []engine.Anchor
	if table.Points, points, err = spinner.points(options.Points); err != nil {
		return nil, err
	}
	for _, b := range bearingsOf(spinner.scene.Model) {
		if !b.def.Inner {
			table.Bearings = append(table.Bearings, b.name)
		}
	}
	if err := eachSpeed(ctx, len(table.Rows), options.Progress, func(i int) error {
		row := &table.Rows[i]
		row.Speed = options.Speeds[i]
		scene, err := spinner.at(row.Speed, true)
		if err != nil {
			return err
		}
		if err := row.find(ctx, scene, spinner.shaft, points, options); err != nil {
			row.Failure = err.Error()
		}
		return ctx.Err()
	}); err != nil {
		return nil, err
	}
	table.Warnings = slices.Concat(spinner.warnings, warningsBySpeed(options.Speeds, func(i int) []string { return table.Rows[i].warnings }))
	return table, nil
}

// points finds points by name, or with no names those at rest as the shaft starts to turn, but for those of links.
func (s *spinner) points(wanted []string) (names []string, points []engine.Anchor, err error) {
	scene, err := s.at(1, true)
	if err != nil {
		return nil, nil, err
	}
	sim, err := scene.Model.Start(engine.Options{Duration: scene.Duration})
	if err != nil {
		return nil, nil, scene.Locate(err)
	}
	var known []string
	links := linksOf(scene.Model, s.shaft)
	anchors := map[string]engine.Anchor{}
	for body, def := range scene.Model.Bodies() {
		for _, point := range def.Points {
			name, at := def.Name+"."+point.Name, engine.Anchor{Body: engine.Body(body), Point: point.At}
			if at.Body == engine.Ground {
				break
			}
			if known, anchors[name] = append(known, name), at; len(wanted) == 0 && !links[def.Name] && r3.Norm(sim.At(0).Point(at).Rate) < standingPoint {
				names = append(names, name)
			}
		}
	}
	names = append(names, wanted...)
	for _, name := range names {
		at, found := anchors[name]
		if !found {
			return nil, nil, fmt.Errorf("%s: no moving body has the point %q; choose from: %s", nameOf(scene), name, cmp.Or(shortList(known), "none; give a body points"))
		}
		points = append(points, at)
	}
	return names, points, nil
}

// linksOf names the bodies in closed loops, other than a shaft's own. They may be at rest only for a dead centre.
func linksOf(model *engine.Model, shaft string) map[string]bool {
	links := map[string]bool{}
	mark := func(joint engine.Joint, link bool) {
		def := model.Joints()[joint]
		links[model.Bodies()[def.First.Body].Name], links[model.Bodies()[def.Second.Body].Name] = link, link
	}
	for _, joint := range slices.Concat(model.Loops()...) {
		mark(joint, true)
	}
	mark(jointNamed(model, shaft), false)
	return links
}

// find runs one period from the periodic start.
func (row *SteadyMotion) find(ctx context.Context, scene *scenes.Scene, shaftName string, points []engine.Anchor, options ResponseOptions) error {
	speed, cycles := math.Abs(row.Speed), int(math.Round(options.Order*float64(options.Turns)))
	scene.Start, scene.Duration = engine.PeriodicStart, 2*math.Pi*float64(options.Turns)/speed
	m, joint := newMeter(scene, Period{To: scene.Duration}), jointNamed(scene.Model, shaftName)
	var loads []func() BearingLoad
	for _, b := range bearingsOf(scene.Model) {
		if !b.def.Inner {
			loads = append(loads, m.bearing(scene, b))
		}
	}
	var across [2]r3.Vec
	var firstAngle float64
	start := evenly(0, 0, 1, func(_ int, s *engine.State) {
		def := scene.Model.Joints()[joint]
		angle, _, _ := turning(scene.Model, def)
		x, y := polar.Axes(def.Axis)
		across, firstAngle = [2]r3.Vec{s.Direction(def.First.Body, x).Value, s.Direction(def.First.Body, y).Value}, angle(s)
		row.warnings = growingModes(s)
	})
	series := make([][2]*sampling.Fourier, len(points))
	for i, at := range points {
		for k := range across {
			series[i][k] = sampling.NewFourier(sampling.Accuracy{Relative: cmp.Or(scene.Tolerance, engine.DefaultTolerance), Absolute: roundOff},
				speed/float64(options.Turns), cycles, cycles)
			m.Add(signal{Probe: series[i][k], Read: func(s *engine.State) float64 { return r3.Dot(across[k], s.Point(at).Value) }})
		}
	}
	sim, err := walk(ctx, scene, nil, start, &m.window)
	if err != nil {
		return err
	}
	row.Loads, row.warnings = results(loads), slices.Concat(row.warnings, sim.Warnings(), m.warnings())
	for _, pair := range series {
		var phasors [2]complex128
		for k, own := range pair {
			if size, phase := cmplx.Polar(own.Harmonic(cycles)); !(size <= own.Noise()) {
				phasors[k] = cmplx.Rect(size, math.Copysign(1, row.Speed)*phase-options.Order*firstAngle)
			}
		}
		row.Orbits = append(row.Orbits, newOrbit(options.Order, phasors[0], phasors[1]))
	}
	return nil
}

// growingModes warns of vibrations that grow too slowly for the periodic start to notice, such as the whirl that a shaft's
// own damping feeds. Of those that hold for an instant only it counts just whirls, as a linkage has others in passing.
func growingModes(s *engine.State) []string {
	if !s.Model().IsElastic() {
		return nil
	}
	modes, err := s.Modes()
	if err != nil {
		return []string{"the motion's stability is not fully checked, as its modes cannot be found"}
	}
	modes = slices.DeleteFunc(modes, func(m engine.Mode) bool { return !Mode{Mode: m}.Unstable() })
	for _, mode := range newShaper(s, r3.Vec{}).describe(modes) {
		if !mode.Passing || mode.Whirl == ForwardWhirl || mode.Whirl == BackwardWhirl {
			return []string{`a mode is unstable, so a real machine would not stay in this motion; "pinion modes" shows which`}
		}
	}
	return nil
}

// newOrbit splits an ellipse into the circle that goes with the shaft's angle and the one that goes against it.
func newOrbit(order float64, x, y complex128) Orbit {
	wave := func(z complex128) Wave {
		if z == 0 {
			return Wave{order, 0, math.NaN()}
		}
		return Wave{order, cmplx.Abs(z), cmplx.Phase(z)}
	}
	with, against := cmplx.Abs(x+1i*y)/2, cmplx.Abs(x-1i*y)/2
	return Orbit{Major: with + against, Minor: with - against, X: wave(x), Y: wave(y)}
}
