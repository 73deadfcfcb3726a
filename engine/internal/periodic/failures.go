package periodic

import (
	"fmt"
	"math"

	"github.com/pinion-mbd/pinion/engine/internal/fault"
	"github.com/pinion-mbd/pinion/engine/internal/numeric"
)

const otherwise = `or use start = "assembly"`

// blame returns an error whose format begins with the name of a part.
func blame(part, format string, args ...any) *fault.Error {
	return &fault.Error{Unassembled: true, Parts: []string{part}, Message: fmt.Sprintf(format, append([]any{part}, args...)...)}
}

// name returns the part that a component of the state belongs to.
func (f *search) name(i int) string {
	switch m := f.state.Model; {
	case i < m.HeadingsAt:
		return m.Tree.NodeName(int32(i % len(m.Tree.Nodes)))
	case i < m.GapsAt:
		return m.Tree.NodeName(m.Tree.Tumblers[i-m.HeadingsAt])
	case i < m.VariablesAt:
		return m.Set.Part(m.Set.Integrated[i-m.GapsAt])
	default:
		return m.Variables[i-m.VariablesAt].Part
	}
}

// leader returns the largest component.
func leader(x []float64) (most int) {
	for i := range x {
		if math.Abs(x[i]) > math.Abs(x[most]) {
			most = i
		}
	}
	return most
}

// checkRepeats returns an error unless the next period would meet the same drives, loads and geometry as a shot's.
func (f *search) checkRepeats(p *shot) *fault.Error {
	lapse, m := f.lapse(p), f.state.Model
	share, entry := f.differenceAt(p.samples, lapse, p.advance)
	if share <= sameDynamics {
		return nil
	}
	if part := f.changedPart(p.samples, lapse, p.advance); part != "" && f.difference(p.samples, lapse, nil) > sameDynamics {
		return blame(part, "there is no periodic state, as %s does not repeat after the duration of %.6g s; make that a whole number of periods of every drive and load, "+otherwise, f.duration)
	}
	// Of the joints that do not come round, a driven one is the likeliest cause.
	culprit, most := -1, 0.0
	for _, i := range f.joints {
		odd := math.Abs(p.advance[i]) / m.Tree.Nodes[i].Scale
		if m.Tree.Nodes[i].Turns() {
			odd = math.Abs(math.Remainder(odd, 2*math.Pi))
		}
		if odd > wholeTurn {
			if effect := f.difference(p.samples, 0, f.along(i, p.advance[i])); effect > most {
				culprit, most = i, effect
			}
		}
	}
	switch {
	case culprit >= 0 && m.Tree.Nodes[culprit].Turns():
		return f.partTurn(culprit, p.advance[culprit])
	case culprit >= 0:
		return blame(f.name(culprit), "there is no periodic state, as %s moves on by %.6g m in the duration, and its position matters; make its drive come back, "+otherwise, math.Abs(p.advance[culprit]))
	}
	part := f.changedPart(p.samples, lapse, p.advance)
	if part == "" {
		part = f.name(min(entry, len(m.Tree.Nodes)-1))
	}
	return blame(part, "there is no periodic state, as %s does not act in one period as in the last; make the duration a whole cycle of it, "+otherwise)
}

// endless returns the error for a miss, in scales, that no change of the start lessens.
func (f *search) endless(p *shot, left []float64) *fault.Error {
	m, i := f.state.Model, leader(left)
	n := len(m.Tree.Nodes)
	if i >= m.VariablesAt {
		return blame(f.name(i), "there is no periodic state, as %s changes by %.3g in every period, whatever it starts at; give it a rate that can average 0, "+otherwise, p.miss[i])
	}
	if v := n + i%n; i < m.HeadingsAt && p.low[v]*p.high[v] > 0 {
		return blame(f.name(i), "there is no periodic state, as the loads on %s do not balance over a period, so it would go ever faster or slower; hold it with a drive or a load that grows with its speed, "+otherwise)
	}
	return blame(f.name(i), "there is no periodic state, as %s is in resonance, with too little damping to bound its swing; add damping, change the speed, tighten the tolerance if it has a little, "+otherwise)
}

func (f *search) partTurn(node int, angle float64) *fault.Error {
	return blame(f.name(node), "there is no periodic state, as %s makes %.4g turns in the duration, and its angle matters; make the duration one of whole turns, "+otherwise, math.Abs(angle)/(2*math.Pi))
}

func (f *search) unsettled(p *shot) *fault.Error {
	miss, nodes := f.scaled(p.miss), f.state.Model.Tree.Nodes
	i := leader(miss)
	// A wheel that is indexed comes back in all but its angle.
	if i < len(nodes) && nodes[i].Turns() && numeric.Largest(miss[len(nodes):]) < sameDynamics*math.Abs(miss[i]) {
		return f.partTurn(i, p.miss[i]+p.advance[i])
	}
	return blame(f.name(i), "no periodic state was found, as %s does not come back to its start; it may rattle, or repeat only after several periods, so try a multiple of the duration, more damping, a start nearer the steady motion, "+otherwise)
}

func (f *search) stalls(node int) *fault.Error {
	return blame(f.name(node), "no periodic state was found, as %s stops turning; give it a start velocity near its steady one, drive it, "+otherwise)
}

func (f *search) unstable(growth float64, motion []float64) string {
	return fmt.Sprintf(`the periodic state is unstable: a disturbance of %s grows %.4g times in each period, so a real machine would not stay in it; use start = "assembly" and a long run to see what it does`,
		f.name(leader(motion)), growth)
}

func interruption() *fault.Error {
	return &fault.Error{Unassembled: true, Message: "the search for the periodic state was interrupted"}
}

func tooCostly() *fault.Error {
	return &fault.Error{Unassembled: true, Message: "no periodic state was found in the work allowed; shorten the duration to one period, loosen the tolerance, " + otherwise}
}

// stopped rewords what has stopped a trial run.
func stopped(err *fault.Error) *fault.Error {
	return &fault.Error{Unassembled: true, Parts: err.Parts, Message: "no periodic state was found, as on the way to it " + err.Message}
}
