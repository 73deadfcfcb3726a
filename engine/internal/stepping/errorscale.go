package stepping

import (
	"math"

	"github.com/pinion-mbd/pinion/engine/internal/numeric"
)

// peaks are the recent sizes against which errors are measured.
type peaks struct {
	// components is by entry of the state vector: the velocities, the variables, the energy at the work's place, and a
	// ring's clearance at its position's.
	components []float64
	topSpeed   float64 // the highest speed so far
	play       float64 // the largest play, in radians or model sizes
	load       float64 // the largest load at the last step's end
}

// leastSpeed is a speed too small to matter in this run.
func (r *Run) leastSpeed() float64 {
	return max(leastSpeedShare/r.duration, leastSpeedShare*r.peaks.topSpeed)
}

// scaleErrors sets the error allowed in each component of a step that ends at end, and returns its speed.
func (r *Run) scaleErrors(end []float64) (speed float64) {
	m, nodes, tolerance := r.model, r.model.Tree.Nodes, r.attainable()
	n, start, scale, peak := len(nodes), r.step.Start, r.step.Scale, r.peaks.components
	speed = r.scales.Speed
	for i := range nodes {
		if v := math.Abs(end[n+i]); v > speed*nodes[i].Scale {
			speed = v / nodes[i].Scale
		}
	}
	// A stiff spring turns the rounding of a position, or of the time, into a speed, even while it cancels its load.
	stiffRate := min(r.stiffness.fastest, 1/r.step.Size)
	for i, compliance := range r.State.Dynamics.Compliance() {
		unit := nodes[i].Scale
		scale[i] = tolerance*unit + rounding*math.Abs(end[i])
		scale[n+i] = tolerance * (max(peak[n+i], math.Abs(end[n+i])) + speedShare*speed*unit)
		scale[n+i] += loadRoundings * rounding * r.peaks.load / unit * compliance * r.step.Size
		if stiffRate > 0 && !r.lock.near() {
			scale[n+i] += loadRoundings * rounding * (math.Abs(end[i]) + math.Abs(r.time*end[n+i])) * stiffRate
		}
	}
	if r.stepsElastically() {
		r.scalePlay(end, tolerance)
	}
	for i := m.HeadingsAt; i < m.VariablesAt; i++ {
		unit := m.Tree.Size
		if i < m.GapsAt {
			unit = 1
		}
		scale[i] = tolerance*unit + rounding*math.Abs(end[i])
	}
	for i := m.VariablesAt; i < m.WorkAt; i++ {
		scale[i] = tolerance * max(peak[i], math.Abs(start[i]), math.Abs(end[i]), leastVariable)
	}
	energy := max(peak[m.WorkAt], numeric.Largest(end[m.WorkAt:]), leastEnergy)
	if r.stepsElastically() {
		// A load that rises from 0 does work as a high power of the time, whose relative error no shorter step lessens.
		crawl := leastPlay * m.Tree.Size / r.duration
		energy = max(energy, m.Tree.Mass*crawl*crawl)
	}
	for i := m.WorkAt; i < m.Length; i++ {
		scale[i] = tolerance * energy
	}
	return speed
}

// keepPeaks lets the scales of error follow the motion.
func (r *Run) keepPeaks() {
	m, nodes, end, peak := r.model, r.model.Tree.Nodes, r.step.End, r.peaks.components
	kept := fading
	if r.lock.near() { // a ring's swing dies away faster than a peak would fade
		kept = 0
	}
	r.peaks.play = max(playFading*r.peaks.play, r.largestPlay(end))
	speed := max(kept*r.scales.Speed, r.leastSpeed())
	for i := range nodes {
		at := len(nodes) + i
		peak[at] = max(kept*peak[at], math.Abs(end[at]))
		speed = max(speed, math.Abs(end[at])/nodes[i].Scale)
	}
	if r.scales.Speed = speed; !r.singular.Careful && !r.lock.near() { // near a dead point or a lock speeds are unbounded, and say nothing of the rest of the run
		r.peaks.topSpeed = max(r.peaks.topSpeed, speed)
	}
	for i := m.VariablesAt; i < m.WorkAt; i++ {
		peak[i] = max(peak[i], math.Abs(end[i]))
	}
}

// keepEnergyScale sizes the error allowed in work and heat, and the rounding in accelerations, from the solved state.
func (r *Run) keepEnergyScale() {
	if m, s := r.model, r.State; m.HasLoads() {
		r.peaks.load = s.Dynamics.Forces.Scale()
		energy := &r.peaks.components[m.WorkAt]
		*energy = max(fading**energy, s.Motion.KineticEnergy()+idleTravel*r.peaks.load)
	}
}
