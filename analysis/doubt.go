package analysis

import (
	"math"
	"slices"
	"strings"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/sampling"
)

// Doubt holds the reasons not to take a load as an ordinary number. Its zero value is no doubt.
type Doubt struct {
	// Indeterminate tells that redundant constraints share the load, here by least norm.
	Indeterminate bool
	// Impact and Singular tell that the load was unbounded at some instant, which the figures leave out.
	Impact, Singular bool
}

// Unbounded reports whether the load has no true peak.
func (d Doubt) Unbounded() bool { return d.Impact || d.Singular }

// impactRemedy covers all that can strike.
const impactRemedy = "give the contact or gear that strikes a stiffness, or opposed bearings an axial_stiffness; replace a joint's limits or a face by a contact that has one; ramp a drive whose speed jumps"

// doubtReason is one field of a Doubt, in words.
type doubtReason struct {
	applies                bool
	name, warning, meaning string
}

// settling names the keys that settle an indeterminate load. The run's own warning picks those that suit its parts.
const settling = "make the shaft a [beam], or give bearing.stiffness, a gear's stiffness or a contact's stiffness"

func (d Doubt) reasons() []doubtReason {
	return slices.DeleteFunc([]doubtReason{
		{d.Indeterminate, "indeterminate", "rests on a load that is statically indeterminate, and was shared by least norm; " + settling,
			"redundant constraints share this load. Pinion shares it by least norm; real parts share it by stiffness and clearance, so " + settling},
		{d.Impact, "impact", "leaves out an impact, in which rigid bodies have unbounded loads; " + impactRemedy,
			"the load is unbounded in an impact between rigid bodies, and these figures cover only the time between impacts. To find the real peak, " + impactRemedy},
		{d.Singular, "singular pose", "passes a singular pose, near which rigid links have unbounded loads",
			"the load is unbounded where the links line up, so these figures mean little. Change the lengths to keep clear of that pose"},
	}, func(r doubtReason) bool { return !r.applies })
}

func (d Doubt) words(of func(doubtReason) string) []string {
	var all []string
	for _, reason := range d.reasons() {
		all = append(all, of(reason))
	}
	return all
}

// Names returns a word or two for each reason: "indeterminate", "impact" or "singular pose".
func (d Doubt) Names() []string { return d.words(func(r doubtReason) string { return r.name }) }

// String returns the Names, with commas between.
func (d Doubt) String() string { return strings.Join(d.Names(), ", ") }

// warnings returns sentences that lack only their subject.
func (d Doubt) warnings() []string { return d.words(func(r doubtReason) string { return r.warning }) }

// ExplainDoubts returns a footnote for each reason that any of the doubts has.
func ExplainDoubts(doubts []Doubt) []string {
	var all Doubt
	for _, d := range doubts {
		all = Doubt{all.Indeterminate || d.Indeterminate, all.Impact || d.Impact, all.Singular || d.Singular}
	}
	return all.words(func(r doubtReason) string { return r.name + ": " + r.meaning })
}

// A value so many times a quantity's usual size is taken for a pole: where a singular pose gives reason to expect
// one, and anywhere.
const (
	likelyPole = 1e4
	surePole   = 1e9
)

// suspect collects the engine's doubts about the loads that a result rests on.
type suspect struct {
	parts []suspectPart
	// anyImpact is for accelerations, which an impact anywhere may make unbounded.
	anyImpact bool
	seen      engine.Doubt
	// until, if not nil, ends the watch with the step in which it is done.
	until *sampling.Status
	ended bool
	// stoppedAt is when the mechanism could not go on, or 0.
	stoppedAt float64
}

type suspectPart struct {
	name string
	// excused are the doubts that do not touch the quantity read.
	excused engine.Doubt
}

func suspectPartLoads(part string) *suspect { return &suspect{parts: []suspectPart{{name: part}}} }

// suspectChannels watches the parts whose loads or accelerations are among some channels.
func suspectChannels(model *engine.Model, names []string) *suspect {
	s := &suspect{}
	for _, name := range names {
		channel, _ := model.Channel(name)
		switch {
		case !channel.Solved || channel.Unit == "":
		case channel.Role == engine.Inertial:
			s.anyImpact = true
		default:
			s.parts = append(s.parts, suspectPart{channel.Part, excusedFor(model, channel)})
		}
	}
	return s
}

// excusedFor returns OutOfPlane for the loads of a joint that lie in the plane of its loop.
func excusedFor(model *engine.Model, channel engine.Channel) engine.Doubt {
	i := slices.IndexFunc(model.Joints(), func(def engine.JointDef) bool { return def.Name == channel.Part })
	if i < 0 {
		return 0
	}
	def, role := model.Joints()[i], channel.Role
	inXY := role == engine.JointForce && channel.Along.Z == 0 || role == engine.JointMoment && math.Abs(channel.Along.Z) == 1
	if isRevolute(def) && (role == engine.JointRadial || inXY && math.Abs(def.Axis.Z) == 1) ||
		!isRevolute(def) && (role == engine.JointAxial || inXY && def.Axis.Z == 0) {
		return engine.OutOfPlane
	}
	return 0
}

// note takes in the doubts of a step that has been read, apart from those excused.
func (s *suspect) note(sim *engine.Simulation, excused engine.Doubt) {
	if s.ended {
		return
	}
	s.ended = s.until != nil && s.until.Done
	for _, part := range s.parts {
		s.seen |= sim.Doubts(part.name) &^ (part.excused | excused)
	}
	if s.anyImpact && slices.ContainsFunc(sim.Events(), func(e engine.Event) bool { return e.Kind == engine.Impact }) {
		s.seen |= engine.Struck &^ excused
	}
}

// bound returns a peak's value, or infinity if it is only as near as the samples came to a pole.
// A spike in the last moments before a lock-up is one too, even in a part outside the loop that locks.
func (s *suspect) bound(peak *sampling.Peak) float64 {
	if peak.Prominence() > likelyPole && peak.Value() > 1000*noLoad && (s.seen&engine.NearSingular != 0 || s.stoppedAt > 0 && peak.Time > 0.999*s.stoppedAt) {
		s.seen |= engine.NearSingular
		return math.Inf(1)
	}
	return peak.Value()
}

// doubt sums up what has been seen, apart from what is excused.
func (s *suspect) doubt(excused engine.Doubt) Doubt {
	seen := s.seen &^ excused
	return Doubt{
		Indeterminate: seen&(engine.Indeterminate|engine.OutOfPlane) != 0,
		Impact:        seen&engine.Struck != 0,
		Singular:      seen&engine.NearSingular != 0,
	}
}
