package stepping

import (
	"math"
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/ode"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

// elasticity is what a run knows of its model's springs and play.
type elasticity struct {
	// solvesItself says that the implicit method is the one that needs no matrix.
	solvesItself bool
	// play lists the nodes of the joints' play, and stiffness is that of each one's springs.
	play      []int32
	stiffness []float64
}

func elasticityOf(m *system.Model) (e elasticity) {
	byNode := make([]float64, len(m.Tree.Nodes))
	for _, spring := range m.Springs {
		byNode[m.Tree.CoordinateNode[spring.Coordinate]] += spring.Stiffness
	}
	for i, node := range m.Tree.Nodes {
		if node.Play {
			e.play, e.stiffness = append(e.play, int32(i)), append(e.stiffness, byNode[i])
		}
	}
	elastic := len(e.play) > 0 || slices.ContainsFunc(m.Set.Rows, func(row constraint.Def) bool { return row.Elastic() })
	// Beside mere sprung joints, a force may be the stiffest thing there is, and only the dense method would see that.
	sprung := len(m.Springs) > 0 && (len(m.Forces) == 0 || m.Length > ode.LargestDense)
	e.solvesItself = (elastic || sprung) && m.Length > largestDenseElastic
	return e
}

// stepsElastically reports whether the present step is taken by that method.
func (r *Run) stepsElastically() bool { return r.stiffness.implicit && r.elasticity.solvesItself }

// Relax implements ode.Mechanical.
func (p problem) Relax(time, tau float64, known, rates []float64) bool {
	r := p.run
	r.Evaluations++
	if !r.State.Relax(time, tau, known, rates) {
		return false
	}
	if r.recording { // the guards and the pivots of a guess say nothing, so the step is searched for those
		r.zones.RecordStage()
	}
	return true
}

// scalePlay sets the error allowed in the joints' play. Its size is no guide, since a micrometre can carry the whole
// load, so it is held to a share of how far it yields, and of how far the largest load would make it.
func (r *Run) scalePlay(end []float64, tolerance float64) {
	t, e, scale := r.model.Tree, &r.elasticity, r.step.Scale
	yielded := max(r.peaks.play, r.largestPlay(end), leastPlay)
	for k, i := range e.play {
		unit := t.Nodes[i].Scale
		reach := yielded * unit
		if e.stiffness[k] > 0 {
			reach = min(reach, max(r.peaks.load/unit/e.stiffness[k], math.Abs(end[i]), leastPlay*unit))
		}
		scale[i] = min(playSlack*tolerance, loosestPlay) * reach
		// An error in its speed matters only by what it moves it in a step.
		scale[len(t.Nodes)+int(i)] += scale[i] / (elasticLag * r.step.Size)
	}
}

// largestPlay returns that of a state vector, in radians or model sizes.
func (r *Run) largestPlay(y []float64) (most float64) {
	for _, i := range r.elasticity.play {
		most = max(most, math.Abs(y[i])/r.model.Tree.Nodes[i].Scale)
	}
	return most
}
