package linear

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

// markPassing finds the modes that no longer satisfy the equations a little later: where the velocities take the
// mechanism, and where the forces that do not balance would.
func (g *ground) markPassing(modes []Mode) {
	if len(modes) == 0 {
		return
	}
	s, n := g.state, len(g.byNode)
	unbalanced := make([]float64, n)
	if speed := s.Motion.Speed(); speed > 0 {
		// What is left of the velocities with every shape standing still turns the rotors and moves the linkages.
		time, positions := trialTurn/speed, make([]float64, n)
		for c, node := range g.chart.Nodes {
			if s.Model.Tree.Nodes[node].Play {
				positions[c] = s.Motion.Q[node]
			}
		}
		move := floats.SubTo(make([]float64, n), g.spin.After(time, positions), positions)
		velocities := g.spin.After(time, g.velocities)
		for c, node := range g.chart.Nodes {
			if !s.Model.Tree.Nodes[node].Play {
				move[c], velocities[c] = time*g.velocities[c], g.velocities[c]
			}
		}
		g.tryAt(modes, time, move, velocities)
		floats.Sub(unbalanced, g.spin.Times(g.spin.Times(positions)))
	}
	floats.Add(unbalanced, g.ratesAt(change{variable: -1}, 0)[n:2*n])
	g.rest()
	force, sag := g.momenta(unbalanced), make([]float64, n)
	for i := range modes {
		for _, part := range modes[i].parts {
			floats.AddScaled(sag, floats.Dot(part[:n], force)/(g.modalMass(&modes[i])*numeric.Square(cmplx.Abs(modes[i].Root))), part[:n])
		}
	}
	if size := g.size(sag); size > constantWithin {
		floats.Scale(min(1, trialTurn/size), sag)
		g.tryAt(modes, 0, sag, g.velocities)
	}
}

func (g *ground) modalMass(mode *Mode) float64 {
	sum := math.SmallestNonzeroFloat64
	for _, part := range mode.parts {
		x := part[:len(g.byNode)]
		sum += floats.Dot(x, g.momenta(x))
	}
	return sum
}

// moved returns the state a time later, after a move and with some velocities in the chart, or nil if its rows do not
// then close.
func (g *ground) moved(time float64, move, velocities []float64) *system.State {
	s := g.state.Clone()
	g.chart.ToNodes(s.Motion, move, g.byNode)
	// A straight move would strain an elastic mesh that only rolls.
	gaps := slices.Clone(s.Rows.Gaps)
	Displace(s, g.byNode)
	copy(s.Rows.Gaps, gaps)
	g.chart.ToNodes(s.Motion, velocities, s.Motion.V)
	s.Time += time
	s.Motion.Invalidate()
	if !s.Rank.Project(0, s.Motion.Speed()+1).Converged {
		return nil
	}
	return s
}

// tryAt marks the modes that are none of another state. What a mode leaves over in the equations there is weighed by
// the work that it does on each mode, so that the stiff ones count for as little as they yield.
func (g *ground) tryAt(modes []Mode, time float64, move, velocities []float64) {
	g.rest()
	s, n := g.moved(time, move, velocities), len(g.byNode)
	if s == nil {
		for i := range modes {
			modes[i].Passing = true
		}
		return
	}
	later := newGround(s, g.chart, g.spin)
	shapes, misses := mat.NewDense(2*len(modes), n, nil), mat.NewDense(2*len(modes), n, nil)
	for i := range modes {
		mode := &modes[i]
		re, im := later.carried(time, mode.parts[0]), later.carried(time, mode.parts[1])
		root, norm := mode.Root, 1/math.Sqrt(g.modalMass(mode))
		for k, part := range [2][]float64{re, im} {
			miss := later.ratesOf(part, max(cmplx.Abs(root), s.Motion.Speed()))
			floats.AddScaled(miss, -real(root), part)
			floats.AddScaled(miss, [2]float64{1, -1}[k]*imag(root), [2][]float64{im, re}[k])
			later.rest()
			floats.ScaleTo(shapes.RawRowView(2*i+k), norm, part[:n])
			floats.ScaleTo(misses.RawRowView(2*i+k), norm, later.momenta(miss[n:2*n]))
		}
	}
	var work mat.Dense
	work.Mul(misses, shapes.T())
	for i := range 2 * len(modes) {
		own := cmplx.Abs(modes[i/2].Root)
		for j, done := range work.RawRowView(i) {
			if later.failed || !(math.Abs(done) <= constantWithin*own*max(own, cmplx.Abs(modes[j/2].Root))) {
				modes[i/2].Passing = true
			}
		}
	}
}

// carried returns a change that has stood still for a time, as the rows now allow it.
func (g *ground) carried(time float64, whole []float64) []float64 {
	n, carried := len(g.byNode), slices.Clone(whole)
	for _, x := range [2][]float64{carried[:n], carried[n : 2*n]} {
		if copy(x, g.spin.After(time, x)); g.jacobian != nil {
			mat.NewVecDense(len(g.misses), g.misses).MulVec(g.jacobian, mat.NewVecDense(n, x))
			g.failed = !g.cancel(x, g.misses) || g.failed
		}
	}
	return carried
}
