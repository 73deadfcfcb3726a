package transition

import (
	"math"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/dynamics"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

// problem shows the forces, or the impulses, to the search for modes.
type problem struct {
	*dynamics.Solution
	chooser *chooser
	rows    *constraint.Rows
	scales  *system.Scales
	// scale and bias are those of the solution, and restSlack is what a row's response may have at rest.
	scale           func() float64
	bias, restSlack func(row int32) float64
	rankFactored    bool
}

func forceProblem(s *system.State, scales *system.Scales, c *chooser) problem {
	f := &s.Dynamics.Forces
	return problem{Solution: &f.Solution, chooser: c, rows: s.Rows, scales: scales, scale: f.Scale, bias: f.Bias, restSlack: func(row int32) float64 {
		return speedRounding * scales.Speed * scales.Speed * s.Model.Set.Rows[row].Scale
	}}
}

func impulseProblem(s *system.State, scales *system.Scales, c *chooser) problem {
	p := &s.Dynamics.Impulses
	return problem{Solution: &p.Solution, chooser: c, rows: s.Rows, scales: scales, scale: p.Scale, bias: p.Bias, restSlack: scales.RateSlack}
}

func (p *problem) Solve() dynamics.Fault {
	p.chooser.commit()
	p.rankFactored = false
	if p.Solution.Solve(); p.Fault != dynamics.MasslessMotion {
		p.scales.SetLoad(p.scale())
	}
	return p.Fault
}

func (p *problem) Multiplier(row int32) (multiplier, slack float64) {
	return p.Multipliers[row], p.scales.BoundSlack(row, p.rows.At(row))
}

func (p *problem) Response(row int32) (response, slack float64) {
	response, compliance := p.Solution.Response(row)
	return response, responseSlacks*p.scales.MultiplierSlack(row)*compliance + biasRounding*math.Abs(p.bias(row)) + p.restSlack(row)
}

func (p *problem) Follows(row int32) bool {
	if !p.rankFactored {
		p.rankFactored = true
		p.chooser.rank.Factor()
	}
	return p.chooser.rank.Follows(row)
}
