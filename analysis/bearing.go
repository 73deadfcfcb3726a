package analysis

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/sampling"
)

// noLoad is the size below which a force or a torque is round-off.
const noLoad = 1e-9

// bearing is a joint that moves, one of its supports, or a mount, which has the def of a joint with no freedoms.
type bearing struct {
	name, support string
	def           engine.JointDef
	force, moment func(*engine.State) r3.Vec
}

func bearingsOf(model *engine.Model) []bearing {
	var all []bearing
	for i, def := range model.Joints() {
		joint := engine.Joint(i)
		if len(def.Supports) == 0 && !isWeld(def) {
			all = append(all, bearing{name: def.Name, def: def,
				force:  func(s *engine.State) r3.Vec { return s.Reaction(joint).Force },
				moment: func(s *engine.State) r3.Vec { return s.Reaction(joint).Moment }})
		}
		for k, support := range def.Supports {
			all = append(all, bearing{name: def.Name + "." + support.Name, support: support.Name, def: def,
				force: func(s *engine.State) r3.Vec { return s.SupportForce(joint, k) }})
		}
	}
	for _, description := range constraints.Descriptions(model) {
		for _, mount := range description.Mounts {
			def := engine.JointDef{Name: mount.Name, Kind: "bushing", First: mount.First, Second: mount.Second, Axis: mount.Axis}
			all = append(all, bearing{name: mount.Name, def: def, force: vectorOf(model, mount.Force), moment: vectorOf(model, mount.Moment)})
		}
	}
	return all
}

func vectorOf(model *engine.Model, channels [3]string) func(*engine.State) r3.Vec {
	x, _ := model.Channel(channels[0])
	y, _ := model.Channel(channels[1])
	z, _ := model.Channel(channels[2])
	return func(s *engine.State) r3.Vec { return r3.Vec{X: x.Read(s), Y: y.Read(s), Z: z.Read(s)} }
}

func (b bearing) axis(s *engine.State) r3.Vec { return s.Direction(b.def.First.Body, b.def.Axis).Value }

func isWeld(def engine.JointDef) bool { return len(def.Freedoms) == 0 && !def.Ball }

func isRevolute(def engine.JointDef) bool {
	return len(def.Freedoms) == 1 && !def.Ball && def.Freedoms[0].Slide == r3.Vec{}
}

func (b bearing) radial(s *engine.State) float64 {
	return math.Sqrt(r3.Norm2(r3.Cross(b.force(s), b.axis(s))))
}

func (b bearing) axial(s *engine.State) float64 {
	return math.Abs(r3.Dot(b.force(s), b.axis(s)))
}

// tilt is the moment across the axis, which a single bearing has to carry by itself.
func (b bearing) tilt(s *engine.State) float64 {
	return math.Sqrt(r3.Norm2(r3.Cross(b.moment(s), b.axis(s))))
}

// doubt sums up the doubts about the bearing's forces. Loads out of a loop's plane only tilt a plain revolute,
// unless they push along it.
func (b bearing) doubt(s *suspect, radial, axial float64) Doubt {
	if b.support == "" && isRevolute(b.def) && axial <= noLoad*max(1, min(radial, 1e6)) {
		return s.doubt(engine.OutOfPlane)
	}
	return s.doubt(0)
}

// turning returns the angle and the speed of a joint that turns about one axis, or false for any other.
func turning(model *engine.Model, def engine.JointDef) (angle, speed engine.Func, ok bool) {
	prefix, count := def.Name+".", 0
	for _, freedom := range def.Freedoms {
		if freedom.Turns() {
			if count++; len(def.Freedoms) > 1 {
				prefix = def.Name + "." + freedom.Name + "."
			}
		}
	}
	position, _ := model.Channel(prefix + "position")
	velocity, _ := model.Channel(prefix + "velocity")
	return position.Read, velocity.Read, count == 1 && !def.Ball
}

// PeakLoad is the greatest load on a bearing in a run, to five digits.
type PeakLoad struct {
	// Name is that of the joint, or of its support, as in "shaft.front".
	Name string
	// Radial is the greatest force across the axis, first met at Time, and Axial the greatest along it.
	// They are infinite where a singular pose makes them so.
	Radial, Time, Axial float64
	Doubt               Doubt
}

// peakWatch finds the peak loads of a run.
type peakWatch []*bearingPeaks

type bearingPeaks struct {
	bearing       bearing
	radial, axial sampling.Peak
	suspect       *suspect
}

func (p *peakWatch) begin(model *engine.Model, w *window) {
	// The error of a peak is some tens of times less than this bound on the last terms of its polynomial.
	peak := sampling.Peak{Accuracy: sampling.Accuracy{Relative: 1e-4, Absolute: noLoad}}
	for _, b := range bearingsOf(model) {
		peaks := &bearingPeaks{bearing: b, radial: peak, axial: peak, suspect: suspectPartLoads(b.def.Name)}
		w.Add(signal{Read: b.radial, Probe: &peaks.radial, Quick: true})
		w.Add(signal{Read: b.axial, Probe: &peaks.axial, Quick: true})
		w.suspect, *p = append(w.suspect, peaks.suspect), append(*p, peaks)
	}
}

func (p peakWatch) loads() []PeakLoad {
	var all []PeakLoad
	for _, b := range p {
		radial, axial := b.suspect.bound(&b.radial), b.suspect.bound(&b.axial)
		all = append(all, PeakLoad{Name: b.bearing.name, Radial: radial, Time: b.radial.Time, Axial: axial, Doubt: b.bearing.doubt(b.suspect, radial, axial)})
	}
	return all
}
