package track

import (
	"context"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/scenes"
	"github.com/pinion-mbd/pinion/viewer/internal/draw"
	"github.com/pinion-mbd/pinion/viewer/internal/rig"
)

// These bound a record, however long the run.
const (
	leastSamples, mostSamples = 720, 6000
	mostEvents                = 1000
	mostCheckpoints           = 256
	fittedPoses               = 60
)

const (
	// fineTurn is how far the fastest body should turn between samples, and coarseTurn how far it may.
	fineTurn, coarseTurn = 4 * math.Pi / 180, 25 * math.Pi / 180
	// golden spreads the samples of a run that has too many turns, so that they never keep step with a shaft.
	golden = math.Phi - 1
)

// Survey runs a scene once, to make its record.
type Survey struct {
	record Record
	sim    *engine.Simulation
	// next and nextPose are when the next sample and the next fitted pose are due.
	next, nextPose float64
	// singular tells that the run has passed a singular pose.
	singular      bool
	steps, stride int
	// turnRates and loads hold the greatest of any body or bearing, for each sample.
	turnRates, loads []float64
	// yielding is the most so far, and deflections holds that of each sample of each path.
	yielding    rig.Yielding
	deflections [][]r3.Vec
}

func start(scene *scenes.Scene) (*engine.Simulation, error) {
	return scene.Model.Start(scene.Options())
}

// NewSurvey assembles a scene. Plots names the channels to record; nil leaves the choice to the scene.
// A mechanism that cannot be closed is no error here: its record holds the nearest pose, and the reason.
func NewSurvey(scene *scenes.Scene, plots [][]string) (*Survey, error) {
	if err := scene.Validate(); err != nil {
		return nil, err
	}
	if err := rig.CheckShapes(scene.Model); err != nil {
		return nil, err
	}
	if scene.View.Mode != 0 {
		return surveyMode(scene)
	}
	s := &Survey{record: Record{Scene: scene, Warnings: scene.Warnings, Magnification: 1}, stride: 1}
	sim, err := start(scene)
	if fault, ok := errors.AsType[*engine.Error](err); ok && fault.Nearest != nil {
		r := &s.record
		r.Rig, r.Err, r.Done = rig.New(scene.Model, scene.View, fault.Nearest), scene.Locate(err), true
		r.Poses = []*rig.Frame{r.Rig.Pose(fault.Nearest)}
		r.Poses[0].Gaps = fault.Gaps
	} else if err != nil {
		return nil, scene.Locate(err)
	} else {
		s.sim, s.record.Rig = sim, rig.New(scene.Model, scene.View, sim.At(0))
		s.record.Poses = []*rig.Frame{s.record.Rig.Pose(sim.At(0))}
		s.record.checkpoints = []*engine.Checkpoint{sim.Checkpoint()}
	}
	s.record.Forces = make([][]r3.Vec, len(s.record.Rig.Bearings))
	s.record.Doubts = make([]engine.Doubt, len(s.record.Rig.Bearings))
	s.record.Paths = make([][]r3.Vec, len(s.record.Rig.Traces)+1)
	s.deflections = make([][]r3.Vec, len(s.record.Paths))
	s.record.Plots, err = choosePlots(scene, s.record.Rig, plots)
	return s, err
}

// Finish runs to the end and returns the record.
func (s *Survey) Finish(ctx context.Context) (*Record, error) {
	for ctx.Err() == nil && s.Step() {
		continue
	}
	return s.Record(), ctx.Err()
}

// Step takes the run one step of the solver further, and reports whether there is more to do.
func (s *Survey) Step() bool {
	r := &s.record
	if r.Done {
		return false
	}
	if !s.sim.Step() {
		r.Done = true
		if err := s.sim.Err(); err != nil {
			r.Err = r.Scene.Locate(err)
		}
		return false
	}
	from, to := s.sim.Span()
	if events := s.sim.Events(); len(events) > 0 && len(r.Events) < mostEvents {
		r.Events = append(r.Events, Event{events[0].Time, describe(events)})
		s.next = from
		s.singular = s.singular || slices.ContainsFunc(events, func(e engine.Event) bool { return e.Kind == engine.Singular })
	}
	for s.next < to {
		s.sample(max(s.next, from))
	}
	if to >= r.Scene.Duration {
		s.sample(to)
	}
	for i, bearing := range r.Rig.Bearings {
		r.Doubts[i] |= s.sim.Doubts(r.Rig.Joints[bearing.Joint].Name) &^ engine.OutOfPlane
	}
	r.Reached = to
	s.keepCheckpoint(to)
	return true
}

func describe(events []engine.Event) string {
	text := events[0].Part + " " + string(events[0].Kind)
	if len(events) > 1 {
		text += ", and " + strconv.Itoa(len(events)-1) + " more"
	}
	return text
}

// keepCheckpoint halves the number of checkpoints whenever there are too many.
func (s *Survey) keepCheckpoint(time float64) {
	r := &s.record
	if s.steps++; s.steps%s.stride != 0 || time >= r.Scene.Duration {
		return
	}
	if r.checkpoints = append(r.checkpoints, s.sim.Checkpoint()); len(r.checkpoints) > mostCheckpoints {
		thinned := make([]*engine.Checkpoint, 0, mostCheckpoints+1) // a new slice, as earlier records share the old one
		for i := 0; i < len(r.checkpoints); i += 2 {
			thinned = append(thinned, r.checkpoints[i])
		}
		r.checkpoints, s.stride = thinned, 2*s.stride
	}
}

func (s *Survey) sample(time float64) {
	r, state := &s.record, s.sim.At(time)
	turnRate := 0.0
	for i := range r.Rig.Bodies {
		if !r.Rig.Bodies[i].Hidden {
			turnRate = max(turnRate, r3.Norm(state.Omega(engine.Body(i))))
		}
	}
	r.Coarse = append(r.Coarse, len(r.Times) > 0 && turnRate*(time-r.Times[len(r.Times)-1]) > coarseTurn)
	r.Times, s.turnRates = append(r.Times, time), append(s.turnRates, turnRate)
	s.sampleForces(state)
	for i, trace := range r.Rig.Traces {
		r.Paths[i] = append(r.Paths[i], state.Pose(trace.At.Body).Point(trace.At.Point))
	}
	r.Paths[len(r.Rig.Traces)] = append(r.Paths[len(r.Rig.Traces)], r.Rig.Centre(state))
	if r.Rig.Elastic() {
		s.sampleDeflections(state)
	}
	for _, plot := range r.Plots {
		for i := range plot.Curves {
			plot.Curves[i].add(plot.Curves[i].Read(state))
		}
	}
	duration := r.Scene.Duration
	_, spread := math.Modf(float64(len(r.Times)) * golden)
	if time >= s.nextPose || time >= duration {
		r.Poses = append(r.Poses, r.Rig.Capture(state, 1))
		s.nextPose = time + (0.5+spread)*duration/fittedPoses
	}
	interval := min(fineTurn/turnRate, duration/leastSamples)
	if !(interval >= duration/mostSamples) {
		interval = (0.5 + spread) * duration / mostSamples
	}
	s.next = time + interval
}

func (s *Survey) sampleForces(state *engine.State) {
	r, load := &s.record, 0.0
	for i, bearing := range r.Rig.Bearings {
		force := r.Rig.Force(bearing, state)
		frame := state.Pose(r.Rig.Housing(bearing))
		r.Forces[i] = append(r.Forces[i], Load(r.Rig, bearing, frame, force))
		load = max(load, r3.Norm(force))
	}
	if len(r.Rig.Bearings) == 0 {
		load = r3.Norm(state.Shaking().Force)
	}
	if !math.IsNaN(load) && !math.IsInf(load, 0) {
		s.loads = append(s.loads, load)
	}
}

// Record returns the run so far. Later steps only append to what it shares with the survey.
func (s *Survey) Record() *Record {
	r := s.record
	if r.swing != nil {
		return &r
	}
	r.Forces, r.Paths, r.Plots = slices.Clone(r.Forces), slices.Clone(r.Paths), slices.Clone(r.Plots)
	r.Doubts = slices.Clone(r.Doubts)
	for i := range r.Plots {
		r.Plots[i].Curves = slices.Clone(r.Plots[i].Curves)
		for k := range r.Plots[i].Curves {
			if r.Err != nil || s.singular {
				r.Plots[i].Curves[k].dropSpikes()
			}
		}
	}
	if s.sim != nil {
		r.Warnings = slices.Concat(r.Warnings, s.sim.Warnings())
	}
	if r.Rig.Elastic() {
		s.magnify(&r)
	}
	r.TurnRate = usualPeak(s.turnRates)
	if r.Force = usualPeak(s.loads); r.Force < roundingForce(r.Rig, r.TurnRate) {
		r.Force = 0
	}
	if r.Speed = r.Scene.View.Speed; r.Speed <= 0 {
		turnRate := r.TurnRate
		if views := r.Scene.View.Views; len(views) > 0 && strings.Contains(views[0], ":") { // it turns with the shaft
			turnRate = 0
		}
		r.Speed = followable(r.Rig, r.Scene.Duration, turnRate)
	}
	return &r
}

// roundingForce returns the load below which a bearing of a balanced machine feels only rounding error.
func roundingForce(r *rig.Rig, turnRate float64) float64 {
	mass := 0.0
	for i, body := range r.Model.Bodies() {
		if !r.Bodies[i].Hidden {
			mass += body.Mass.Mass
		}
	}
	return 1e-9 * max(mass*(r3.Norm(r.Model.Gravity())+turnRate*turnRate*r.Size), 1e-3)
}

// usualPeak returns the greatest value, unless that is a brief spike such as a singular pose gives.
func usualPeak(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	sorted := slices.Sorted(slices.Values(values))
	peak, usual := sorted[len(sorted)-1], sorted[len(sorted)*95/100]
	if usual < 1e-6*peak {
		return peak
	}
	return min(peak, 1.5*usual)
}

// followable returns a round playing speed at which the eye can follow the fastest body and its teeth.
func followable(r *rig.Rig, duration, turnRate float64) float64 {
	const turnsASecond, teethASecond, shortestShowing, longestShowing = 0.5, 12.0, 3, 60
	turns := turnsASecond
	for _, body := range r.Bodies[1:] {
		for _, part := range body.Parts {
			turns = min(turns, max(teethASecond/float64(max(part.Teeth, 1)), turnsASecond/3))
		}
	}
	return draw.RoundDown(min(2*math.Pi*turns/turnRate, duration/shortestShowing, max(duration/longestShowing, 1)))
}
