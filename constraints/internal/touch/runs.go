package touch

import "math"

// run is the stretches of a loop with indices from from up to, but without, to. The indices wrap.
type run struct{ from, to int }

func (l *loop) at(index int) *stretch {
	n := len(l.stretches)
	return &l.stretches[(index+n)%n]
}

// runs groups the stretches that join their neighbours with no corner and as the function asks.
func (l *loop) runs(joins func(before, s *stretch) bool) []run {
	var all []run
	for i := range l.stretches {
		if math.Abs(l.turnBefore(i)) > kink || !joins(l.at(i-1), l.at(i)) {
			all = append(all, run{from: i})
		}
	}
	if len(all) == 0 {
		return []run{{0, len(l.stretches)}}
	}
	for i := range all[1:] {
		all[i].to = all[i+1].from
	}
	all[len(all)-1].to = all[0].from + len(l.stretches)
	return all
}

func bothConvex(before, s *stretch) bool { return before.radius > 0 && s.radius > 0 }

// blends reports whether a stretch starts where one convex arc runs smoothly into another.
func (l *loop) blends(index int) bool {
	before, s := l.at(index-1), l.at(index)
	return math.Abs(l.turnBefore(index)) <= kink && bothConvex(before, s) && !before.sharesCircle(s)
}

// overrun returns the angle by which an arc is continued past the joint at the start of a stretch.
// It bridges a kink, and lets a side that lies flat rest on the arcs at both its ends.
func (l *loop) overrun(index int) float64 {
	turn := l.turnBefore(index)
	switch {
	case math.Abs(turn) > kink:
		return overlap
	case l.at(index-1).kind == line || l.at(index).kind == line:
		return kink
	}
	return max(turn, 0) + overlap
}

// blendedChains returns the runs of several convex arcs. A flat follows each as one chain, so that
// its touch passes from arc to arc with no impact.
func (l *loop) blendedChains() (chains []*chain) {
	for _, r := range l.runs(bothConvex) {
		var stretches []stretch
		blended := false
		for i := r.from; i < r.to; i++ {
			stretches, blended = append(stretches, *l.at(i)), blended || l.blends(i)
		}
		if !blended {
			continue
		}
		closed := math.Abs(l.turnBefore(r.from)) <= kink && bothConvex(l.at(r.from-1), l.at(r.from))
		if first, last := &stretches[0], &stretches[len(stretches)-1]; !closed {
			*first = newStretch(first.piece, l.overrun(r.from)/first.sweep, 1)
			*last = newStretch(last.piece, 0, 1-l.overrun(r.to)/last.sweep)
		}
		chains = append(chains, newChain(stretches, closed))
	}
	return chains
}

// blendedArcs counts the joints between the outline's convex arcs.
func (o Outline) blendedArcs() (count int) {
	for _, l := range o.loops {
		for i := range l.stretches {
			if l.blends(i) {
				count++
			}
		}
	}
	return count
}
