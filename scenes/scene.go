// Package scenes reads the scene language: it turns a TOML file into an engine.Model, with the parameters, measures
// and checks that go with it. Open or Parse gives a Source, and Source.Build a Scene.
package scenes

import (
	"strconv"
	"strings"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/internal/input/expr"
)

// Scene is a mechanism ready to run. All its values are in SI. Its fields and their functions may be read from many
// goroutines; its methods compile expressions, and are for one at a time.
//
// A model built in Go needs only Scene{Model: model, Duration: seconds}. Expressions then see the model's channels, and
// those of Measures that AddMeasure made. Such a scene has no parameters, and must have its Model before any measure.
type Scene struct {
	// Name is the file's path, or the name of the built-in scene.
	Name string
	// Title is the scene's own title, or else its name.
	Title string
	Model *engine.Model
	// Duration is the length of a run, and Sample the output interval: 0 where the scene gives none.
	Duration, Sample float64
	// Tolerance is that of engine.Options: 0 stands for the default.
	Tolerance float64
	// Start says in what state a run begins.
	Start engine.StartKind

	Params     []Param
	Reductions []Reduction
	Measures   []Measure
	Checks     []Check
	Bearings   []Bearing
	View       View

	// Files lists the files on disk that the scene was read from: its own, and those it includes or takes data from.
	Files []string
	// Text is the scene's own text.
	Text string
	// Warnings point at what may well be a mistake, for every run to show. Notes are milder, such as an unused parameter.
	Warnings, Notes []string

	loader *loader
}

// Options returns what to start the scene's Model with.
func (s *Scene) Options() engine.Options {
	return engine.Options{Duration: s.Duration, Tolerance: s.Tolerance, Start: s.Start}
}

// Setting gives a parameter another value, written as in a scene: "90 g".
type Setting struct{ Name, Value string }

// Param is a parameter with its value in this scene.
type Param struct {
	Name  string
	Value float64
	// Unit is the SI unit of the value, such as "rad/s"; a plain number has none.
	Unit string
	// Shown is the unit that the scene wrote it in, such as "rpm", where it is one number with a unit.
	Shown string
	// Low and High are the range offered to sliders. Both are 0 where the scene gives none.
	Low, High float64
	About     string
	// Derived tells that the value is worked out from other parameters.
	Derived bool
}

// Setting returns the setting that gives this parameter exactly the given SI value.
func (p Param) Setting(value float64) Setting {
	return Setting{Name: p.Name, Value: strings.TrimSpace(strconv.FormatFloat(value, 'g', -1, 64) + " " + p.Unit)}
}

// Format prints an SI value of this parameter for a reader.
func (p Param) Format(value float64) string { return format(value, p.Unit, p.Shown) }

// ReductionKind says how a Reduction turns a run into one number.
type ReductionKind int

// The kinds of reduction, named as the functions of the scene language.
const (
	Final    = ReductionKind(expr.Final)
	At       = ReductionKind(expr.At)
	Min      = ReductionKind(expr.Min)
	Max      = ReductionKind(expr.Max)
	Mean     = ReductionKind(expr.Mean)
	RMS      = ReductionKind(expr.RMS)
	Integral = ReductionKind(expr.Integral)
	When     = ReductionKind(expr.When)
	// NaturalFrequency and DampingRatio are of a mode about the starting state. Of gives its number, from 1.
	NaturalFrequency = ReductionKind(expr.NaturalFrequency)
	DampingRatio     = ReductionKind(expr.DampingRatio)

	Amplitude    = ReductionKind(expr.Amplitude)
	Phase        = ReductionKind(expr.Phase)
	Life         = ReductionKind(expr.Life)
	StaticSafety = ReductionKind(expr.StaticSafety)
)

// Reduction turns a quantity over a run into one number. In all its functions, known[i] is the result of
// Scene.Reductions[i], or NaN where there is none.
type Reduction struct {
	Kind ReductionKind
	// Pass counts from 0. A reduction reads only the results of earlier passes, so each pass takes one run.
	Pass int
	// Of is the quantity. For When it is a margin, which is >= 0 just where the condition holds.
	Of func(s *engine.State, known []float64) float64
	// From and To narrow the window, and are nil for the whole run. At is the time, for the kind At only.
	From, To, At func(known []float64) float64
	// Frequency is in Hz, for the kinds Amplitude and Phase only.
	Frequency func(known []float64) float64
	// Bearing names a joint or a support, as in "shaft.front", for the kinds Life and StaticSafety only.
	Bearing string
	// Text is the reduction as it was written, and Channels names those that it reads.
	Text     string
	Channels []string
	// Switches change sign wherever Of jumps or kinks by a choice of its own, such as a comparison or abs.
	Switches []func(s *engine.State, known []float64) float64
}

// Measure is a number that describes a whole run.
type Measure struct {
	Name string
	// Unit is the SI unit of the value; a plain number has none.
	Unit string
	// Shown is the unit that the scene asks to see it in, if any.
	Shown string
	About string
	// Value is NaN where there is none, as when a condition never holds.
	Value func(known []float64) float64
	// Uses indexes the reductions that the value depends on.
	Uses []int

	// checked is its expression, for later measures to build on in a scene that has no text.
	checked *expr.Value
}

// Format prints an SI value of this measure for a reader.
func (m Measure) Format(value float64) string { return format(value, m.Unit, m.Shown) }

// Check is a condition that a run should meet.
type Check struct {
	Name, Text string
	// Holds is false where the condition needs a value that there is none of.
	Holds func(known []float64) bool
	// Margin is >= 0 just where the check holds, and says by how much, in the SI unit of what is compared.
	Margin func(known []float64) float64
	// Explain gives the values compared: "2.31 kN against 2 kN".
	Explain func(known []float64) string
	// Uses indexes the reductions that the check depends on.
	Uses []int
}

// Bearing is the catalogue rating of a rolling bearing.
type Bearing struct {
	// Joint names the joint, and Support one of its supports, or is empty where the joint has none.
	Joint, Support string
	// Rating is the basic dynamic load rating C, in newtons, or 0 where the scene gives none.
	Rating float64
	// Roller tells a roller bearing, whose life exponent is 10/3, from a ball bearing, whose exponent is 3.
	Roller bool
	// X, Y and E are the catalogue's factors: where axial/radial > E, the equivalent load is X radial + Y axial.
	// All are 0 where the scene gives none.
	X, Y, E float64
	// Y1 is for two rows: up to E, the equivalent load is radial + Y1 axial.
	Y1 float64
	// StaticRating is C0, in newtons. With it and F0, a ball bearing that has no Y takes X, Y and E from ISO 281's table.
	StaticRating, F0 float64
	// X0 and Y0 are the static factors. Where Y0 is 0 they follow from the kind of bearing, if they can.
	X0, Y0 float64
	// Tapered tells a tapered roller bearing. With one row it carries at least radial / (2 Y) of thrust.
	Tapered bool
}

// Builtin describes a scene that comes with the program.
type Builtin struct{ Name, Title, Text string }

func format(value float64, si, shown string) string {
	if unit, err := units.Parse(shown); shown != "" && err == nil {
		return unit.Format(value)
	}
	return units.Format(value, si)
}
