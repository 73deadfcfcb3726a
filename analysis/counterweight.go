package analysis

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/polar"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/scenes"
)

// Site is where a body can take counterweights: at a radius from the axis of its pivot, which is its revolute on
// the ground, or else the first revolute of which it is the second body, or else any.
type Site struct {
	Body   string
	Radius float64
	// Planes are one or two places along the pivot's axis, from the pivot's point, as supports are given.
	// A beam may take more. With none, the weight lies in the plane of the body's centre of mass.
	Planes []float64
}

// Weight is a counterweight: a point mass fixed to a body.
type Weight struct {
	Body                string
	Plane, Radius, Mass float64
	// Angle is from 0 to 2π, in the body's frame: from x towards y for a pivot along z, from y towards z for one
	// along x, and from z towards x for one along y.
	Angle float64
	// At is the weight's place in the body's frame.
	At r3.Vec
}

// seat is a circle on which one weight may stand. Its vectors are in the body's frame.
type seat struct {
	name               string
	body               engine.Body
	plane, radius      float64
	centre, axis, x, y r3.Vec
	onBeam             bool
}

func seatsOf(scene *scenes.Scene, sites []Site) ([]seat, error) {
	var seats []seat
	for _, site := range sites {
		pivot, axis, err := pivotOf(scene, site.Body)
		if err != nil {
			return nil, err
		}
		beam, planes := beamNamed(scene.Model, site.Body), site.Planes
		if len(planes) == 0 {
			planes = []float64{centrePlane(scene.Model, pivot, axis)}
		}
		if !(site.Radius > 0) {
			return nil, fmt.Errorf("%s: the weights on %s need a radius greater than 0", nameOf(scene), site.Body)
		}
		for _, plane := range planes {
			sameBody := slices.DeleteFunc(slices.Clone(seats), func(s seat) bool { return s.body != pivot.Body })
			centre := r3.Add(pivot.Point, r3.Scale(plane, axis))
			if beam != nil {
				along := r3.Dot(centre, beam.Axis)
				if !(along > -samePlace && along < beam.Length()+samePlace) || slices.ContainsFunc(sameBody, func(s seat) bool { return s.plane == plane }) {
					return nil, fmt.Errorf("%s: the plane at %s is off the beam %s, or is given twice; give different places on it, from its pivot's point",
						nameOf(scene), units.Format(plane, "m"), site.Body)
				}
			} else if len(sameBody) == 2 || len(sameBody) == 1 && sameBody[0].plane == plane {
				return nil, fmt.Errorf("%s: a rigid body is balanced in one plane or in two different ones; give %s no more", nameOf(scene), site.Body)
			}
			x, y := polar.Axes(axis)
			seats = append(seats, seat{
				name: site.Body, body: pivot.Body, plane: plane, radius: site.Radius,
				centre: centre, axis: axis, x: x, y: y, onBeam: beam != nil,
			})
		}
	}
	return seats, nil
}

func beamNamed(model *engine.Model, name string) *constraints.CutBeam {
	for _, part := range model.Parts() {
		if beam, ok := part.(*constraints.CutBeam); ok && beam.Name == name {
			return beam
		}
	}
	return nil
}

// massOf returns the mass of a body, or of all the pieces of a beam.
func massOf(model *engine.Model, name string) (mass bodies.Mass) {
	for _, def := range model.Bodies() {
		if def.Name == name && !def.Inner {
			mass = def.Mass
		} else if def.Name == name {
			mass = mass.Plus(def.Mass)
		}
	}
	return mass
}

// centrePlane returns how far along an axis from a pivot its body's centre of mass lies.
func centrePlane(model *engine.Model, pivot engine.Anchor, axis r3.Vec) float64 {
	return r3.Dot(r3.Sub(massOf(model, model.Bodies()[pivot.Body].Name).Centre, pivot.Point), axis)
}

func pivotOf(scene *scenes.Scene, name string) (pivot engine.Anchor, axis r3.Vec, err error) {
	var pivoted []string
	bestRank := -1
	for _, def := range scene.Model.Joints() {
		for rank, end := range [2]engine.Anchor{def.First, def.Second} {
			if !isRevolute(def) || end.Body == engine.Ground {
				continue
			}
			if farEnd(def, end.Body).Body == engine.Ground {
				rank = 2
			}
			body := scene.Model.Bodies()[end.Body].Name
			if body == name && rank > bestRank {
				pivot, axis, bestRank = end, def.Axis, rank
			}
			pivoted = append(pivoted, body)
		}
	}
	if bestRank < 0 {
		slices.Sort(pivoted)
		err = fmt.Errorf("%s: no body named %q turns on a revolute; weights can go on: %s", nameOf(scene), name, shortList(slices.Compact(pivoted)))
	}
	return pivot, axis, err
}

// weightsOf returns a weight for each seat, from the parts u and v of each.
func weightsOf(seats []seat, parts []float64) []Weight {
	weights := make([]Weight, len(seats))
	for i, seat := range seats {
		weights[i] = seat.weight(parts[2*i], parts[2*i+1])
	}
	return weights
}

// weight returns the weight whose mass has the parts u and v along the seat's x and y.
func (s seat) weight(u, v float64) Weight {
	mass := math.Hypot(u, v)
	// Round-off must not turn 0° into 359.9999999°.
	if math.Abs(v) < 1e-9*mass {
		v = 0
	}
	if math.Abs(u) < 1e-9*mass {
		u = 0
	}
	angle := math.Mod(math.Atan2(v, u)+2*math.Pi, 2*math.Pi)
	at := r3.Add(s.centre, r3.Scale(s.radius, s.x))
	if mass > 0 {
		at = r3.Add(s.centre, r3.Add(r3.Scale(s.radius*u/mass, s.x), r3.Scale(s.radius*v/mass, s.y)))
	}
	return Weight{Body: s.name, Plane: s.plane, Radius: s.radius, Mass: mass, Angle: angle, At: at}
}

// slugSize returns the radius and the thickness of the steel slug that a weight is drawn as. Nothing else depends on it.
func slugSize(mass float64) float64 {
	const steel = 7850 // kg/m³
	return math.Cbrt(mass / steel / math.Pi)
}

// weightsTOML writes the weights as parts of a scene, under names that it does not use yet.
func weightsTOML(scene *scenes.Scene, seats []seat, weights []Weight) string {
	added := newAddition(scene)
	text := &added.parts
	for i, w := range weights {
		mount := w.Body
		if seat := seats[i]; seat.onBeam {
			// A point moves the beam's stations, so even a plane with no weight has one: all trials share a mesh.
			mount, w.At = added.point(engine.Anchor{Body: seat.body, Point: seat.centre}, "plane"+strconv.Itoa(i+1)), r3.Sub(w.At, seat.centre)
		}
		if w.Mass == 0 {
			continue
		}
		name := added.name(strings.Trim(notInName.ReplaceAllString(w.Body, "_"), "_") + "_weight")
		size := units.Number(1000*slugSize(w.Mass), 2)
		fmt.Fprintf(text, "\n# %s at %s, %s from the axis\n[body.%s]\nmass = \"%s g\"\ncom = %s\ninertia = 0\n",
			units.Format(w.Mass, "kg"), units.Format(w.Angle, "rad"), units.Format(w.Radius, "m"), tomlKey(name), digits(1000*w.Mass), millimetres(w.At))
		fmt.Fprintf(text, "shapes.slug = { type = \"disc\", at = %s, radius = \"%s mm\", thickness = \"%[2]s mm\"", millimetres(w.At), size)
		if axis := seats[i].axis; math.Abs(axis.Z) != 1 {
			fmt.Fprintf(text, ", axis = %s", direction(axis))
		}
		fmt.Fprintf(text, " }\n\n[weld.%s]\nbetween = [%q, %q]\n", tomlKey(name+"_mount"), mount, name)
	}
	return added.String()
}

func tomlKey(name string) string {
	if quoted := strconv.QuoteToASCII(name); len(quoted) != len(name)+2 {
		return strconv.Quote(name)
	}
	return name
}

// digits keeps enough of a number that rounding it leaves no shaking worth the name.
func digits(value float64) string { return strconv.FormatFloat(value+0, 'g', 10, 64) }

func millimetres(v r3.Vec) string {
	parts := []string{"0", "0", "0"}
	for i, length := range [3]float64{v.X, v.Y, v.Z} {
		if math.Abs(length) > 1e-9*r3.Norm(v) {
			parts[i] = `"` + digits(1000*length) + ` mm"`
		}
	}
	return "[" + strings.Join(parts, ", ") + "]"
}

func listWeights(weights []Weight) string {
	lines := make([]string, len(weights))
	for i, w := range weights {
		lines[i] = fmt.Sprintf("%s at %s on %s", units.Format(w.Mass, "kg"), units.Format(w.Angle, "rad"), w.Body)
	}
	return strings.Join(lines, "\n")
}
