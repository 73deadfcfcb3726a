package engine

import "math"

// leastSpeed is a speed too small to matter in this run. Without it, a motion that dies away would be
// followed ever more closely, down to its rounding.
func (sim *Simulation) leastSpeed() float64 { return max(1e-3/sim.options.Duration, 1e-3*sim.topSpeed) }

// speedShare is the part of the fastest joint's speed that counts towards every joint's allowed error.
const speedShare = 0.01

// scaleErrors sets the error allowed in each component of a step that ends at end, and returns its speed.
func (sim *Simulation) scaleErrors(end []float64) (speed float64) {
	const rounding = 4e-16
	m, n, tolerance := sim.model, len(sim.model.nodes), sim.attainable()
	start, scale := sim.step.Start, sim.step.Scale
	speed = sim.speed
	for i := range m.nodes {
		if v := math.Abs(end[n+i]); v > speed*m.nodes[i].scale {
			speed = v / m.nodes[i].scale
		}
	}
	for i := range m.nodes {
		unit := m.nodes[i].scale
		scale[i] = tolerance*unit + rounding*math.Abs(end[i])
		scale[n+i] = tolerance * (max(sim.peaks[n+i], math.Abs(end[n+i])) + speedShare*speed*unit)
		scale[n+i] += 10 * rounding * sim.load / unit * sim.state.compliance[i] * sim.step.Size
	}
	for i := m.headingsAt; i < m.variablesAt; i++ {
		unit := m.size // of a gap
		if i < m.headingsAt+len(m.tumblers) {
			unit = 1
		}
		scale[i] = tolerance*unit + rounding*math.Abs(end[i])
	}
	for i := m.variablesAt; i < m.workAt; i++ {
		scale[i] = tolerance * max(sim.peaks[i], math.Abs(start[i]), math.Abs(end[i]), 1e-9)
	}
	energy := max(sim.peaks[m.workAt], largest(end[m.workAt:]), 1e-100)
	for i := m.workAt; i < m.stateLength; i++ {
		scale[i] = tolerance * energy
	}
	return speed
}

// keepPeaks lets the scales of error follow the motion, slowly enough to bridge a zero crossing.
func (sim *Simulation) keepPeaks() {
	const fading = 0.9
	m, end := sim.model, sim.step.End
	sim.speed = max(fading*sim.speed, sim.leastSpeed())
	for i := range m.nodes {
		at := len(m.nodes) + i
		sim.peaks[at] = max(fading*sim.peaks[at], math.Abs(end[at]))
		sim.speed = max(sim.speed, math.Abs(end[at])/m.nodes[i].scale)
	}
	if !sim.careful { // near a dead point speeds are unbounded, and say nothing of the rest of the run
		sim.topSpeed = max(sim.topSpeed, sim.speed)
	}
	for i := m.variablesAt; i < m.workAt; i++ {
		sim.peaks[i] = max(sim.peaks[i], math.Abs(end[i]))
	}
}

// keepEnergyScale sizes the error allowed in work and heat, and the rounding in accelerations, from the solved state.
func (sim *Simulation) keepEnergyScale() {
	if m, s := sim.model, sim.state; m.hasInputs() {
		sim.load = s.loadScale()
		sim.peaks[m.workAt] = max(0.9*sim.peaks[m.workAt], s.kineticEnergy()+1e-3*sim.load)
	}
}
