package linear

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pinion-mbd/pinion/engine/internal/fault"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/system"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// Seen from the ground, a change x of the positions has the velocity u = δv + W x, with W for the Spin. Both stand
// still when their rates are −W times themselves, so from the ground
//
//	x′ = δq′ + W x,   u′ = δv′ + W δq′ + W u
//
// which is (dT/dt + T A) / T for the T that gives each body's displacement and tilt in world axes.

// Mode is a vibration that goes as the real part of Shape e^(Root t).
type Mode struct {
	Root complex128
	// Shape is by coordinate of the chart. The greatest of its independent entries is one radian or model size.
	Shape []complex128
	// Passing says that the equations of the mode change as the motion goes on, or that the state is unstable and so will.
	Passing bool
	// Swung names a part that leads the mode, and whose motion counts against a body that carries it round.
	Swung string

	// parts holds the real and the imaginary part of x, u and the variables, in the layout of ratesAt.
	parts [2][]float64
}

// ground finds rates as they are seen from the ground.
type ground struct {
	*prober
	spin    Spin
	scratch tree.Response
}

func newGround(at *system.State, chart *tree.Chart, spin Spin) *ground {
	p := newProber(at, chart, nil)
	p.independent = slices.DeleteFunc(p.independent, confined(p.state, chart))
	p.basis, _ = p.directions(len(chart.Nodes))
	return &ground{prober: p, spin: spin, scratch: tree.NewResponse(at.Model.Tree)}
}

func (g *ground) scale(coordinate int) float64 {
	return g.state.Model.Tree.Nodes[g.chart.Nodes[coordinate]].Scale
}

// size returns the greatest entry of a motion in the chart, in radians or model sizes.
func (g *ground) size(x []float64) (most float64) {
	for c, by := range x {
		most = max(most, math.Abs(by)/g.scale(c))
	}
	return most
}

// ratesOf returns those of a change, in which x and u must be tangent. A velocity is nudged by a share of speed.
func (g *ground) ratesOf(whole []float64, speed float64) []float64 {
	n := len(g.byNode)
	x, u, rates := whole[:n], whole[n:2*n], make([]float64, len(whole))
	turned := g.spin.Times(x)
	if size := max(g.size(x), g.size(u)/speed); size > 0 {
		rates = g.slope(change{positions: x, velocities: floats.SubTo(make([]float64, n), u, turned), variable: -1}, g.nudge/size)
	}
	for k, by := range whole[2*n:] {
		if by != 0 {
			floats.AddScaled(rates, by, g.variableSlope(g.variables[k]))
		}
	}
	floats.Add(rates[n:2*n], g.spin.Times(rates[:n]))
	floats.Add(rates[n:2*n], g.spin.Times(u))
	floats.Add(rates[:n], turned)
	return rates
}

// rest puts the prober's state back where it was made.
func (g *ground) rest() {
	g.state.Restore(&g.discrete)
	g.state.Set(g.state.Time, g.y)
}

// momenta returns the mass matrix times a motion in the chart. The state must be at rest.
func (g *ground) momenta(x []float64) []float64 {
	product := make([]float64, len(x))
	g.chart.ToNodes(g.state.Motion, x, g.scratch.Coordinates)
	g.state.Motion.Momenta(&g.scratch, g.byNode)
	g.chart.FromNodes(g.state.Motion, g.byNode, product)
	return product
}

// Modes returns the vibrations about a state, by rising damped frequency, without the free and the overdamped motions.
func Modes(at *system.State, chart *tree.Chart) ([]Mode, *fault.Error) {
	g := newGround(at, chart, SpinOf(at, chart))
	n, free := len(chart.Nodes), len(g.independent)
	states := 2*free + len(g.variables)
	if states == 0 {
		return nil, nil
	}
	if states > mostModeStates {
		return nil, fault.Stopped(at.Time, nil, "the mechanism has %d freedoms, and modes can be found for %d; give the beams fewer segments", free, mostModeStates/2)
	}
	// Each row of basis is what one entry of the state changes, and the same row of rates is what comes of that.
	basis, rates := mat.NewDense(states, 2*n+len(g.variables), nil), make([][]float64, states)
	shifted := mat.NewDense(states, states, nil)
	for k := range states {
		if row := basis.RawRowView(k); k < 2*free {
			copy(row[k/free*n:], g.basis[k%free])
		} else {
			row[2*n+k-2*free] = 1
		}
		rates[k] = g.ratesOf(basis.RawRowView(k), max(at.Motion.Speed(), 1))
		column := g.reduced(rates[k])
		column[k] -= shift
		shifted.SetCol(k, column)
	}
	// The eigenvalues of the inverse are exact for the slowest modes, however stiff the fastest.
	var inverse mat.Dense
	var eigen mat.Eigen
	_ = inverse.Inverse(shifted) // its condition is that stiffness, and is judged only by what comes out
	if g.failed || !numeric.Finite(mat.Sum(&inverse)) || !eigen.Factorize(&inverse, mat.EigenRight) {
		return nil, notLinear(at.Time)
	}
	var vectors mat.CDense
	eigen.VectorsTo(&vectors)
	g.rest()
	var modes []Mode
	isFree, topples := g.freeTest(rates[:free]), false
	for k, value := range eigen.Values(nil) {
		root := shift + 1/value
		grows := imag(value) == 0 && real(root) > leastRate
		if !grows && !g.vibrates(root) {
			continue
		}
		switch mode := g.modeOf(root, &vectors, k, basis); {
		case isFree(&mode) || g.coasts(&mode):
		case grows:
			topples = true
		default:
			modes = append(modes, mode)
		}
	}
	for i := range modes {
		modes[i].Passing = topples
	}
	slices.SortStableFunc(modes, func(a, b Mode) int { return cmp.Compare(imag(a.Root), imag(b.Root)) })
	g.markSwung(modes)
	g.markPassing(modes)
	return modes, nil
}

// vibrates reports whether a root is the upper one of a pair that is not overdamped.
func (g *ground) vibrates(root complex128) bool {
	damping, most := math.Abs(real(root))/cmplx.Abs(root), mostDamping
	if slices.ContainsFunc(g.state.Model.Tree.Joints, func(j tree.Joint) bool { return j.Inner }) {
		most = mostBeamDamping
	}
	creeps := damping > leastCreepDamping &&
		slices.ContainsFunc(g.spin, func(p Pair) bool { return math.Abs(imag(root)/math.Abs(p.Rate)-1) < creepBand })
	return imag(root) > leastRate && damping < most && !creeps
}

// modeOf returns the mode of one column of the eigenvectors.
func (g *ground) modeOf(root complex128, vectors *mat.CDense, column int, basis *mat.Dense) Mode {
	states, length := basis.Dims()
	mode := Mode{Root: root, Shape: make([]complex128, len(g.byNode)), parts: [2][]float64{make([]float64, length), make([]float64, length)}}
	lead := complex(math.SmallestNonzeroFloat64, 0)
	for k, c := range g.independent {
		if entry := vectors.At(k, column) / complex(g.scale(c), 0); cmplx.Abs(entry) > cmplx.Abs(lead) {
			lead = entry
		}
	}
	if cmplx.Abs(lead) < leastRate*leastRate { // the variables alone move
		lead = 1
	}
	for k := range states {
		entry := vectors.At(k, column) / lead
		floats.AddScaled(mode.parts[0], real(entry), basis.RawRowView(k))
		floats.AddScaled(mode.parts[1], imag(entry), basis.RawRowView(k))
	}
	for c := range mode.Shape {
		mode.Shape[c] = complex(mode.parts[0][c], mode.parts[1][c])
	}
	return mode
}

// freeTest returns what tells a free motion, whose double root at 0 rounding has split into a slow vibration. Neither its
// stiffness nor its inertia then does work above the rounding. Rates holds those from each independent position.
func (g *ground) freeTest(rates [][]float64) func(*Mode) bool {
	n, s := len(g.byNode), g.state
	s.Dynamics.Forces.Solve()
	noise := freeLoad*s.Dynamics.Forces.Scale() + freeEnergy*s.Motion.KineticEnergy()
	unround, forces, own := Unroundness(s), make([][]float64, len(rates)), make([]float64, len(rates))
	for k := range rates {
		forces[k] = g.momenta(rates[k][n : 2*n])
		own[k] = math.Abs(floats.Dot(forces[k], g.basis[k]))
	}
	return func(mode *Mode) bool {
		stiffness, inertia, rounding := 0.0, 0.0, noise
		for _, part := range mode.parts {
			x, u := part[:n], part[n:2*n]
			for k, c := range g.independent {
				stiffness += x[c] * floats.Dot(forces[k], x)
				rounding += x[c] * x[c] * freeStiffness * own[k]
			}
			for c, node := range g.chart.Nodes {
				rounding += x[c] * x[c] * unround[node]
			}
			inertia += floats.Dot(u, g.momenta(u))
		}
		return max(math.Abs(stiffness), inertia) < rounding
	}
}

// coasts reports whether a mode is only a rotor's turning on. Its unbalance gives that a slow swing in the equations of
// an instant, which it never makes, as it goes round.
func (g *ground) coasts(mode *Mode) bool {
	nodes, lag := g.state.Model.Tree.Nodes, complex128(0)
	for c, node := range g.chart.Nodes {
		if cmplx.Abs(mode.Shape[c]) < coastingShare*g.scale(c) {
			continue
		}
		if nodes[node].Play || nodes[node].InBall || !(cmplx.Abs(mode.Root) < coastingSwing*math.Abs(g.velocities[c])/g.scale(c)) {
			return false
		}
		own := mode.Shape[c] / complex(g.velocities[c], 0)
		if lag = cmp.Or(lag, own); cmplx.Abs(own/lag-1) > coastingShare {
			return false
		}
	}
	return lag != 0
}

func (g *ground) markSwung(modes []Mode) {
	speeds := g.spin.swungAt(g.state.Motion, g.chart)
	for i := range modes {
		mode, most := &modes[i], leadingShare
		for c, speed := range speeds {
			if share := cmplx.Abs(mode.Shape[c]) / g.scale(c); speed > noticedSwing*imag(mode.Root) && share > most {
				mode.Swung, most = g.state.Model.Tree.NodeName(g.chart.Nodes[c]), share
			}
		}
	}
}
