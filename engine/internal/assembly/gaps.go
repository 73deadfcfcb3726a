package assembly

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/fault"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// openLoops returns the indices of the loops that the present pose leaves open.
func (p *poser) openLoops() (open []int) {
	p.state.Motion.Invalidate()
	p.state.Rows.FillEmptyRows()
	for k, l := range p.tree.Loops {
		if gap, twist := p.state.Rows.LoopGap(k); !(gap <= Closed*l.Size && twist <= Closed) {
			open = append(open, k)
		}
	}
	return open
}

// describeOpening returns what the present pose leaves open, without a remedy, or nil.
func (p *poser) describeOpening() *fault.Error {
	err := &fault.Error{Unassembled: true, Posed: true}
	worst := 0.0
	for _, k := range p.openLoops() {
		l := p.tree.Loops[k]
		end := func(link int) r3.Vec { return p.state.Motion.Point(tree.Anchor{Body: link, Point: l.Point}).Value }
		err.Gaps = append(err.Gaps, [2]r3.Vec{end(l.Original), end(l.Twin)})
		gap, twist := p.state.Rows.LoopGap(k)
		if miss := max(gap/l.Size, twist); miss > worst {
			worst, err.Parts = miss, slices.Clone(l.Names)
			err.Message = fmt.Sprintf("the loop of %s cannot close: at best it leaves a gap of %s", fault.Listed(err.Parts), describeGap(gap, twist, l.Size))
		}
	}
	var others []string
	p.look()
	for _, g := range p.goals {
		if g.isHint() || p.set.Owner(g.row).Loop != nil || math.Abs(g.miss) <= Closed*g.scale || p.isStop(&g) && g.miss > 0 {
			continue
		}
		if part := p.set.Part(g.row); err.Message == "" {
			err.Parts, err.Message = []string{part}, p.describeMiss(g)
		} else if !slices.Contains(err.Parts, part) {
			others = append(others, part)
		}
	}
	if err.Message == "" {
		return nil
	}
	if others = fault.Distinct(others); len(others) > 0 {
		err.Parts, err.Message = append(err.Parts, others...), err.Message+", in conflict with "+fault.Listed(others)
	}
	return err
}

// checkClosed describes what the pose that was found leaves open, if anything.
func (a *assembler) checkClosed() *fault.Error {
	err := a.whole.describeOpening()
	if err == nil {
		return nil
	}
	err.Message += "; check the lengths, the points' z, and the start positions"
	if slices.ContainsFunc(a.set.TwoSided, func(id int32) bool { return a.set.Seats(id) && slices.Contains(err.Parts, a.set.Part(id)) }) {
		err.Message += ", and that each bearing's offset is small"
	}
	for c, start := range a.starts.Coordinates {
		if name := a.tree.NodeName(a.tree.CoordinateNode[c]); start.Defaulted && slices.Contains(err.Parts, name) {
			err.Message += fmt.Sprintf(" (%s is driven, so it starts at %g unless you give it one)", name, *start.Position)
		}
	}
	return err
}

func (p *poser) describeMiss(g goal) string {
	part, gap, twist := p.set.Part(g.row), math.Abs(g.miss), 0.0
	if p.set.Rows[g.row].Angular {
		gap, twist = 0, gap
	}
	switch {
	case math.IsNaN(g.miss):
		return part + " cannot be assembled: its position is not a number"
	case p.isStop(&g):
		return fmt.Sprintf("%s cannot be assembled: at best it starts %s past its stop or surface", part, describeGap(gap, twist, g.scale))
	}
	return fmt.Sprintf("%s cannot be assembled: at best it misses by %s", part, describeGap(gap, twist, g.scale))
}

func describeGap(gap, twist, size float64) string {
	const millimetres = 1e3
	length, angle := fmt.Sprintf("%.4g mm", millimetres*gap), fmt.Sprintf("%.4g deg", twist*180/math.Pi)
	if gap >= 1 {
		length = fmt.Sprintf("%.4g m", gap)
	}
	switch {
	case twist < minorGap*gap/size:
		return length
	case gap/size < minorGap*twist:
		return angle
	}
	return length + " and " + angle
}
