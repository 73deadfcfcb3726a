package linear

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/fault"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
	"github.com/pinion-mbd/pinion/engine/internal/system"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// Equations are x′ = Rates + A x + B u, for small changes x of a state and u of some inputs. The entries of x are
// the positions of Coordinates, their velocities, and Variables.
type Equations struct {
	Coordinates, Variables []int
	Rates                  []float64
	// A and B hold columns, and Tangent holds for each of Coordinates the change of all the chart's that goes with it.
	A, B, Tangent [][]float64
}

// prober finds the rates of x at small changes of a state, with its modes and selectors held.
type prober struct {
	state *system.State
	chart *tree.Chart
	*tangent
	variables []int
	basis     [][]float64 // the direction of each independent coordinate
	nudge     float64     // of a position

	discrete      system.Discrete
	y, velocities []float64 // of the state itself
	rates, byNode []float64
	misses        []float64
	failed        bool
}

// change is a small change of a state.
type change struct {
	positions, velocities []float64 // of all the chart's coordinates, or nil
	variable              int       // or -1
}

// Linearise returns the equations at a state, by central differences. The inputs are variables; the others that
// have a rate are part of x.
func Linearise(at *system.State, chart *tree.Chart, inputs []int) (*Equations, *fault.Error) {
	p := newProber(at, chart, inputs)
	s := p.state
	e := &Equations{Coordinates: p.independent, Variables: p.variables, Tangent: p.basis}
	scale := func(k int) float64 { return s.Model.Tree.Nodes[chart.Nodes[p.independent[k]]].Scale }
	for k, direction := range e.Tangent {
		e.A = append(e.A, p.slope(change{positions: direction, variable: -1}, p.nudge*scale(k)))
	}
	speed := max(at.Motion.Speed(), 1)
	for k, direction := range e.Tangent {
		e.A = append(e.A, p.slope(change{velocities: direction, variable: -1}, nudge*speed*scale(k)))
	}
	for _, variable := range p.variables {
		e.A = append(e.A, p.variableSlope(variable))
	}
	for _, variable := range inputs {
		e.B = append(e.B, p.variableSlope(variable))
	}
	if e.Rates = p.reduced(p.ratesAt(change{variable: -1}, 0)); p.failed {
		return nil, notLinear(at.Time)
	}
	for _, columns := range [][][]float64{e.A, e.B} {
		for k, column := range columns {
			columns[k] = p.reduced(column)
		}
	}
	return e, nil
}

func notLinear(time float64) *fault.Error {
	return fault.Stopped(time, nil,
		"the equations have no linear form at t = %.6g s, as the dynamics have no solution right beside that state; move away from a singular pose, a jam, or the edge of a function's range",
		time)
}

func newProber(at *system.State, chart *tree.Chart, inputs []int) *prober {
	s, n := at.Clone(), len(chart.Nodes)
	s.Motion.RebaseBalls(-1)
	p := &prober{state: s, chart: chart, tangent: newTangent(s, chart), y: slices.Clone(s.Y), velocities: make([]float64, n),
		rates: make([]float64, len(s.Y)), byNode: make([]float64, n), misses: make([]float64, len(s.Active.Independent))}
	var found bool
	p.basis, found = p.directions(n)
	p.nudge, p.failed = Nudge(s), !found
	s.Save(&p.discrete)
	chart.FromNodes(s.Motion, s.Motion.V, p.velocities)
	for k, variable := range s.Model.Variables {
		if variable.Rate != system.NoFunc && !slices.Contains(inputs, k) {
			p.variables = append(p.variables, k)
		}
	}
	return p
}

func (p *prober) variableSlope(variable int) []float64 {
	return p.slope(change{variable: variable}, nudge*max(1, math.Abs(p.y[p.state.Model.VariablesAt+variable])))
}

func (p *prober) slope(c change, size float64) []float64 {
	slope := p.ratesAt(c, size)
	floats.Sub(slope, p.ratesAt(c, -size))
	floats.Scale(1/(2*size), slope)
	return slope
}

// ratesAt returns the rates of all positions, velocities and variables after a multiple of a change, with the dependent
// coordinates following.
func (p *prober) ratesAt(c change, size float64) []float64 {
	s, chart, n := p.state, p.chart, len(p.byNode)
	s.Restore(&p.discrete)
	s.Set(s.Time, p.y)
	moved, velocities := make([]float64, n), slices.Clone(p.velocities)
	if c.positions != nil {
		floats.AddScaled(moved, size, c.positions)
	}
	if c.velocities != nil {
		floats.AddScaled(velocities, size, c.velocities)
	}
	if c.variable >= 0 { // a drive may follow it
		s.Y[s.Model.VariablesAt+c.variable] += size
		p.satisfy(moved, func(row *constraint.Row) float64 { return row.Error })
	}
	chart.ToNodes(s.Motion, moved, p.byNode)
	Displace(s, p.byNode)
	chart.ToNodes(s.Motion, velocities, s.Motion.V)
	p.satisfy(velocities, func(row *constraint.Row) float64 { return row.Rate })
	chart.ToNodes(s.Motion, velocities, s.Motion.V)
	s.Motion.Invalidate()
	p.failed = !s.Derive(p.rates) || p.failed

	accelerations := make([]float64, n)
	chart.Accelerations(s.Motion, p.rates[n:2*n], accelerations)
	for _, first := range chart.Balls {
		// A small turn away from an attitude that itself turns is carried round with it.
		carried := r3.Cross(spatial.Get(p.velocities[first:]), spatial.Get(moved[first:]))
		spatial.Put(velocities[first:], r3.Add(spatial.Get(velocities[first:]), carried))
	}
	rates := slices.Concat(velocities, accelerations)
	for _, variable := range p.variables {
		rates = append(rates, p.rates[s.Model.VariablesAt+variable])
	}
	return rates
}

// reduced picks the rates of x from those of ratesAt.
func (p *prober) reduced(all []float64) (rates []float64) {
	n := len(p.byNode)
	for _, first := range []int{0, n} {
		for _, k := range p.independent {
			rates = append(rates, all[first+k])
		}
	}
	return append(rates, all[2*n:]...)
}

// satisfy changes the dependent entries of x to take away what the independent rows miss by in the present state.
func (p *prober) satisfy(x []float64, miss func(*constraint.Row) float64) {
	p.state.Motion.Invalidate()
	for k, id := range p.state.Active.Independent {
		p.misses[k] = miss(p.state.Rows.At(id))
	}
	p.failed = !p.cancel(x, p.misses) || p.failed
}
