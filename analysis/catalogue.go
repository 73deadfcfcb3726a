package analysis

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/interp"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/scenes"
)

// ISO 281's table for deep-groove ball bearings gives e and Y against f0 Fa / C0. It keeps its end values beyond its ends.
var (
	grooveThrusts = []float64{0.172, 0.345, 0.689, 1.03, 1.38, 2.07, 3.45, 5.17, heaviestGrooveThrust}
	grooveE       = grooveColumn(0.19, 0.22, 0.26, 0.28, 0.30, 0.34, 0.38, 0.42, 0.44)
	grooveY       = grooveColumn(greatestBallY, 1.99, 1.71, 1.55, 1.45, 1.31, 1.15, 1.04, 1.00)
)

const (
	grooveX              = 0.56
	heaviestGrooveThrust = 6.89
	// greatestBallY and greatestRollerY are the most that a unit of thrust adds to the load of a common bearing.
	greatestBallY, greatestRollerY = 2.3, 4.5
	// leastBallX and mostBallX span the X of single-row radial ball bearings, from a contact angle of 45° to none.
	leastBallX, mostBallX = 0.3, 0.6
	// angularE is the e above which a ball bearing is of the angular-contact kind.
	angularE = 0.5
)

func grooveColumn(values ...float64) *interp.PiecewiseLinear {
	var column interp.PiecewiseLinear
	_ = column.Fit(grooveThrusts, values) // It always returns nil.
	return &column
}

// catalogue is what a scene says of one bearing, with the loads that its rolling elements feel.
type catalogue struct {
	scenes.Bearing
	// thrust includes what the bearings of an opposed pair induce in each other.
	radial, thrust engine.Func
	opposed        bool
	// lacks, if not empty, says why the thrust is not known, and which key would settle it.
	lacks string
}

const pairRemedy = `give its joint two supports and thrust = { forward = "a", backward = "b" }`

func entryOf(scene *scenes.Scene, joint, support string) (entry scenes.Bearing) {
	for _, given := range scene.Bearings {
		if given.Joint == joint && given.Support == support {
			entry = given
		}
	}
	return entry
}

// inducesThrust reports whether a radial load pushes a bearing's rings apart. Two rows hold each other.
func inducesThrust(entry scenes.Bearing) bool { return entry.Tapered && entry.Y1 == 0 }

func inducedThrust(entry scenes.Bearing, radial float64) float64 {
	if !inducesThrust(entry) || entry.Y == 0 {
		return 0
	}
	return radial / (2 * entry.Y)
}

func catalogueOf(scene *scenes.Scene, b bearing) catalogue {
	c := catalogue{Bearing: entryOf(scene, b.def.Name, b.support), radial: b.radial, thrust: b.axial}
	if c.Tapered && c.Y == 0 {
		c.lacks = "it is tapered, and lacks the catalogue's y and e"
	}
	holds := func(k int) bool { return k == b.def.Thrust || k == b.def.BackThrust }
	own := slices.IndexFunc(b.def.Supports, func(s engine.Support) bool { return s.Name == b.support })
	for k, support := range b.def.Supports {
		other := entryOf(scene, b.def.Name, support.Name)
		switch {
		case k == own || !holds(own):
		case inducesThrust(other) && !holds(k):
			c.lacks = fmt.Sprintf("the tapered bearing %s pushes on it, but is in no opposed pair; %s", support.Name, pairRemedy)
		case inducesThrust(other) && other.Y == 0:
			c.lacks = fmt.Sprintf("the tapered bearing %s pushes on it, and lacks the catalogue's y and e", support.Name)
		case holds(k):
			all := bearingsOf(scene.Model)
			mate := all[slices.IndexFunc(all, func(m bearing) bool { return m.def.Name == b.def.Name && m.support == support.Name })]
			// The two thrusts differ by the outside one, and neither can be less than its own bearing induces.
			c.opposed, c.thrust = true, func(s *engine.State) float64 {
				outside := b.axial(s)
				return max(outside, inducedThrust(c.Bearing, b.radial(s)), inducedThrust(other, mate.radial(s))+outside-mate.axial(s))
			}
		}
	}
	return c
}

func (c catalogue) exponent() float64 {
	if c.Roller || c.Tapered {
		return 10.0 / 3
	}
	return 3
}

func (c catalogue) isBall() bool { return !c.Roller && !c.Tapered }

func (c catalogue) usesTable() bool { return c.Y == 0 && c.isBall() && c.F0 > 0 && c.StaticRating > 0 }

// weighsThrust reports whether the scene says what a thrust does to the life.
func (c catalogue) weighsThrust() bool { return c.Y > 0 || c.usesTable() }

// dynamicLoad returns ISO 281's P. Without factors it is the radial load.
func (c catalogue) dynamicLoad(s *engine.State) float64 {
	radial, thrust := c.radial(s), c.thrust(s)
	x, y, e := c.X, c.Y, c.E
	if c.usesTable() {
		relative := c.F0 * thrust / c.StaticRating
		x, y, e = grooveX, grooveY.Predict(relative), grooveE.Predict(relative)
	}
	if y > 0 && thrust > e*radial {
		return x*radial + y*thrust
	}
	return radial + c.Y1*thrust
}

// worstLoad returns the most that P or P0 could be, whatever the factors that the scene leaves out.
func (c catalogue) worstLoad(s *engine.State) float64 {
	radial, thrust := c.radial(s), c.thrust(s)
	if c.isBall() && c.Y == 0 {
		return max(radial, grooveX*radial+greatestBallY*thrust)
	}
	return radial + max(greatestRollerY, c.Y)*thrust
}

// thrustKeys names the keys with which a thrust could be weighed.
func (c catalogue) thrustKeys() string {
	switch {
	case !c.isBall():
		return "the catalogue's x, y and e"
	case c.StaticRating > 0:
		return "f0, or the catalogue's x, y and e"
	case c.F0 > 0:
		return "static_rating, or the catalogue's x, y and e"
	}
	return "static_rating and f0, or the catalogue's x, y and e"
}

// staticFactors returns ISO 76's X0 and Y0, or false if the scene does not settle them. For rollers at a contact
// angle α, Y0 is 0.22 cot α for each row, where Y is 0.4 cot α for one row and Y1 is 0.45 cot α for two.
func (c catalogue) staticFactors() (x0, y0 float64, known bool) {
	switch {
	case c.Y0 > 0:
		return c.X0, c.Y0, true
	case c.isBall() && c.Y1 == 0 && (c.Y == 0 || c.X >= leastBallX && c.X <= mostBallX):
		return 0.6, 0.5, true
	case !c.isBall() && c.Y1 > 0:
		return 1, 0.44 / 0.45 * c.Y1, true
	case c.Tapered:
		return 0.5, 0.22 / 0.4 * c.Y, true
	}
	return 1, 0, false
}

// watchThrust returns a function that gives the peak thrust after the run, or says why that is not known.
func (m *meter) watchThrust(c catalogue) func() (peak float64, lacks string) {
	if c.Joint == "" {
		return func() (float64, string) { return 0, "" }
	}
	thrust, unheld := m.peak(c.thrust, false), func() float64 { return 0 }
	if inducesThrust(c.Bearing) && !c.opposed {
		unheld = m.peak(func(s *engine.State) float64 { return inducedThrust(c.Bearing, c.radial(s)) - c.thrust(s) }, false).Value
	}
	return func() (float64, string) {
		if unheld() > noLoad+m.relative*thrust.Value() {
			return thrust.Value(), "nothing holds the thrust that its tapered rollers induce; " + pairRemedy
		}
		return thrust.Value(), c.lacks
	}
}
