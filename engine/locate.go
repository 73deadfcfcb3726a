package engine

import (
	"math"
	"sync"
)

// scan searches a step's dense output for the first guard that falls through.
//
// It samples panels at Chebyshev points. A panel is halved until every guard near its floor is smooth on it,
// so that the polynomial through the samples shows any dip between them.
type scan struct {
	samples       [panelPoints][]float64
	before, after []float64 // the guards at the two ends of the bracket
	levels        []float64 // by guard: the value being located, or -Inf
}

const (
	panelPoints = 9
	finePoints  = 41
	// mostPanels bounds the search in one step. The step is cut short where the search has got to.
	mostPanels = 200
)

type panelTables struct {
	fractions [panelPoints]float64
	// tails gives the two highest Chebyshev coefficients, and fine the polynomial on an even grid.
	tails [2][panelPoints]float64
	fine  [finePoints][panelPoints]float64
}

var panel = sync.OnceValue(func() *panelTables {
	const degree = panelPoints - 1
	t := new(panelTables)
	for k := range t.fractions {
		angle := math.Pi * float64(k) / degree
		t.fractions[k] = (1 - math.Cos(angle)) / 2
		weight := 2.0 / degree
		if k == 0 || k == degree {
			weight /= 2
		}
		t.tails[0][k], t.tails[1][k] = weight*math.Cos((degree-1)*angle), weight*math.Cos(degree*angle)/2
	}
	for i := range t.fine {
		t.fine[i] = t.weightsAt(float64(i) / (finePoints - 1))
	}
	return t
})

// weightsAt returns the samples' weights in their polynomial's value at a fraction, by the barycentric formula.
func (t *panelTables) weightsAt(fraction float64) (weights [panelPoints]float64) {
	sum := 0.0
	for k, at := range t.fractions {
		weights[k] = t.tails[1][k] / (fraction - at + 1e-200) // the addend serves a fraction that is a sample's own
		sum += weights[k]
	}
	for k := range weights {
		weights[k] /= sum
	}
	return weights
}

// findEvent cuts the accepted step short at its first event. The state stands solved at the step's end.
func (sim *Simulation) findEvent() {
	if len(sim.latest) == 0 {
		return
	}
	sim.setSlack(sim.latest)
	end, found := sim.time, false
	if sim.guardsNear() {
		end, found = sim.scanStep()
	}
	if !found && end == sim.time {
		copy(sim.startGuards, sim.latest)
		sim.startLookahead = sim.latestLookahead
		return
	}
	if end < sim.time {
		sim.cutAt(end)
		sim.size = min(sim.size, max(8*(end-sim.from), sim.size/4))
	}
	sim.restart, sim.pending = true, sim.pending || found
}

// cutAt ends the present span early. The dense output still covers the whole step.
func (sim *Simulation) cutAt(end float64) {
	sim.interpolate(end)
	copy(sim.step.End, sim.state.y)
	sim.time, sim.showing = end, end
}

func (sim *Simulation) sampleGuards(time float64, guards []float64) {
	if time >= sim.time {
		copy(guards, sim.latest)
		return
	}
	sim.interpolate(time)
	sim.state.readGuards(guards)
}

// scanStep returns how far the step holds, and whether an event ends it there.
func (sim *Simulation) scanStep() (end float64, found bool) {
	fractions := &panel().fractions
	widest := min(sim.step.Size, 1.1*lookaheadsPerStep*sim.leastLookahead)
	start, width := sim.from, widest
	copy(sim.samples[0], sim.startGuards)
	for panels := 0; start < sim.time && (panels < mostPanels || start == sim.from); panels++ {
		stop := start + width
		if stop > sim.time-1e-9*width {
			stop, width = sim.time, sim.time-start
		}
		fallen := 0 // the first sample at which a guard is through, if any
		for k := 1; k < panelPoints; k++ {
			sim.sampleGuards(stop-(1-fractions[k])*width, sim.samples[k])
			if fallen == 0 && sim.anyFallen(sim.samples[k]) {
				fallen = k
			}
		}
		if width > widest/(1<<14) && !sim.panelSmooth(fallen) {
			if width /= 2; fallen > 0 && fallen < panelPoints-2 {
				width *= 2 * fractions[fallen]
			}
			continue
		}
		if low, high, ok := sim.bracket(start, stop, fallen); ok {
			return sim.locateFirst(low, high), true
		}
		copy(sim.samples[0], sim.samples[panelPoints-1])
		start, width = stop, min(2*width, widest)
	}
	return start, false
}

func (sim *Simulation) anyFallen(guards []float64) bool {
	for i, guard := range guards {
		if guard < sim.floor(i) {
			return true
		}
	}
	return false
}

// column returns one guard's samples, their least and their range.
func (sim *Simulation) column(guard int) (values [panelPoints]float64, least, spread float64) {
	least, most := math.Inf(1), math.Inf(-1)
	for k := range values {
		values[k] = sim.samples[k][guard]
		least, most = min(least, values[k]), max(most, values[k])
	}
	return values, least, most - least
}

func roughness(values *[panelPoints]float64) float64 {
	tails := &panel().tails
	return math.Abs(dotProduct(tails[0][:], values[:])) + math.Abs(dotProduct(tails[1][:], values[:]))
}

func (sim *Simulation) panelSmooth(fallen int) bool {
	for i := range sim.latest {
		values, least, spread := sim.column(i)
		margin := least - sim.floor(i)
		if !(margin < safeRanges*spread) {
			continue
		}
		if rough := roughness(&values); rough <= 0.01*spread || rough <= sim.slack[i] || rough < margin/100 {
			continue
		}
		// A guard that jumps is never smooth. It will do if it has only gone one way up to the event.
		if fallen < panelPoints/2+1 || !monotonic(values[:fallen], sim.slack[i]) {
			return false
		}
	}
	return true
}

func monotonic(values []float64, slack float64) bool {
	rises, falls := false, false
	for k := 1; k < len(values); k++ {
		rises, falls = rises || values[k] > values[k-1]+slack, falls || values[k] < values[k-1]-slack
	}
	return !rises || !falls
}

// bracket finds the earliest pair of times in the panel between which a guard falls through, and leaves
// the guards at those times in before and after.
func (sim *Simulation) bracket(start, stop float64, fallen int) (low, high float64, found bool) {
	fractions, width := &panel().fractions, stop-start
	through := math.Inf(1)
	if fallen > 0 {
		through = fractions[fallen]
		copy(sim.after, sim.samples[fallen])
	}
	for i := range sim.latest {
		if dip, ok := sim.findDip(i, start, width); ok && dip < through {
			through = dip
			copy(sim.after, sim.before)
		}
	}
	if through > 1 {
		return 0, 0, false
	}
	k := 0
	for fractions[k+1] < through {
		k++
	}
	copy(sim.before, sim.samples[k])
	return start + fractions[k]*width, stop - (1-through)*width, true
}

// findDip looks for a fall of one guard between its samples, and leaves the guards there in before.
func (sim *Simulation) findDip(guard int, start, width float64) (fraction float64, found bool) {
	values, least, spread := sim.column(guard)
	floor := sim.floor(guard)
	if !(least-floor < spread/2) {
		return 0, false
	}
	var curve [finePoints]float64
	for i := range curve {
		curve[i] = dotProduct(panel().fine[i][:], values[:])
	}
	for i := range curve {
		j := min(max(i, 1), finePoints-2)
		bend := curve[j-1] - 2*curve[j] + curve[j+1]
		offset := (curve[j-1] - curve[j+1]) / (2 * bend)
		at := float64(j) + offset
		if !(bend > 0 && math.Abs(at-float64(i)) <= 0.6 && at > 0 && at < finePoints-1) {
			continue
		}
		if curve[j]-bend*offset*offset/2-floor < roughness(&values)+bend/50 {
			fraction = at / (finePoints - 1)
			if sim.sampleGuards(start+fraction*width, sim.before); sim.before[guard] < floor {
				return fraction, true
			}
		}
	}
	return 0, false
}

// locateFirst locates an event in the bracket. It does so again if a guard that the samples missed has fallen
// by then, or if one that started at 0 turns out to have risen clear first, as in a short bounce.
func (sim *Simulation) locateFirst(low, high float64) float64 {
	for range 8 {
		located := sim.locate(low, high)
		missed, fromFloor := false, false
		for i, guard := range sim.after {
			missed = missed || math.IsInf(sim.levels[i], -1) && guard < sim.floor(i)-sim.slack[i]
			fromFloor = fromFloor || sim.triggered[i] && sim.levels[i] < 0 && i < sim.model.selectorGuard(0)
		}
		switch middle := (low + located) / 2; {
		case missed:
			sim.sampleGuards(low, sim.before)
		case fromFloor && sim.roseClear(middle):
			low = middle
		default:
			return located
		}
		high = located
	}
	return high
}

// roseClear reports whether every triggered guard is clear of 0 at a time, and leaves the guards there in before.
func (sim *Simulation) roseClear(time float64) bool {
	sim.sampleGuards(time, sim.before)
	for i, triggered := range sim.triggered {
		if triggered && sim.before[i] <= sim.slack[i]/2 {
			return false
		}
	}
	return true
}

// locate narrows the bracket to the first instant past the event, and marks the guards that make it.
// A guard that comes from above 0 is located at 0, and only one that starts within its slack at its floor.
func (sim *Simulation) locate(low, high float64) float64 {
	for i := range sim.levels {
		switch {
		case !(sim.after[i] < sim.floor(i)):
			sim.levels[i] = math.Inf(-1)
		case sim.before[i] > sim.slack[i]/2:
			sim.levels[i] = 0
		default:
			sim.levels[i] = sim.floor(i)
		}
	}
	// The Illinois method, aimed a little past the level, with a bisection whenever it is slow.
	const aim = 5e-4
	above, below := sim.clearance(sim.before)+aim, sim.clearance(sim.after)+aim
	lastSide, earlier := 0, [3]float64{math.Inf(1), math.Inf(1), math.Inf(1)}
	for round := 0; sim.clearance(sim.after) < -2*aim && high-low > 4e-16*high && round < 200; round++ {
		time := low + (high-low)*above/(above-below)
		if !(time > low && time < high) || high-low > earlier[round%3]/2 {
			time = (low + high) / 2
		}
		earlier[round%3] = high - low
		sim.sampleLocated(time)
		if clearance := sim.clearance(sim.before); clearance < 0 {
			copy(sim.after, sim.before)
			if high, below = time, clearance+aim; lastSide < 0 {
				above /= 2
			}
			lastSide = -1
		} else {
			if low, above = time, clearance+aim; lastSide > 0 {
				below /= 2
			}
			lastSide = 1
		}
	}
	sim.sampleGuards(high, sim.after)
	for i, level := range sim.levels {
		sim.triggered[i] = sim.after[i] <= level+sim.slack[i]/2
	}
	return high
}

// sampleLocated writes to before only the guards that are being located.
func (sim *Simulation) sampleLocated(time float64) {
	sim.interpolate(time)
	for at := 0; at < len(sim.levels); {
		if math.IsInf(sim.levels[at], -1) {
			at++
		} else {
			at = sim.state.readGuard(sim.before, at)
		}
	}
}

// clearance returns how far, in slacks, the lowest of the guards being located is above its level.
func (sim *Simulation) clearance(guards []float64) float64 {
	least := math.Inf(1)
	for i, level := range sim.levels {
		if clearance := (guards[i] - level) / sim.slack[i]; clearance < least {
			least = clearance
		}
	}
	return least
}
