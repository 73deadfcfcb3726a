package equilibrium

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pinion-mbd/pinion/engine/internal/fault"
	"github.com/pinion-mbd/pinion/engine/internal/linear"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
)

// A force that goes round with a rotor, such as that of its unbalance, is not balanced by a shape that stands still.
// The rotors are turned on at their speeds Ω, and the forces left over are fitted by F₀ + Σ Re(F e^(iΩt)). Each F drives
// the whirl X with (K + iΩC − Ω²M) X = F, whose velocity and acceleration then join the steady motion.

// orbit is the whirl at one speed: the parts of it, in the chart, that go with the cosine and with the sine.
type orbit struct {
	speed        float64
	cosine, sine []float64
}

// whirlAt gives the steady motion the velocity and acceleration that its orbits have at a time, and returns how far
// they have moved since 0.
func (m *steady) whirlAt(time float64) []float64 {
	moved := make([]float64, len(m.whirl))
	clear(m.whirl)
	clear(m.whirlRate)
	for _, o := range m.orbits {
		sin, cos := math.Sincos(o.speed * time)
		for c := range moved {
			place := cos*o.cosine[c] + sin*o.sine[c]
			moved[c] += place - o.cosine[c]
			m.whirl[c] += o.speed * (cos*o.sine[c] - sin*o.cosine[c])
			m.whirlRate[c] -= o.speed * o.speed * place
		}
	}
	return moved
}

// addWhirl adds to the steady motion the orbits that balance what still varies at the rotors' speeds, and reports
// whether there are any.
func (l *local) addWhirl(speeds []float64) (bool, *fault.Error) {
	if len(speeds) == 0 || len(l.force) == 0 {
		return false, nil
	}
	harmonics := l.harmonics(speeds)
	if harmonics == nil {
		return false, nil
	}
	n := len(l.force)
	mass, stiffness := l.byColumns(1, l.inertia), l.held(0)
	damping := l.slopes(whirlNudge*speeds[len(speeds)-1], func(change []float64) { floats.Add(l.whirl, change) })
	var orbits []orbit
	for h, speed := range speeds {
		// The unknowns are the parts of X that go with the cosine, and then with the sine.
		matrix, force := mat.NewDense(2*n, 2*n, nil), slices.Concat(harmonics.RawRowView(1+2*h), harmonics.RawRowView(2+2*h))
		for i := range n {
			for j := range n {
				direct, cross := stiffness.At(i, j)-speed*speed*mass.At(i, j), speed*damping.At(i, j)
				matrix.Set(i, j, direct)
				matrix.Set(n+i, n+j, direct)
				matrix.Set(i, n+j, cross)
				matrix.Set(n+i, j, -cross)
			}
		}
		x := solve(matrix, force)
		cosine, sine := x[:n], x[n:]
		if size := max(l.stride(cosine), l.stride(sine)); !(size < mostWhirl) {
			larger := cosine
			if l.stride(sine) == size {
				larger = sine
			}
			if speed*speed*numeric.Largest(l.inertia(l.spread(larger))) < resonant*numeric.Largest(force) {
				return false, nil // a slow swing, which the balance of this instant follows
			}
			return false, l.resonates(l.leader(l.toNodes(l.spread(larger))), speed)
		}
		for _, c := range l.coasting {
			cosine[c.held], sine[c.held] = 0, 0
		}
		orbits = append(orbits, orbit{speed, l.spread(cosine), l.spread(sine)})
	}
	l.orbits = append(l.orbits, orbits...)
	l.whirlAt(0)
	return true, nil
}

// rotorSpeeds lists the distinct speeds at which the bodies turn, from the lowest.
func (l *local) rotorSpeeds() (distinct []float64) {
	s := l.state
	l.move()
	var speeds []float64
	for body := range s.Model.Tree.Bodies {
		speeds = append(speeds, spatial.Norm(s.Motion.Frame(body).Omega))
	}
	slices.Sort(speeds)
	last := 0.0
	for _, speed := range speeds {
		if speed-last > sameSpeed*speeds[len(speeds)-1] {
			distinct, last = append(distinct, speed), speed
		}
	}
	return distinct
}

// harmonics returns as rows the forces' mean, and then their parts that go with the cosine and the sine at each speed.
// It returns nil if those are nothing, or if the motion is not one of rotors and they do not describe it.
func (l *local) harmonics(speeds []float64) *mat.Dense {
	closest := speeds[0]
	for k := range speeds[1:] {
		closest = min(closest, speeds[k+1]-speeds[k])
	}
	terms := 1 + 2*len(speeds)
	waves, forces := mat.NewDense(samplesPerTerm*terms, terms, nil), mat.NewDense(samplesPerTerm*terms, len(l.force), nil)
	for i := range samplesPerTerm * terms {
		time := 2 * math.Pi / closest * math.Mod(float64(i*i)*math.Phi, 1) // uneven, so that no speed passes for another
		sample := l.forcesAfter(time)
		if sample == nil {
			return nil
		}
		forces.SetRow(i, sample)
		waves.Set(i, 0, 1)
		for h, speed := range speeds {
			sin, cos := math.Sincos(speed * time)
			waves.Set(i, 1+2*h, cos)
			waves.Set(i, 2+2*h, sin)
		}
	}
	var fit, misfit mat.Dense
	if fit.Solve(waves, forces) != nil {
		return nil
	}
	misfit.Mul(waves, &fit)
	misfit.Sub(&misfit, forces)
	size := numeric.Largest(fit.RawMatrix().Data[len(l.force):])
	if size < max(nearlyBalanced*l.load, whirlAccuracy*l.firstHarmonic) || numeric.Largest(misfit.RawMatrix().Data) > mostMisfit*size {
		return nil
	}
	l.firstHarmonic = max(l.firstHarmonic, size)
	return &fit
}

// forcesAfter returns those left over once the rotors have turned on for a time, with the whirl that is known so
// far. It returns nil if that opens a loop.
func (l *local) forcesAfter(time float64) []float64 {
	s := l.state
	defer l.at.restore(s)
	defer l.whirlAt(0)
	linear.Displace(s, l.toNodes(l.whirlAt(time)))
	l.whirl, l.whirlRate = l.spin.After(time, l.whirl), l.spin.After(time, l.whirlRate)
	positions := l.fromNodes(s.Motion.Q)
	change := l.toNodes(floats.SubTo(positions, l.spin.After(time, positions), positions))
	floats.AddScaled(change, time, l.nominal)
	s.Motion.Displace(change)
	for k, id := range s.Active.Independent {
		if position, _ := s.Rows.Misses(s.Active.Independent[k : k+1]); s.Model.Set.Owner(id).Loop != nil && position > openLoop {
			return nil
		}
	}
	forces, sound := l.unbalance()
	if !sound {
		return nil
	}
	return l.along(l.spin.After(-time, forces))
}
