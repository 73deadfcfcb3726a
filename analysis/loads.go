package analysis

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/polar"
	"github.com/pinion-mbd/pinion/internal/base/sampling"
	"github.com/pinion-mbd/pinion/scenes"
)

// polarPoints is the number of points in a polar load diagram.
const polarPoints = 1440

// Period is a part of a run. The zero Period is all of it.
type Period struct {
	// From leaves out the start-up. A To of 0 stands for the end of the run.
	From, To float64
}

// within fills in the end of the period, and refuses a scene that cannot run, or a period that its run does not cover.
func (p Period) within(scene *scenes.Scene) (Period, error) {
	if err := scene.Validate(); err != nil {
		return p, err
	}
	if p.To == 0 {
		p.To = scene.Duration
	}
	if !(p.From >= 0 && p.From < p.To && p.To <= scene.Duration*(1+1e-12)) {
		return p, fmt.Errorf("%s: the period from %s to %s is no part of the run, which lasts %s; choose times inside it, or a longer run",
			nameOf(scene), seconds(p.From), seconds(p.To), seconds(scene.Duration))
	}
	p.To = min(p.To, scene.Duration)
	return p, nil
}

// LoadOptions says which loads to find.
type LoadOptions struct {
	Period
	// Polar asks for each bearing's polar diagram.
	Polar    bool
	Progress Progress
}

// LoadTable holds the loads of a mechanism over a period.
type LoadTable struct {
	// Period ends early if the run did.
	Period
	Bearings []BearingLoad
	Gears    []GearLoad
	Drives   []DriveLoad
	Warnings []string
}

// Spread describes the size of a load, whatever its sign, over time.
type Spread struct {
	// Peak first comes at Time. Where a singular pose makes it infinite, Mean and RMS are NaN.
	Peak, Time, Mean, RMS float64
}

// BearingLoad is the load on a joint, on one of its supports, or on a bushing.
type BearingLoad struct {
	// Name is that of the joint, or of its support, as in "shaft.front". Kind is the joint's.
	Name, Kind    string
	Radial, Axial Spread
	// Tilt is the peak moment across the axis. It is 0 on a support, where forces carry that moment.
	Tilt float64
	// TiltDoubt may hold more than Doubt: loads out of the plane of a loop can leave only the moment undecided.
	TiltDoubt Doubt
	// Duty is nil for a joint that does not turn about one axis.
	Duty *Duty
	// Static is nil where the scene gives no static rating.
	Static *StaticDuty
	Doubt  Doubt
	// Polar is the radial force at even times.
	Polar Polar
}

// Polar is the data of a polar load diagram: the force that a joint's first body passes to its second, in the axes
// of the ground if that is one of them, and otherwise of the first. For a joint about z these are x and y.
type Polar struct {
	X, Y []float64
	// Sparse tells that the points lie too far apart to be joined by lines.
	Sparse bool
}

// GearLoad is the force on the teeth of a gear pair or a rack.
type GearLoad struct {
	Name                   string
	Tangential, Separating Spread
	Doubt                  Doubt
}

// DriveLoad is what a drive has to give.
type DriveLoad struct {
	// Unit is that of Effort: "N*m" or "N".
	Name, Unit    string
	Effort, Power Spread
	// NetEffort and NetPower are the means with their signs: what the drive gives, less what it takes back.
	NetEffort, NetPower float64
	Doubt               Doubt
}

// Loads finds the loads on a scene's bearings, teeth and drives. If the run starts but cannot finish, Loads returns
// the loads so far, without lives, with the error.
func Loads(ctx context.Context, scene *scenes.Scene, options LoadOptions) (*LoadTable, error) {
	period, err := options.within(scene)
	if err != nil {
		return nil, err
	}
	m := newMeter(scene, period)
	all := bearingsOf(scene.Model)
	var bearings []func() BearingLoad
	for _, b := range all {
		bearings = append(bearings, m.bearing(scene, b))
	}
	gears, drives := m.gears(scene.Model), m.drives(scene.Model)
	// The loads of a scene with no bearings still cover the period.
	m.integral(func(*engine.State) float64 { return 0 }, 0)
	observers, polars := []observer{&m.window}, make([]Polar, len(all))
	if options.Polar {
		observers = append(observers, evenly(period.From, period.To, polarPoints, func(_ int, s *engine.State) {
			for i, b := range all {
				polars[i].add(b, s)
			}
		}))
	}
	sim, err := walk(ctx, scene, options.Progress, observers...)
	if sim == nil || m.reached <= period.From {
		return nil, err
	}
	m.noteStop(sim)
	table := &LoadTable{Period: Period{period.From, m.reached}, Bearings: results(bearings), Gears: results(gears), Drives: results(drives)}
	for i := range table.Bearings {
		table.Bearings[i].Polar = polars[i].judged(table.Bearings[i].Radial.Peak)
	}
	table.Warnings = slices.Concat(scene.Warnings, sim.Warnings(), m.warnings())
	return table, err
}

func results[T any](getters []func() T) []T {
	all := make([]T, len(getters))
	for i, get := range getters {
		all[i] = get()
	}
	return all
}

// meter puts probes on a window. Its methods return functions that give their results after the run.
type meter struct {
	window
	relative float64
	statuses []*sampling.Status
}

// newMeter returns a meter that is right to six digits, which is more than any load is known to.
func newMeter(scene *scenes.Scene, period Period) *meter {
	return &meter{window: window{from: period.From, to: period.To}, relative: max(scene.Tolerance, 1e-6)}
}

// peak watches the greatest value of a quantity, or its least.
func (m *meter) peak(read engine.Func, least bool) *sampling.Peak {
	peak := &sampling.Peak{Accuracy: sampling.Accuracy{Relative: m.relative, Absolute: noLoad}, Least: least}
	m.Add(signal{Read: read, Probe: peak})
	m.statuses = append(m.statuses, &peak.Status)
	return peak
}

// integral watches the integral of a quantity, of which less than floor is round-off.
func (m *meter) integral(read engine.Func, floor float64) *sampling.Integral {
	sum := &sampling.Integral{Accuracy: sampling.Accuracy{Relative: m.relative, Absolute: floor}}
	m.Add(signal{Read: read, Probe: sum})
	m.statuses = append(m.statuses, &sum.Status)
	return sum
}

func (m *meter) spread(read engine.Func, watched *suspect) func() Spread {
	size := func(s *engine.State) float64 { return math.Abs(read(s)) }
	peak, sum, squares := m.peak(size, false), m.integral(size, noLoad), m.integral(squared(read), noLoad*noLoad)
	return func() Spread {
		if bound := watched.bound(peak); math.IsInf(bound, 1) {
			return Spread{Peak: bound, Time: peak.Time, Mean: math.NaN(), RMS: math.NaN()}
		}
		return Spread{Peak: peak.Value(), Time: peak.Time, Mean: sum.Mean(), RMS: math.Sqrt(squares.Mean())}
	}
}

func (m *meter) watch(part string) *suspect {
	watched := suspectPartLoads(part)
	m.suspect = append(m.suspect, watched)
	return watched
}

func (m *meter) warnings() []string {
	var warnings []string
	if !m.passed {
		warnings = append(warnings, fmt.Sprintf("the run stopped at %s: these figures cover only the time until then", seconds(m.reached)))
	}
	if slices.ContainsFunc(m.statuses, func(s *sampling.Status) bool { return s.Rough || s.Undefined }) {
		warnings = append(warnings, "some loads vary too fast to be followed, or are not finite: their figures are estimates, or missing")
	}
	return warnings
}

func (m *meter) bearing(scene *scenes.Scene, b bearing) func() BearingLoad {
	watched := m.watch(b.def.Name)
	radial, axial := m.spread(b.radial, watched), m.spread(b.axial, watched)
	tilt := func() float64 { return 0 }
	if b.support == "" {
		peak := m.peak(b.tilt, false)
		tilt = func() float64 { return watched.bound(peak) }
	}
	listed := catalogueOf(scene, b)
	duty, static := m.duty(scene, b, listed), m.static(listed)
	return func() BearingLoad {
		load := BearingLoad{Name: b.name, Kind: b.def.Kind, Radial: radial(), Axial: axial(), Tilt: tilt()}
		load.Doubt = b.doubt(watched, load.Radial.Peak, load.Axial.Peak)
		if b.support == "" {
			load.TiltDoubt = watched.doubt(0)
		}
		load.Duty, load.Static = duty(load), static(load)
		return load
	}
}

func (m *meter) gears(model *engine.Model) []func() GearLoad {
	var all []func() GearLoad
	for _, description := range constraints.Descriptions(model) {
		for _, mesh := range description.Meshes {
			along, _ := model.Channel(mesh.Tangential)
			apart, _ := model.Channel(mesh.Separating)
			watched := m.watch(mesh.Name)
			tangential, separating := m.spread(along.Read, watched), m.spread(apart.Read, watched)
			all = append(all, func() GearLoad {
				return GearLoad{Name: mesh.Name, Tangential: tangential(), Separating: separating(), Doubt: watched.doubt(0)}
			})
		}
	}
	return all
}

func drivesOf(model *engine.Model) []constraints.Actuator {
	var drives []constraints.Actuator
	for _, description := range constraints.Descriptions(model) {
		drives = append(drives, description.Actuators...)
	}
	return drives
}

func (m *meter) drives(model *engine.Model) []func() DriveLoad {
	var all []func() DriveLoad
	for _, drive := range drivesOf(model) {
		effortChannel, _ := model.Channel(drive.Effort)
		powerChannel, _ := model.Channel(drive.Power)
		watched := m.watch(drive.Name)
		effort, power := m.spread(effortChannel.Read, watched), m.spread(powerChannel.Read, watched)
		netEffort, netPower := m.integral(effortChannel.Read, noLoad), m.integral(powerChannel.Read, noLoad)
		all = append(all, func() DriveLoad {
			load := DriveLoad{Name: drive.Name, Unit: effortChannel.Unit, Effort: effort(), Power: power(), Doubt: watched.doubt(0)}
			if load.NetEffort, load.NetPower = netEffort.Mean(), netPower.Mean(); math.IsNaN(load.Effort.Mean) {
				load.NetEffort, load.NetPower = math.NaN(), math.NaN()
			}
			return load
		})
	}
	return all
}

func (p *Polar) add(b bearing, s *engine.State) {
	force, axis := b.force(s), b.axis(s)
	if b.def.Second.Body != engine.Ground {
		housing := s.Pose(b.def.First.Body).Rotation
		force, axis = housing.Undo(force), b.def.Axis
	}
	x, y := polar.Axes(axis)
	p.X, p.Y = append(p.X, r3.Dot(force, x)), append(p.Y, r3.Dot(force, y))
}

// judged marks a diagram as sparse if its points are on average more than a tenth of its peak apart. It empties
// that of an unbounded load, which has no scale to be drawn to.
func (p Polar) judged(peak float64) Polar {
	if math.IsInf(peak, 1) {
		return Polar{}
	}
	path := 0.0
	for i := 1; i < len(p.X); i++ {
		path += math.Hypot(p.X[i]-p.X[i-1], p.Y[i]-p.Y[i-1])
	}
	p.Sparse = path > peak*float64(len(p.X))/10
	return p
}
