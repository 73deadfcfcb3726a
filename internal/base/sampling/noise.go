package sampling

import "math"

// measureNoise finds each signal's round-off, which no halving would resolve, from two slivers of time too short
// for anything else to bend in. One sliver may hold a real jump, so an error counts if it jitters or is in both.
func (s *Sampler[S]) measureNoise(open []track, from, to float64) {
	width := max(min((to-from)/64, 1e-6*(s.to-s.from)), 16*spacing(to))
	// The places are off any round time, where a jump is likely.
	for k, place := range [2]float64{2 - math.Phi, math.Sqrt2 / 2} {
		start := from + place*(to-from)
		for degree := coarsest; degree <= finest/2; degree *= 2 {
			s.fill(open, start, start+width, degree)
		}
		for i, t := range open {
			c, noise := &s.curves[t.signal], 0.0
			if c.finite() {
				noise = 8 * c.err
			}
			if open[i].suspected = noise; c.jitters() {
				open[i].noise = max(t.noise, noise)
			} else if k == 1 {
				open[i].noise = max(t.noise, min(noise, t.suspected))
			}
		}
	}
}

// jitters reports whether the samples leave their course in several places, as they do with round-off, and not
// around one kink, jump or pole.
func (c *curve) jitters() bool {
	var bends [finest]float64
	sharpest := 1
	for j := 1; j < c.degree; j++ {
		share := (c.time(j) - c.time(j-1)) / (c.time(j+1) - c.time(j-1))
		if bends[j] = math.Abs(c.value(j) - c.value(j-1) - share*(c.value(j+1)-c.value(j-1))); bends[j] > bends[sharpest] {
			sharpest = j
		}
	}
	for j, bend := range bends {
		if (j < sharpest-2 || j > sharpest+2) && bend > bends[sharpest]/4 {
			return true
		}
	}
	return false
}
