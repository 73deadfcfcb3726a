package scenes

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/internal/base/spelling"
	"github.com/pinion-mbd/pinion/internal/input/tomltree"
)

// A shape is a placed shape with its own density, if it has one. Its Shape is nil if it could not be read.
type shape struct {
	bodies.Placed
	density *float64
}

var placingKeys = []key{
	{name: "at", form: placeForm, unit: "m", fallback: "[0, 0, 0]", about: "Where its origin lies in the body; for a bar, an offset from its ends"},
	{name: "axis", form: vectorForm, fallback: "[0, 0, 1]", about: "Where its own z points"},
	{name: "x_axis", form: vectorForm, about: "Where its own x points. By default, where the least turn from z to `axis` takes x"},
	{name: "plane", form: choiceOf("xy", "yz", "zx", "yx", "zy", "xz"), about: "The body's axes that its own x and y lie along, in place of `axis` and `x_axis`"},
	{name: "angle", form: valueForm, unit: "rad", fallback: "0", about: "A further turn about its own z"},
}

var thicknessKey = key{name: "thickness", form: valueForm, unit: "m", bound: positive, required: true, about: "Along its own z, half to each side"}

func shapeOf(name, about string, own ...[]key) *form {
	kind := key{name: "type", form: choiceOf(name), required: true, about: about}
	return tableOf([]key{kind}, slices.Concat(own...), placingKeys, substanceKeys).named(name)
}

var shapeForm = &form{name: "shape", about: "a shape", example: `{ type = "disc", radius = "50 mm", thickness = "8 mm" }`, kinds: tomltree.Table, variants: []*form{
	shapeOf("bar", "A flat link with round ends", []key{
		{name: "from", form: placeForm, unit: "m", fallback: "[0, 0, 0]", about: "The centre of one end"},
		{name: "to", form: placeForm, unit: "m", required: true, about: "The centre of the other end"},
		{name: "width", form: valueForm, unit: "m", bound: positive, required: true, about: "The diameter of the ends"},
		thicknessKey,
	}),
	shapeOf("disc", "A cylinder or a ring about its own z", []key{
		{name: "radius", form: valueForm, unit: "m", bound: positive, required: true, about: "The outer radius"},
		{name: "inner_radius", form: valueForm, unit: "m", bound: notNegative, fallback: "0", about: "The radius of the bore"},
		thicknessKey,
	}),
	shapeOf("box", "A block, centred on its origin", []key{
		{name: "size", form: listOf(valueForm, 3, 3, "three numbers", "[x, y, z]"), unit: "m", bound: positive, required: true, about: "Its edges"},
	}),
	shapeOf("cone", "A whole or cut-off cone about its own z, with its origin halfway up", []key{
		{name: "radius", form: valueForm, unit: "m", bound: notNegative, required: true, about: "The radius of the face towards -z"},
		{name: "top_radius", form: valueForm, unit: "m", bound: notNegative, fallback: "0", about: "The radius of the face towards +z"},
		{name: "inner_radius", form: valueForm, unit: "m", bound: notNegative, fallback: "0", about: "The radius of a straight bore"},
		{name: "height", form: valueForm, unit: "m", bound: positive, required: true, about: "Along its own z"},
	}),
	shapeOf("plate", "A flat part cut to an outline in its own xy plane", outlineKeys, drawingKeys, []key{
		{name: "holes", form: listOf(holeForm, 0, 0, "a list of holes", `[{ at = [0, 0], radius = "5 mm" }]`), about: "Holes right through it"},
		thicknessKey,
	}),
	shapeOf("profile", "A massless curve in its own xy plane, solid on the right as one walks along it", outlineKeys, drawingKeys, []key{
		{name: "closed", form: flagForm, fallback: "false", about: "Whether the last point joins the first. Clockwise it is a cam, anticlockwise a hollow"},
		{name: "reverse", form: flagForm, fallback: "false", about: "Puts the solid on the other side"},
	}),
}}

func (a addition) readShape(r reader) *shape {
	made := &shape{}
	if r.node == nil {
		return made
	}
	kind := r.node.Get("type").Text
	r.form = shapeForm.variants[slices.IndexFunc(shapeForm.variants, func(f *form) bool { return f.name == kind })]
	var form bodies.Shape
	if !r.scope.loader.succeeds(func() {
		made.density, made.Colour = readDensity(r), readColour(r.get("colour"))
		made.Elasticity = readElasticity(r, a.body.elasticity)
		frame := bodies.Pose{Origin: a.place(r.get("at")), Rotation: readOrientation(r)}
		if kind == "bar" {
			form, frame = a.readBar(r, frame)
		} else {
			form = readForm(r, kind, sketch{a, frame})
		}
		made.Frame = a.pose.Place(frame)
	}) {
		return made
	}
	if err := form.Validate(); err != nil {
		r.fail(err)
		return made
	}
	made.Shape = form
	return made
}

func readForm(r reader, kind string, plane sketch) bodies.Shape {
	number := func(name string) float64 { return r.get(name).number() }
	switch kind {
	case "disc":
		return bodies.Disc{Radius: number("radius"), InnerRadius: number("inner_radius"), Thickness: number("thickness")}
	case "box":
		return bodies.Box{Size: r.get("size").vector()}
	case "cone":
		return bodies.Cone{Radius: number("radius"), TopRadius: number("top_radius"), InnerRadius: number("inner_radius"), Height: number("height")}
	case "plate":
		return plane.readPlate(r)
	}
	return plane.readProfile(r)
}

// readBar lays the bar's x from one end to the other, and its z as near to the given axis as that allows.
func (a addition) readBar(r reader, frame bodies.Pose) (bodies.Shape, bodies.Pose) {
	r.only(false, "to shapes that are not placed by their ends", "angle", "x_axis")
	from, to := a.place(r.get("from")), a.place(r.get("to"))
	span := r3.Sub(to, from)
	bar := bodies.Bar{Length: r3.Norm(span), Width: r.get("width").number(), Thickness: r.get("thickness").number()}
	frame.Origin = r3.Add(frame.Origin, r3.Scale(0.5, r3.Add(from, to)))
	if bar.Length > 0 {
		x := r3.Unit(span)
		z, found := square(frame.Direction(r3.Vec{Z: 1}), x)
		if !found {
			z, _ = square(frame.Direction(r3.Vec{X: 1}), x)
		}
		frame.Rotation = withAxes(x, z)
	}
	return bar, frame
}

// square returns the direction nearest to a unit vector that is at right angles to another.
func square(v, to r3.Vec) (r3.Vec, bool) {
	across := r3.Sub(v, r3.Scale(r3.Dot(v, to), to))
	return r3.Unit(across), r3.Norm(across) > 1e-6
}

func withAxes(x, z r3.Vec) bodies.Matrix {
	rows := bodies.Matrix{x, r3.Cross(z, x), z}
	return rows.Transposed()
}

func readOrientation(r reader) bodies.Matrix {
	z := r.get("axis").direction()
	facing := bodies.Facing(z)
	r.only(!r.has("plane"), "without plane", "axis", "x_axis")
	if plane := r.get("plane").text(); plane != "" {
		axes := bodies.Identity()
		x, y := axes[plane[0]-'x'], axes[plane[1]-'x']
		facing = withAxes(x, r3.Cross(x, y))
	} else if r.has("x_axis") {
		if x, found := square(r.get("x_axis").direction(), z); found {
			facing = withAxes(x, z)
		} else {
			r.get("x_axis").fail(errors.New("it lies along the axis: give a direction across the axis"))
		}
	}
	return facing.Times(bodies.Turn(r3.Vec{Z: 1}, math.Remainder(r.get("angle").number(), 2*math.Pi)))
}

var (
	colourNames = []string{"blue", "orange", "green", "sky", "yellow", "red", "purple", "grey"}
	hexColour   = regexp.MustCompile(`^#[0-9a-f]{6}$`)
)

func readColour(r reader) string {
	colour := strings.Replace(strings.ToLower(r.text()), "gray", "grey", 1)
	if r.node != nil && !hexColour.MatchString(colour) && !slices.Contains(colourNames, colour) {
		r.fail(fmt.Errorf(`%q is not a colour: write "#rrggbb", or else %s`, clipped(r.text()), spelling.Advice(colour, colourNames, "")))
		return ""
	}
	return colour
}
