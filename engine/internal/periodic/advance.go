package periodic

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
)

// A period's change of position is an advance, which the dynamics do not notice, and a miss. In order of rank:
//
//  1. The miss changes each drive, gear and coupling by as much as the period did. So a driven shaft has no miss, and a
//     wheel's is the change in its teeth's deflection.
//  2. In the directions that the dynamics depend on, the miss is the whole change but for whole turns.
//  3. The rest is advance, as of a round flywheel or a car on a level road.

// splitChange finds a shot's miss and advance.
func (f *search) splitChange(p *shot) {
	m := f.state.Model
	change := f.between(p.start, p.end)
	if f.keyed == nil {
		f.findKeyed(p)
	}
	wrapped := slices.Clone(change)
	for _, i := range f.joints {
		if m.Tree.Nodes[i].Turns() {
			wrapped[i] = math.Remainder(change[i], 2*math.Pi)
		}
	}
	p.miss, p.advance = f.split(p, change, wrapped)
	few := spaced(p.samples, slopeSamples)
	if !slices.Equal(wrapped, change) { // whole turns may wind up a spring
		miss, advance := f.split(p, change, change)
		if wound := f.difference(few, f.lapse(p), p.advance); wound > sameDynamics && f.difference(few, f.lapse(p), advance) < sameDynamics*wound {
			p.miss, p.advance = miss, advance
		}
	}
	for i := m.VariablesAt; i < f.length; i++ { // a variable advances if it is a total that nothing reads, or a phase
		if change[i] != 0 && f.difference(few, 0, f.along(i, change[i])) <= sameDynamics*f.difference(few, 0, f.along(i, oddShare*change[i])) &&
			math.Abs(change[i]) > sameDynamics*(p.high[i]-p.low[i]) {
			p.miss[i], p.advance[i] = 0, change[i]
		}
	}
	f.passJump(p)
}

// lapse returns the time by which the dynamics must repeat.
func (f *search) lapse(p *shot) float64 {
	if f.cycle != nil {
		return 0
	}
	return p.period()
}

func (f *search) along(i int, by float64) []float64 {
	shift := make([]float64, f.length)
	shift[i] = by
	return shift
}

// split returns the miss that is nearest to the wanted one by the three rules, and the rest of the change.
func (f *search) split(p *shot, change, wanted []float64) (miss, advance []float64) {
	nodes, count := f.state.Model.Tree.Nodes, len(f.joints)
	miss, advance = slices.Clone(change), make([]float64, f.length)
	if count == 0 {
		return miss, advance
	}
	x, aim := make([]float64, count), make([]float64, count)
	for k, i := range f.joints {
		aim[k] = wanted[i] / nodes[i].Scale
	}
	ties, strains := f.ties(p, change)
	free := leastSquares(ties, strains, x)
	if len(free) > 0 && len(f.keyed) > 0 {
		floats.Sub(aim, x)
		overlaps, shares := make([][]float64, len(f.keyed)), make([]float64, len(free))
		for k, direction := range f.keyed {
			overlaps[k] = dots(free, direction)
		}
		leastSquares(overlaps, dots(f.keyed, aim), shares)
		floats.Add(x, combination(free, shares, count))
	}
	for k, i := range f.joints {
		advance[i] = change[i] - x[k]*nodes[i].Scale
		if odd := math.Remainder(advance[i], 2*math.Pi); nodes[i].Turns() && math.Abs(odd) < wholeTurn {
			advance[i] -= odd
		}
		miss[i] = x[k] * nodes[i].Scale
	}
	return miss, advance
}

// ties returns the rows of the first rule, free of units, and what the joints' miss must change each by.
func (f *search) ties(p *shot, change []float64) (rows [][]float64, strains []float64) {
	s, m := f.state, f.state.Model
	p.start.restore(s)
	s.WakeAll()
	for id := range m.Set.Rows {
		def, owner := &m.Set.Rows[id], m.Set.Owner(int32(id))
		strain := 0.0
		if def.Integrated {
			strain = change[m.GapsAt+def.GapIndex]
		} else if def.Kind != constraint.TwoSided || def.Elastic() || !def.Drives && (len(owner.Links) > 0 || owner.Loop != nil) {
			continue
		}
		byNode, row := make([]float64, len(m.Tree.Nodes)), make([]float64, len(f.joints))
		s.Rows.Jacobian(int32(id)).AddTo(byNode, 1)
		for k, i := range f.joints {
			row[k], byNode[i] = byNode[i]*m.Tree.Nodes[i].Scale/def.Scale, 0
		}
		rows, strains = append(rows, row), append(strains, (strain-floats.Dot(byNode, change[:len(byNode)]))/def.Scale)
	}
	return rows, strains
}

// findKeyed finds the directions, among the joints' positions, that the dynamics depend on.
func (f *search) findKeyed(p *shot) {
	f.keyed = [][]float64{}
	if len(f.joints) == 0 || len(p.samples) == 0 {
		return
	}
	few := spaced(p.samples, slopeSamples)
	_, sizes := f.signatures(few, 0, nil)
	columns := mat.NewDense(len(few)*len(sizes), len(f.joints), nil)
	for k, i := range f.joints {
		nudge := slopeNudge * f.state.Model.Tree.Nodes[i].Scale
		ahead, _ := f.signatures(few, 0, f.along(i, nudge))
		behind, _ := f.signatures(few, 0, f.along(i, -nudge))
		for row := range ahead {
			if slope := (ahead[row] - behind[row]) / (2 * slopeNudge * sizes[row%len(sizes)]); numeric.Finite(slope) {
				columns.Set(row, k, slope)
			}
		}
	}
	for row := range columns.RawMatrix().Rows { // so that a stiff part does not hide a soft one
		slopes := columns.RawRowView(row)
		floats.Scale(1/max(numeric.Largest(slopes), 1), slopes)
	}
	var svd mat.SVD
	if !svd.Factorize(columns, mat.SVDThinV) {
		return
	}
	var directions mat.Dense
	svd.VTo(&directions)
	for k, value := range svd.Values(nil) {
		if value > noSlope {
			f.keyed = append(f.keyed, mat.Col(nil, k, &directions))
		}
	}
}

// leastSquares sets x to the shortest best solution of some rows of about unit size, and returns the directions that they
// leave free.
func leastSquares(rows [][]float64, wanted, x []float64) (free [][]float64) {
	matrix := mat.NewDense(max(len(rows), len(x)), len(x), nil)
	for k, row := range rows {
		matrix.SetRow(k, row)
	}
	var svd mat.SVD
	if !svd.Factorize(matrix, mat.SVDThin) {
		return nil
	}
	var left, right mat.Dense
	svd.UTo(&left)
	svd.VTo(&right)
	for k, value := range svd.Values(nil) {
		if direction := mat.Col(nil, k, &right); value > tiedRank {
			floats.AddScaled(x, floats.Dot(mat.Col(nil, k, &left)[:len(rows)], wanted)/value, direction)
		} else {
			free = append(free, direction)
		}
	}
	return free
}

func dots(vectors [][]float64, with []float64) []float64 {
	products := make([]float64, len(vectors))
	for k, vector := range vectors {
		products[k] = floats.Dot(vector, with)
	}
	return products
}

func combination(vectors [][]float64, shares []float64, length int) []float64 {
	sum := make([]float64, length)
	for k, share := range shares {
		floats.AddScaled(sum, share, vectors[k])
	}
	return sum
}
