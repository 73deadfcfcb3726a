package periodic

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/pinion-mbd/pinion/engine/internal/numeric"
)

// rescale sizes each component by how far it swings in a shot. A micrometre of play can carry the whole load, so
// neither radians nor model sizes would do.
func (f *search) rescale(p *shot) {
	m, nodes := f.state.Model, f.state.Model.Tree.Nodes
	n, pace := len(nodes), 2*math.Pi/p.period()
	swing := func(i int) float64 { return p.high[i] - p.low[i] }
	size := func(i int) float64 { return max(p.high[i], -p.low[i]) }
	var speed, jointSwing, play, playSpeed float64
	for i, node := range nodes {
		if speed = max(speed, size(n+i)/node.Scale); node.Play {
			play, playSpeed = max(play, size(i)/node.Scale), max(playSpeed, size(n+i)/node.Scale)
		} else {
			jointSwing = max(jointSwing, swing(n+i)/node.Scale)
		}
	}
	scale := make([]float64, f.length)
	for i, node := range nodes {
		if node.Play {
			scale[i] = max(play, leastMotion) * node.Scale
			scale[n+i] = max(playSpeed*node.Scale, pace*scale[i])
			continue
		}
		least := max(kinShare*jointSwing, speedShare*speed, playSpeed, pace*max(play, leastMotion))
		scale[n+i] = max(swing(n+i), kinShare*size(n+i), least*node.Scale)
		scale[i] = min(scale[n+i]/pace, node.Scale)
	}
	for i := m.HeadingsAt; i < m.GapsAt; i++ {
		scale[i] = math.Inf(1) // a heading only follows the motion
	}
	for k, id := range m.Set.Integrated {
		def, i := &m.Set.Rows[id], m.GapsAt+k
		if scale[i] = def.Scale; def.Elastic() {
			scale[i] = max(size(i), leastMotion*def.Scale)
		}
	}
	for i := m.VariablesAt; i < f.length; i++ {
		scale[i] = max(swing(i), kinShare*size(i), leastMotion)
	}
	if f.firstScale == nil {
		f.firstScale = scale
	}
	for i, first := range f.firstScale {
		scale[i] = max(scale[i], fadedShare*first)
	}
	f.scale, f.slopes = scale, slopes{}
}

// scaled returns a change in scales.
func (f *search) scaled(change []float64) []float64 {
	return floats.DivTo(make([]float64, f.length), change, f.scale)
}

// unscaled undoes scaled, for a multiple of x.
func (f *search) unscaled(times float64, x []float64) []float64 {
	change := make([]float64, f.length)
	for i, scale := range f.scale {
		if numeric.Finite(scale) {
			change[i] = times * x[i] * scale
		}
	}
	return change
}

// missOf returns the size of a shot's miss.
func (f *search) missOf(p *shot) float64 { return floats.Norm(f.scaled(p.miss), 2) }

// outgrown reports whether a shot's speeds swing so much more or less than the scales that those must be renewed.
func (f *search) outgrown(p *shot) bool {
	kept, known := f.scale, f.slopes
	f.rescale(p)
	fresh := f.scale
	f.scale, f.slopes = kept, known
	for i, scale := range kept {
		if ratio := fresh[i] / scale; ratio < kinShare || ratio > 1/kinShare {
			return true
		}
	}
	return false
}
