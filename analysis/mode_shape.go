package analysis

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
)

const (
	// sameRoot is the relative difference within which two modes are one repeated root, whose shapes may be mixed at will.
	sameRoot = 1e-5
	// leastWhirl is the roundness, from 0 for a line to 1 for a circle, below which orbits have no direction.
	leastWhirl = 0.02
	// mixedWhirl is the share of the whirl that must go against the rest for a mode to count as mixed.
	mixedWhirl = 0.1
	// leastShare is the least share of a mode's energy that is listed.
	leastShare = 0.005
	// leastSpin is the speed, in rad/s and as a share of the fastest body's, below which a body does not spin.
	leastSpin = 1e-3
	// perBody counts a body's entries in a field: its shift and its turn.
	perBody = 6
)

// field is a mode's motion in world axes, weighted by the roots of the masses and inertias, so that its squared size is
// the kinetic energy's measure and the modes of an undamped machine at rest are at right angles.
type field []complex128

// likeness is the modal assurance criterion: 1 for the same shape, and 0 for shapes with nothing in common.
func (f field) likeness(g field) float64 {
	share := cmplx.Abs(cmplxs.Dot(f, g)) / (cmplxs.Norm(f, 2) * cmplxs.Norm(g, 2))
	return share * share
}

// shaper describes the modes about one state.
type shaper struct {
	state *engine.State
	// spins holds each body's axis of spin, or zero. Where nothing spins they all hold the axis of the shaft.
	spins    []r3.Vec
	spinning bool
}

func newShaper(s *engine.State, shaftAxis r3.Vec) *shaper {
	sh, fastest := &shaper{state: s, spins: make([]r3.Vec, len(s.Model().Bodies()))}, 0.0
	for body := range sh.spins {
		fastest = max(fastest, r3.Norm(s.Omega(engine.Body(body))))
	}
	sh.spinning = fastest > leastSpin
	for body := range sh.spins {
		if omega := s.Omega(engine.Body(body)); !sh.spinning {
			sh.spins[body] = shaftAxis
		} else if r3.Norm(omega) > leastSpin*fastest {
			sh.spins[body] = r3.Unit(omega)
		}
	}
	return sh
}

// deflect returns the field of a shape, and its strain energy by part.
func (sh *shaper) deflect(shape []complex128) (field, map[string]float64) {
	n := len(shape)
	parts := sh.state.Deflections(cmplxs.Real(make([]float64, n), shape), cmplxs.Imag(make([]float64, n), shape))
	var f field
	add := func(re, im r3.Vec) { f = append(f, complex(re.X, im.X), complex(re.Y, im.Y), complex(re.Z, im.Z)) }
	for body, def := range sh.state.Model().Bodies() {
		root := math.Sqrt(def.Mass.Mass)
		add(r3.Scale(root, parts[0].Shifts[body]), r3.Scale(root, parts[1].Shifts[body]))
		var turns [2]r3.Vec
		moments, axes := def.Mass.Principal()
		for k, moment := range moments {
			axis := sh.state.Direction(engine.Body(body), axes[k]).Value
			for i := range turns {
				turns[i] = r3.Add(turns[i], r3.Scale(math.Sqrt(max(0, moment))*r3.Dot(axis, parts[i].Turns[body]), axis))
			}
		}
		add(turns[0], turns[1])
	}
	for part, energy := range parts[1].Strain {
		parts[0].Strain[part] += energy
	}
	return f, parts[0].Strain
}

// circling is the Hermitian form i n·(f̄ × g) over one body. For f = g it is the body's energy if that goes round a
// circle with its spin n, and minus that if against it.
func (sh *shaper) circling(body int, f, g field) (sum complex128) {
	n := sh.spins[body]
	for at := perBody * body; at < perBody*(body+1); at += 3 {
		for k, along := range [3]float64{n.X, n.Y, n.Z} {
			a, b := at+(k+1)%3, at+(k+2)%3
			sum += complex(0, along) * (cmplx.Conj(f[a])*g[b] - cmplx.Conj(f[b])*g[a])
		}
	}
	return sum
}

func (sh *shaper) whirl(f field) Whirl {
	with, against := 0.0, 0.0
	for body := range sh.spins {
		own := real(sh.circling(body, f, f))
		with, against = with+max(own, 0), against+max(-own, 0)
	}
	switch {
	case !sh.spinning || !(with+against > leastWhirl*real(cmplxs.Dot(f, f))):
		return NoWhirl
	case min(with, against) > mixedWhirl*(with+against):
		return MixedWhirl
	case with > against:
		return ForwardWhirl
	}
	return BackwardWhirl
}

// separate mixes the two shapes of a repeated root into the one that whirls most forward and the one that whirls most
// backward, by the least rotation that does so. The eigensolver's own choice between them is chance.
func (sh *shaper) separate(first, second []complex128) {
	f, _ := sh.deflect(first)
	g, _ := sh.deflect(second)
	if !(f.likeness(g) < 1-sameRoot) {
		return
	}
	overlap := -cmplxs.Dot(f, g) / cmplxs.Dot(f, f)
	cmplxs.AddScaled(g, overlap, f)
	cmplxs.AddScaled(second, overlap, first)
	match := cmplxs.Norm(f, 2) / cmplxs.Norm(g, 2)
	cmplxs.ScaleReal(match, g)
	cmplxs.ScaleReal(match, second)
	var difference, cross complex128
	for body := range sh.spins {
		difference += sh.circling(body, f, f) - sh.circling(body, g, g)
		cross += sh.circling(body, f, g)
	}
	if !(cmplx.Abs(cross) > sameRoot*real(cmplxs.Dot(f, f))) {
		return
	}
	sin, cos := math.Sincos(math.Atan(2*cmplx.Abs(cross)/real(difference)) / 2)
	mix, keep := cmplx.Rect(sin, cmplx.Phase(cross)), complex(cos, 0)
	for c := range first {
		first[c], second[c] = keep*first[c]+cmplx.Conj(mix)*second[c], keep*second[c]-mix*first[c]
	}
}

func (sh *shaper) describe(modes []engine.Mode) []Mode {
	for i, a := range modes {
		for _, b := range modes[i+1:] {
			if math.Hypot(b.Frequency/a.Frequency-1, b.DampingRatio-a.DampingRatio) < sameRoot {
				sh.separate(a.Shape, b.Shape)
			}
		}
	}
	described := make([]Mode, len(modes))
	for i, mode := range modes {
		f, strain := sh.deflect(mode.Shape)
		kinetic := map[string]float64{}
		for body, def := range sh.state.Model().Bodies() {
			own := f[perBody*body : perBody*(body+1)]
			kinetic[def.Name] += real(cmplxs.Dot(own, own))
		}
		described[i] = Mode{Mode: mode, Number: i + 1, Whirl: sh.whirl(f), Kinetic: energyShares(kinetic), Strain: energyShares(strain), field: f}
	}
	return described
}

func energyShares(energies map[string]float64) (shares []EnergyShare) {
	for part, energy := range energies {
		shares = append(shares, EnergyShare{part, energy})
	}
	slices.SortFunc(shares, func(a, b EnergyShare) int { return cmp.Or(cmp.Compare(b.Share, a.Share), cmp.Compare(a.Part, b.Part)) })
	total := 0.0
	for _, share := range shares {
		total += share.Share
	}
	for i := range shares {
		shares[i].Share /= total
	}
	return slices.DeleteFunc(shares, func(s EnergyShare) bool { return !(s.Share >= leastShare) })
}
