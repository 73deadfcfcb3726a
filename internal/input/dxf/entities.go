package dxf

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"
)

// file gathers what matters in a drawing, in its own units.
type file struct {
	*scanner
	// only is the layer asked for, if any.
	only     string
	unitCode int
	// layers is keyed in upper case, since DXF names ignore case.
	layers     map[string]layer
	usedLayers map[string]bool
	paths      []path
	points     int
	// plane is the height of the first point read.
	plane float64
}

type layer struct {
	hidden   bool
	lineType string
}

// Bits of the flags of layers, polylines and vertices.
const (
	layerFrozen       = 1
	polylineClosed    = 1
	polylineMesh      = 16 | 64
	vertexSplineFrame = 16
)

// annotations are the entities that never bound a part. VERTEX and SEQEND trail a polyline that was left out.
var annotations = []string{
	"ACAD_TABLE", "ARC_DIMENSION", "ATTDEF", "ATTRIB", "DIMENSION", "HATCH", "IMAGE", "LARGE_RADIAL_DIMENSION",
	"LEADER", "MLEADER", "MTEXT", "MULTILEADER", "OLE2FRAME", "POINT", "RAY", "SEQEND", "SOLID", "TEXT",
	"TOLERANCE", "VERTEX", "VIEWPORT", "WIPEOUT", "XLINE",
}

func (f *file) read() error {
	section := ""
	for r, more := f.next(); more; r, more = f.next() {
		switch {
		case r.kind == "SECTION":
			if section = r.text(codeName); section == "HEADER" {
				f.readHeader(r)
			}
		case r.kind == "ENDSEC":
			section = ""
		case section == "TABLES" && r.kind == "LAYER":
			f.layers[strings.ToUpper(r.text(codeName))] = layer{
				hidden:   r.hasFlag(layerFrozen) || r.optional(codeColour, 0) < 0,
				lineType: r.text(codeLineType),
			}
		case section == "ENTITIES" && f.isEdge(r):
			f.readEntity(r)
		}
	}
	return f.err
}

func (f *file) readHeader(r record) {
	for i, p := range r.pairs[:len(r.pairs)-1] {
		if p.code == codeVariable && p.value == "$INSUNITS" {
			f.unitCode = int(f.number(r.pairs[i+1]))
		}
	}
}

func (f *file) isEdge(r record) bool {
	if slices.Contains(annotations, r.kind) || r.optional(codePaperSpace, 0) != 0 || r.optional(codeInvisible, 0) != 0 {
		return false
	}
	name := r.text(codeLayer)
	f.usedLayers[name] = true
	on := f.layers[strings.ToUpper(name)]
	lineType := r.text(codeLineType)
	if f.only != "" {
		return strings.EqualFold(name, f.only) && !isBroken(lineType)
	}
	if lineType == "" || strings.EqualFold(lineType, "ByLayer") {
		lineType = on.lineType
	}
	return !on.hidden && !isBroken(lineType)
}

// isBroken reports whether a line type is one of those for hidden edges, axes and construction.
func isBroken(lineType string) bool {
	lineType = strings.ToUpper(lineType)
	return slices.ContainsFunc([]string{"CENTER", "DASH", "DOT", "HIDDEN", "PHANTOM"},
		func(word string) bool { return strings.Contains(lineType, word) })
}

func (f *file) readEntity(r record) {
	p := path{line: r.line}
	facing := 1.0
	if r.kind != "LINE" {
		facing = f.facing(r)
	}
	switch r.kind {
	case "LINE":
		f.addPoint(&p, r.required(codeX), r.required(codeY), r.optional(codeZ, 0), 0)
		f.addPoint(&p, r.required(codeEndX), r.required(codeEndY), r.optional(codeEndZ, 0), 0)
	case "ARC", "CIRCLE":
		f.readArc(r, &p, facing)
	case "LWPOLYLINE":
		f.readLightPolyline(r, &p, facing)
	case "POLYLINE":
		f.readPolyline(r, &p, facing)
	case "INSERT":
		f.fail(r.line, "a block reference cannot be read: explode it in the CAD program, or choose a layer without it")
	default:
		f.fail(r.line, "a %.40q entity cannot be read: convert it to a polyline or to arcs, or choose a layer without it", r.kind)
	}
	if facing < 0 {
		p.mirror()
	}
	if len(p.points) > 1 {
		f.paths = append(f.paths, p)
	}
}

// facing returns -1 for an entity drawn from below, as mirrored ones are: its own x and z are then reversed.
func (f *file) facing(r record) float64 {
	z := r.optional(codeNormalZ, 1)
	if math.Hypot(r.optional(codeNormalX, 0), r.optional(codeNormalY, 0)) >= 1e-9*math.Abs(z) {
		f.fail(r.line, "this entity does not lie in the xy plane: export the face or sketch as a flat drawing")
	}
	return math.Copysign(1, z)
}

func (f *file) addPoint(p *path, x, y, z, bulge float64) {
	if f.points++; f.points == 1 {
		f.plane = z
	}
	if f.points > MaxPoints {
		f.fail(p.line, "the drawing has more than the limit of %d points: simplify it, or choose one layer", MaxPoints)
	}
	if math.Abs(z-f.plane) > 1e-6*max(1, math.Abs(x), math.Abs(y)) {
		f.fail(p.line, "this entity reaches z = %g, but others lie at z = %g: export the face or sketch as a flat drawing", z, f.plane)
	}
	if f.err == nil {
		p.points = append(p.points, r2.Vec{X: x, Y: y})
		p.bulges = append(p.bulges, bulge)
	}
}

// readArc adds an arc as two halves, since the bulge of a whole circle is infinite.
func (f *file) readArc(r record, p *path, facing float64) {
	start, sweep := 0.0, 360.0
	if r.kind == "ARC" {
		start = r.required(codeStartAngle)
		if sweep = math.Mod(r.required(codeEndAngle)-start, 360); sweep <= 0 {
			sweep += 360
		}
	}
	x, y, radius := r.required(codeX), r.required(codeY), r.required(codeRadius)
	if radius < 0 {
		f.fail(r.line, "this %s has a negative radius: draw it again", r.kind)
	}
	const radian = math.Pi / 180
	for _, share := range []float64{0, 0.5, 1} {
		sin, cos := math.Sincos((start + share*sweep) * radian)
		f.addPoint(p, x+radius*cos, y+radius*sin, facing*r.optional(codeZ, 0), math.Tan(sweep*radian/8))
	}
}

func (f *file) readLightPolyline(r record, p *path, facing float64) {
	z := facing * r.optional(codeElevation, 0)
	for i, field := range r.pairs {
		switch {
		case field.code == codeX && (i+1 == len(r.pairs) || r.pairs[i+1].code != codeY):
			f.fail(field.line, "this point has no y: the file is damaged, so export it again")
		case field.code == codeX:
			f.addPoint(p, f.number(field), f.number(r.pairs[i+1]), z, 0)
		case field.code == codeBulge && len(p.bulges) > 0:
			p.bulges[len(p.bulges)-1] = f.number(field)
		}
	}
	if r.hasFlag(polylineClosed) {
		p.returnToStart()
	}
}

func (f *file) readPolyline(r record, p *path, facing float64) {
	if r.hasFlag(polylineMesh) {
		f.fail(r.line, "a mesh cannot be read: export the face or sketch as a flat drawing")
	}
	closed, elevation := r.hasFlag(polylineClosed), r.optional(codeZ, 0)
	for f.ahead.value == "VERTEX" && f.err == nil {
		vertex, read := f.next()
		if !read || vertex.hasFlag(vertexSplineFrame) {
			continue
		}
		// Only the vertices of a 3D polyline need carry their height.
		z := vertex.optional(codeZ, 0)
		if z == 0 {
			z = elevation
		}
		f.addPoint(p, vertex.required(codeX), vertex.required(codeY), facing*z, vertex.optional(codeBulge, 0))
	}
	if closed {
		p.returnToStart()
	}
}
