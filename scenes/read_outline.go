package scenes

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/internal/input/dxf"
	"github.com/pinion-mbd/pinion/internal/input/tomltree"
)

var cornerForm = pairForm.or(tomltree.String, "two numbers or a point's name")

var outlineKeys = []key{
	{name: "points", form: listOf(cornerForm, 2, 0, "a list of pairs or points' names", `[[x, y], [x, y]] or ["A", "B", "C"]`), unit: "m", about: "The corners, in order"},
	{name: "arcs", form: numbersForm, unit: "rad", about: "For the side that leaves each point, the angle of its arc, positive anticlockwise; 0 is straight"},
	{name: "smooth", form: flagForm, fallback: "false", about: "Joins the points by a cubic spline"},
	{name: "accuracy", form: valueForm, unit: "m", bound: notNegative,
		about: "How good the points of a `smooth` outline are, such as the step they are rounded to. The curve is then the smoothest that stays about that close"},
}

var drawingKeys = []key{
	{name: "file", form: textForm, about: "A 2D DXF file that holds the outline, in place of `points`"},
	{name: "layer", form: textForm, about: "The one layer of the file to read"},
	{name: "unit", form: textForm, about: "The file's unit of length, such as `\"mm\"`, where it gives none or a wrong one"},
}

var holeForm = tableOf([]key{
	{name: "at", form: cornerForm, unit: "m", fallback: "[0, 0]", about: "The centre of a round hole"},
	{name: "radius", form: valueForm, unit: "m", bound: positive, about: "The radius of a round hole"},
}, outlineKeys).named("hole")

// A sketch is the plane of a flat shape.
type sketch struct {
	addition
	frame bodies.Pose
}

// corner reads a place in the plane, or the name of a point of the body, which is projected on it.
func (s sketch) corner(r reader) r2.Vec {
	if r.is(tomltree.String) {
		at := s.frame.Local(s.place(r))
		return r2.Vec{X: at.X, Y: at.Y}
	}
	xy := r.pair()
	return r2.Vec{X: xy[0], Y: xy[1]}
}

func (s sketch) readOutline(r reader, closed bool) bodies.Profile {
	outline := bodies.Profile{Closed: closed}
	for _, point := range r.get("points").items() {
		outline.Points = append(outline.Points, s.corner(point))
	}
	for _, arc := range r.get("arcs").items() {
		angle := arc.number()
		if math.Abs(angle) >= 2*math.Pi {
			arc.failf("an arc must be less than a full turn: split it in two")
		}
		outline.Bulges = append(outline.Bulges, math.Tan(angle/4))
	}
	return smoothed(r, r.get("points"), outline)
}

// smoothed applies the keys smooth and accuracy to an outline, whose points come from source.
func smoothed(r, source reader, outline bodies.Profile) bodies.Profile {
	outline.Smooth = r.get("smooth").flag()
	r.only(outline.Smooth, "with smooth = true", "accuracy")
	accuracy := r.get("accuracy").number()
	// An outline that is not valid is refused with its shape.
	if !outline.Smooth || outline.Validate() != nil {
		return outline
	}
	return fairOutline(r, source, outline, accuracy)
}

// isDrawn reports whether an outline comes from a file, and refuses the keys of the other way.
func isDrawn(r reader) bool {
	drawn := r.oneOf("points", "file") == "file"
	r.only(drawn, "with a file", "layer", "unit")
	r.only(!drawn, "with points", "arcs", "closed")
	return drawn
}

func (s sketch) readPlate(r reader) bodies.Plate {
	plate := bodies.Plate{Thickness: r.get("thickness").number()}
	if isDrawn(r) {
		readDrawing(r, func(drawing dxf.Drawing) (err error) {
			if plate.Thickness > 0 {
				plate, err = drawing.Plate(plate.Thickness)
			}
			return err
		})
		plate.Outline = smoothed(r, r.get("file"), plate.Outline)
	} else {
		plate.Outline = s.readOutline(r, true)
	}
	for _, hole := range r.get("holes").items() {
		round := hole.oneOf("radius", "points") == "radius"
		hole.only(round, "to a round hole", "at")
		hole.only(!round, "with points", "arcs", "smooth", "accuracy")
		if round {
			plate.Holes = append(plate.Holes, bodies.Circle(s.corner(hole.get("at")), hole.get("radius").number()))
		} else {
			plate.Holes = append(plate.Holes, s.readOutline(hole, true))
		}
	}
	return plate
}

func (s sketch) readProfile(r reader) (profile bodies.Profile) {
	if isDrawn(r) {
		readDrawing(r, func(drawing dxf.Drawing) (err error) {
			profile, err = drawing.Profile()
			return err
		})
		profile = smoothed(r, r.get("file"), profile)
	} else {
		profile = s.readOutline(r, r.get("closed").flag())
	}
	if r.get("reverse").flag() && profile.Validate() == nil {
		return profile.Reversed()
	}
	return profile
}

// bytesPerValue is how much of a drawing counts as one value towards the limit on a scene.
const bytesPerValue = 64

func readDrawing(r reader, use func(dxf.Drawing) error) {
	l, name := r.scope.loader, r.get("file")
	options := dxf.Options{Layer: r.get("layer").text()}
	if given := r.get("unit"); given.node != nil {
		unit, err := units.Parse(given.text())
		if err != nil || !unit.Dimension.Matches(dimensionOf("m")) {
			given.failf(`%q is not a unit of length: write one such as "mm" or "in"`, clipped(given.text()))
			return
		}
		options.Unit = unit.Scale
	}
	if name.skips() {
		return
	}
	text, path, err := l.source.data(r.scope.file, name.text(), maxDrawingBytes)
	if err == nil {
		err = l.spend(len(text) / bytesPerValue)
	}
	var drawing dxf.Drawing
	if err == nil {
		drawing, err = dxf.Read(text, options)
	}
	if err == nil {
		err = use(drawing)
	}
	if inDrawing := (*dxf.Error)(nil); errors.As(err, &inDrawing) {
		err = fmt.Errorf("%s", fault{path, inDrawing.Line, inDrawing.Message})
	}
	if err != nil {
		name.fail(err)
	}
}
