// Package dxf reads flat outlines from text DXF files: lines, arcs, circles and polylines, joined
// end to end into paths. It leaves out what is not a visible edge of the part: text, dimensions,
// hatching, paper space, hidden layers, and dashed or centre lines. It refuses any other entity,
// since to skip one could change the shape unnoticed.
package dxf

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/pinion-mbd/pinion/bodies"
)

// Limits on what a drawing may hold.
const (
	MaxPoints = 100_000
	MaxPaths  = 2_000
)

// Error is a fault in a drawing.
type Error struct {
	// Line counts from 1, and is 0 for a fault of the whole file.
	Line    int
	Message string
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return e.Message
	}
	return fmt.Sprintf("line %d: %s", e.Line, e.Message)
}

func errorAt(line int, format string, args ...any) error {
	return &Error{Line: line, Message: fmt.Sprintf(format, args...)}
}

// Options say how to read a drawing.
type Options struct {
	// Unit is the length of one drawing unit in metres; 0 takes it from the file.
	Unit float64
	// Layer, if given, is the only layer read, whether or not it is hidden.
	Layer string
}

// Drawing holds the paths of a file, in metres.
type Drawing struct {
	paths []path
	unit  float64
}

// Read returns the drawing in the text of a DXF file. Its errors are of type [*Error].
func Read(text string, options Options) (Drawing, error) {
	if strings.HasPrefix(text, "AutoCAD Binary DXF") || strings.HasPrefix(text, "AC10") {
		return Drawing{}, errorAt(0, "this is a binary DXF or a DWG file: save the drawing as text (ASCII) DXF")
	}
	f := file{scanner: newScanner(text), only: options.Layer, layers: map[string]layer{}, usedLayers: map[string]bool{}}
	if err := f.read(); err != nil {
		return Drawing{}, err
	}
	if len(f.paths) == 0 {
		return Drawing{}, f.emptyError()
	}
	unit, err := chooseUnit(options.Unit, f.unitCode)
	if err != nil {
		return Drawing{}, err
	}
	paths, err := join(f.paths)
	return Drawing{paths: paths, unit: unit}, err
}

func (f *file) emptyError() error {
	if f.only == "" || len(f.usedLayers) == 0 {
		return errorAt(0, "the drawing has no visible, solid lines, arcs, circles or polylines in model space")
	}
	names := slices.Sorted(maps.Keys(f.usedLayers))
	return errorAt(0, "layer %q has no solid lines, arcs, circles or polylines: the layers in use are %.40q", f.only, names[:min(len(names), 20)])
}

// metresPerUnit is keyed by the codes of $INSUNITS that suit a machine part.
var metresPerUnit = map[int]float64{
	1: 0.0254, 2: 0.3048, 4: 1e-3, 5: 1e-2, 6: 1, 8: 2.54e-8, 9: 2.54e-5, 10: 0.9144, 12: 1e-9, 13: 1e-6, 14: 0.1,
}

func chooseUnit(given float64, code int) (float64, error) {
	if given > 0 && !math.IsInf(given, 0) {
		return given, nil
	}
	if given != 0 {
		return 0, errorAt(0, "the unit must be a positive length, not %g m", given)
	}
	if unit, known := metresPerUnit[code]; known {
		return unit, nil
	}
	return 0, errorAt(0, `the drawing does not state a usable unit of length: give one, as in unit = "1 mm"`)
}

// Plate returns the plate whose outline is the drawing's largest loop, and whose holes are the others.
func (d Drawing) Plate(thickness float64) (bodies.Plate, error) {
	loops := make([]bodies.Profile, len(d.paths))
	largest, largestArea := 0, 0.0
	for i, p := range d.paths {
		if !p.closed {
			first, last := p.points[0], p.points[len(p.points)-1]
			return bodies.Plate{}, errorAt(p.line,
				"the path drawn here is open, with ends at (%.6g, %.6g) and (%.6g, %.6g): close it, or choose the outline's layer",
				first.X, first.Y, last.X, last.Y)
		}
		var err error
		if loops[i], err = p.profile(d.unit); err != nil {
			return bodies.Plate{}, err
		}
		if area := math.Abs(loops[i].Area()); area > largestArea {
			largest, largestArea = i, area
		}
	}
	plate := bodies.Plate{Outline: loops[largest], Thickness: thickness}
	plate.Holes = slices.Delete(loops, largest, largest+1)
	if err := plate.Validate(); err != nil {
		return bodies.Plate{}, errorAt(0, "%v", err)
	}
	return plate, nil
}

// Profile returns the drawing's one open path, running the way its first entity was drawn, or else
// the outline of its plate, solid on the inside.
func (d Drawing) Profile() (bodies.Profile, error) {
	if len(d.paths) == 1 && !d.paths[0].closed {
		return d.paths[0].profile(d.unit)
	}
	plate, err := d.Plate(1)
	if fault, ok := errors.AsType[*Error](err); ok {
		return bodies.Profile{}, errorAt(fault.Line, "a profile is one path, or one loop round its holes, but %s", fault.Message)
	}
	return plate.Edge(), nil
}
