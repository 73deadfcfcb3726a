package periodic

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
)

// A signature is all that decides how a state goes on: by node the accelerations, then the variables' rates, then by
// row a contact's gap or another row's drift, and then the drives' efforts. Two states with the same signature move alike.

// shift moves the state to a sample that is later by a lapse, and changed by a shift, which may be nil.
func (f *search) shift(sample *instant, lapse float64, shift []float64) {
	s := f.state
	sample.restore(s)
	s.Time += lapse
	floats.Add(s.Y[:len(shift)], shift)
	s.Motion.Invalidate()
	s.WakeAll()
	s.Assembling = true
	s.RefreshSelectors()
	s.Assembling = false
}

// signatures returns those of some shifted samples, end to end, and a size for each entry of one.
func (f *search) signatures(samples []*instant, lapse float64, shift []float64) (all, sizes []float64) {
	s, m, nodes := f.state, f.state.Model, f.state.Model.Tree.Nodes
	n, rates := len(nodes), make([]float64, m.Length)
	variables := make([]float64, len(m.Variables))
	speed, acceleration, load := leastMotion/f.duration, 0.0, 0.0
	for _, sample := range samples {
		f.shift(sample, lapse, shift)
		s.Derive(rates)
		all = append(append(all, rates[n:2*n]...), rates[m.VariablesAt:m.WorkAt]...)
		for id := range m.Set.Rows {
			if def, row := &m.Set.Rows[id], s.Rows.At(int32(id)); def.Kind == constraint.OneSided && !def.Integrated {
				all = append(all, min(row.Error, def.Scale))
			} else {
				all = append(all, row.Drift*f.duration)
			}
		}
		for _, id := range f.drives {
			all = append(all, s.Dynamics.Forces.Multipliers[id])
		}
		load = max(load, s.Dynamics.Forces.Scale())
		speed = max(speed, s.Motion.Speed())
		for i, node := range nodes {
			acceleration = max(acceleration, math.Abs(rates[n+i])/node.Scale)
		}
		for k := range variables {
			variables[k] = max(variables[k], math.Abs(rates[m.VariablesAt+k]), kinShare*math.Abs(s.Y[m.VariablesAt+k])/f.duration, leastMotion)
		}
	}
	for _, node := range nodes {
		sizes = append(sizes, max(acceleration, speedShare*speed*max(speed, 1/f.duration), speedShare/numeric.Square(f.duration))*node.Scale)
	}
	sizes = append(sizes, variables...)
	for _, def := range m.Set.Rows {
		sizes = append(sizes, def.Scale)
	}
	inertial := m.Tree.Mass * numeric.Square(m.Tree.Size) * speedShare * speed * speed
	for _, id := range f.drives {
		sizes = append(sizes, max(load, inertial, leastMotion)/m.Set.Rows[id].Scale)
	}
	return all, sizes
}

// difference returns the largest share by which a lapse and a shift change some samples' signatures.
func (f *search) difference(samples []*instant, lapse float64, shift []float64) float64 {
	share, _ := f.differenceAt(samples, lapse, shift)
	return share
}

// differenceAt also returns the entry of a signature.
func (f *search) differenceAt(samples []*instant, lapse float64, shift []float64) (most float64, entry int) {
	before, sizes := f.signatures(samples, 0, nil)
	after, _ := f.signatures(samples, lapse, shift)
	for i := range before {
		share := math.Abs(after[i]-before[i]) / sizes[i%len(sizes)]
		if math.IsNaN(share) && numeric.Finite(before[i]) {
			share = math.Inf(1)
		}
		if share > most {
			most, entry = share, i%len(sizes)
		}
	}
	return most, entry
}

// changedPart names the drive or load that a lapse and a shift change most, or is empty if they change none.
func (f *search) changedPart(samples []*instant, lapse float64, shift []float64) (part string) {
	s, m := f.state, f.state.Model
	read := func(lapse float64, shift []float64) (byPart [][]float64) {
		byPart = make([][]float64, len(m.Forces)+len(m.Set.Rows)+len(m.Variables))
		for _, sample := range samples {
			f.shift(sample, lapse, shift)
			for k := range m.Forces {
				loads := &s.Dynamics.Loads
				loads.Clear()
				s.Parts.ApplyOne(k)
				byPart[k] = append(byPart[k], loads.Efforts...)
				for _, w := range loads.Wrenches {
					byPart[k] = append(byPart[k], w.Force.X, w.Force.Y, w.Force.Z, w.Torque.X, w.Torque.Y, w.Torque.Z)
				}
			}
			s.Motion.Invalidate()
			for id := range m.Set.Rows {
				row, k := s.Rows.At(int32(id)), len(m.Forces)+id
				byPart[k] = append(byPart[k], row.Drift, row.Limit)
			}
			rates := make([]float64, m.Length)
			s.Derive(rates)
			for v, rate := range rates[m.VariablesAt:m.WorkAt] {
				k := len(m.Forces) + len(m.Set.Rows) + v
				byPart[k] = append(byPart[k], rate)
			}
		}
		return byPart
	}
	var names []string
	for _, force := range m.Forces {
		names = append(names, force.Part)
	}
	for id := range m.Set.Rows {
		names = append(names, m.Set.Part(int32(id)))
	}
	for _, variable := range m.Variables {
		names = append(names, variable.Part)
	}
	before, most := read(0, nil), sameDynamics*sameDynamics
	for k, after := range read(lapse, shift) {
		if share := floats.Distance(before[k], after, math.Inf(1)) / numeric.Largest(slices.Concat(before[k], after)); share > most {
			part, most = names[k], share
		}
	}
	return part
}
