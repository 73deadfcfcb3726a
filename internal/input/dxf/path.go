package dxf

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/pinion-mbd/pinion/bodies"
)

// path is a run of lines and arcs, with the bulge that leaves each point. A closed one ends with its first point.
type path struct {
	points []r2.Vec
	bulges []float64
	closed bool
	// line is where its first entity stands in the file.
	line int
}

func (p *path) returnToStart() {
	if len(p.points) > 0 {
		p.points, p.bulges = append(p.points, p.points[0]), append(p.bulges, 0)
	}
}

func (p *path) mirror() {
	for i := range p.points {
		p.points[i].X, p.bulges[i] = -p.points[i].X, -p.bulges[i]
	}
}

func (p *path) profile(unit float64) (bodies.Profile, error) {
	profile := bodies.Profile{Points: make([]r2.Vec, len(p.points)), Bulges: p.bulges, Closed: p.closed}
	for i, point := range p.points {
		profile.Points[i] = r2.Scale(unit, point)
	}
	if err := profile.Validate(); err != nil {
		return bodies.Profile{}, errorAt(p.line, "in the path drawn here, %v", err)
	}
	return profile, nil
}

// joinTolerance is the share of a drawing's size within which two ends are one point.
// It covers the rounding of a file written to a few decimals.
const joinTolerance = 1e-5

// graph holds every side of a drawing once, between nodes where ends meet.
type graph struct {
	tolerance float64
	origin    r2.Vec
	nodes     []node
	// cells finds the nodes near a point.
	cells map[[2]int][]int
	edges []edge
}

type node struct {
	at    r2.Vec
	edges []int
}

type edge struct {
	from, to int
	bulge    float64
	line     int
	walked   bool
}

func (e edge) leaving(from int) edge {
	if e.from != from {
		e.from, e.to, e.bulge = e.to, e.from, -e.bulge
	}
	return e
}

// join links the entities end to end, whatever their order and direction.
func join(entities []path) ([]path, error) {
	g := newGraph(entities)
	for _, entity := range entities {
		if err := g.add(entity); err != nil {
			return nil, err
		}
	}
	var paths []path
	for i, e := range g.edges {
		if e.walked {
			continue
		}
		if paths = append(paths, g.walk(i)); len(paths) > MaxPaths {
			return nil, errorAt(e.line, "the drawing has more than the limit of %d separate paths: simplify it, or choose one layer", MaxPaths)
		}
	}
	if len(paths) == 0 {
		return nil, errorAt(entities[0].line, "nothing in the drawing has any length")
	}
	return paths, nil
}

func newGraph(entities []path) *graph {
	g := &graph{origin: entities[0].points[0], cells: map[[2]int][]int{}, tolerance: 1e-30}
	for _, entity := range entities {
		for _, point := range entity.points {
			g.tolerance = max(g.tolerance, joinTolerance*r2.Norm(r2.Sub(point, g.origin)))
		}
	}
	return g
}

func (g *graph) nodeAt(point r2.Vec) int {
	grid := r2.Scale(1/g.tolerance, r2.Sub(point, g.origin))
	x, y := int(math.Floor(grid.X)), int(math.Floor(grid.Y))
	for neighbour := range 9 {
		for _, n := range g.cells[[2]int{x + neighbour%3 - 1, y + neighbour/3 - 1}] {
			if r2.Norm(r2.Sub(g.nodes[n].at, point)) <= g.tolerance {
				return n
			}
		}
	}
	g.cells[[2]int{x, y}] = append(g.cells[[2]int{x, y}], len(g.nodes))
	g.nodes = append(g.nodes, node{at: point})
	return len(g.nodes) - 1
}

// add leaves out sides of no length and sides drawn twice, which exports are full of.
func (g *graph) add(entity path) error {
	for i, end := range entity.points[1:] {
		e := edge{from: g.nodeAt(entity.points[i]), to: g.nodeAt(end), bulge: entity.bulges[i], line: entity.line}
		if e.from == e.to || g.holds(e) {
			continue
		}
		for _, n := range []*node{&g.nodes[e.from], &g.nodes[e.to]} {
			if n.edges = append(n.edges, len(g.edges)); len(n.edges) > 2 {
				return errorAt(e.line, "three edges meet at (%.6g, %.6g): delete the one that is not part of the outline, or choose the outline's layer", n.at.X, n.at.Y)
			}
		}
		g.edges = append(g.edges, e)
	}
	return nil
}

func (g *graph) holds(e edge) bool {
	return slices.ContainsFunc(g.nodes[e.from].edges, func(i int) bool {
		other := g.edges[i].leaving(e.from)
		return other.to == e.to && math.Abs(other.bulge-e.bulge) < joinTolerance
	})
}

// beyond returns the other edge at a node, or false at a loose end.
func (g *graph) beyond(at, arrived int) (int, bool) {
	edges := g.nodes[at].edges
	if len(edges) < 2 {
		return arrived, false
	}
	return edges[0] + edges[1] - arrived, true
}

// walk returns the whole path that holds an edge, running in that edge's direction.
func (g *graph) walk(seed int) path {
	start, current := g.edges[seed].from, seed
	for {
		before, found := g.beyond(start, current)
		if !found || before == seed {
			break
		}
		start, current = g.edges[before].leaving(start).to, before
	}
	p := path{points: []r2.Vec{g.nodes[start].at}, line: g.edges[seed].line}
	for at := start; !g.edges[current].walked; current, _ = g.beyond(at, current) {
		g.edges[current].walked = true
		e := g.edges[current].leaving(at)
		at = e.to
		p.points, p.bulges = append(p.points, g.nodes[at].at), append(p.bulges, e.bulge)
		p.closed = at == start
	}
	return p
}
