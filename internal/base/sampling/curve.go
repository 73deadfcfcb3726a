package sampling

import "math"

// A piece is sampled at the Chebyshev points t = mid - half·cos(πj/n), j = 0…n. Doubling n reuses every sample, the
// polynomial through them converges geometrically on a smooth function, and its last coefficients measure its error.
// Being unevenly spaced, the points do not mistake a fast rotation for a slow one.
const (
	coarsest = 4
	finest   = 32
)

// cosines holds cos(πk/finest) over a whole period.
var cosines = func() (table [2 * finest]float64) {
	for k := range table {
		table[k] = math.Sin(math.Pi * float64(finest-2*k) / (2 * finest))
	}
	return table
}()

// cosine returns cos(πk/n).
func cosine(k, n int) float64 { return cosines[k*(finest/n)%(2*finest)] }

// weights holds the Clenshaw-Curtis rule of each degree, for an interval of length 1.
var weights = func() (rules [finest + 1][]float64) {
	for n := coarsest; n <= finest; n *= 2 {
		for j := range n + 1 {
			sum := 0.0
			for k := 0; k <= n; k += 2 {
				sum += halvedAtEnds(k, n) * cosine(j*k, n) / float64(1-k*k)
			}
			rules[n] = append(rules[n], 2*halvedAtEnds(j, n)*sum/float64(n))
		}
	}
	return rules
}()

func halvedAtEnds(j, n int) float64 {
	if j == 0 || j == n {
		return 0.5
	}
	return 1
}

// curve is a function's samples over a piece of time.
type curve struct {
	from, to  float64
	degree    int
	samples   [finest + 1]float64 // at the points of the finest degree, of which every (finest/degree)th is filled
	low, high float64
	// err estimates how far the function strays from the polynomial, and noise how much of that is round-off.
	err, noise float64
}

func nodeTime(from, to float64, j, n int) float64 {
	if j == n {
		return to
	}
	return from + (to-from)*(1-cosine(j, n))/2
}

func (c *curve) time(j int) float64 { return nodeTime(c.from, c.to, j, c.degree) }

func (c *curve) value(j int) float64 { return c.samples[j*(finest/c.degree)] }

// assess finds the range and the error of the samples.
func (c *curve) assess() {
	n := c.degree
	c.low, c.high = math.Inf(1), math.Inf(-1)
	var weighted [finest + 1]float64
	for j := range n + 1 {
		c.low, c.high = min(c.low, c.value(j)), max(c.high, c.value(j))
		weighted[j] = (c.value(j) - c.value(0)) * halvedAtEnds(j, n) * 2 / float64(n)
	}
	// The last quarter of the coefficients: symmetry can empty every other one, and at a kink they fall slowly.
	c.err = 0
	for k := n - n/4; k <= n; k++ {
		coefficient, stride := 0.0, k*(finest/n)
		for j, value := range weighted[:n+1] {
			coefficient += value * cosines[j*stride&(2*finest-1)]
		}
		c.err += math.Abs(coefficient)
	}
}

func (c *curve) finite() bool { return !math.IsNaN(c.high-c.low) && !math.IsInf(c.high-c.low, 0) }

func (c *curve) magnitude() float64 { return max(c.high, -c.low) }

// within reports whether the polynomial is right to a tolerance, or as right as round-off allows.
func (c *curve) within(tolerance float64) bool {
	return c.err <= tolerance+c.noise+(c.high-c.low)*8*spacing(c.to)/(c.to-c.from)
}

// slack is how far the function may lie outside the range of its samples.
func (c *curve) slack() float64 {
	spread := c.high - c.low
	switch {
	case c.err > spread/50+c.noise && c.degree < finest/2:
		return math.Inf(1) // So few samples of a fast wave can all fall near one phase.
	case c.err > spread/1000:
		return 4 * spread
	}
	return spread / 4
}

func (c *curve) integral() float64 {
	sum := 0.0
	for j, weight := range weights[c.degree] {
		sum += weight * c.value(j)
	}
	return sum * (c.to - c.from)
}

// at evaluates the polynomial, by the barycentric formula.
func (c *curve) at(t float64) float64 {
	above, below, sign := 0.0, 0.0, 1.0
	for j := range c.degree + 1 {
		distance := t - c.time(j)
		if distance == 0 {
			return c.value(j)
		}
		weight := sign * halvedAtEnds(j, c.degree) / distance
		above, below, sign = above+weight*c.value(j), below+weight, -sign
	}
	return above / below
}

// climbsToAnEnd reports whether sign times the function surely rises all the way to one end, where it then has its
// greatest value, however roughly the rest is known.
func (c *curve) climbsToAnEnd(sign float64) bool {
	end, step := c.degree, -1
	if sign*c.value(0) > sign*c.value(end) {
		end, step = 0, 1
	}
	// The error of the slope at an end, over the gap to the next sample, is some five times that of the values.
	const share, margin = 1e-3, 30
	for j := end; j != c.degree-end; j += step {
		if sign*(c.value(j)-c.value(j+step)) <= margin*c.err {
			return false
		}
	}
	inside := c.time(end) + share*(c.time(end+step)-c.time(end))
	return sign*(c.value(end)-c.at(inside))/share > margin*c.err+2*share*(c.high-c.low)
}

// summit returns the highest point of sign times the polynomial around sample j, if that sample tops its neighbours.
func (c *curve) summit(j int, sign float64) (t, height float64, found bool) {
	before, after := max(j-1, 0), min(j+1, c.degree)
	t, height = c.time(j), sign*c.value(j)
	if sign*c.value(before) > height || sign*c.value(after) > height {
		return 0, 0, false
	}
	left, right := c.time(before), c.time(after)
	if inside := t + 1e-5*(left+right-2*t); (j == before || j == after) && sign*c.at(inside) <= height {
		return t, height, true
	}
	// Golden-section search, which keeps the best point between left and right.
	for range 30 {
		far := left
		if right-t > t-left {
			far = right
		}
		trial := t + (2-math.Phi)*(far-t)
		if value := sign * c.at(trial); value > height {
			t, trial, height = trial, t, value
		}
		if trial < t {
			left = trial
		} else {
			right = trial
		}
	}
	return t, height, true
}

// spacing returns about the gap between floating-point numbers near t.
func spacing(t float64) float64 { return math.Abs(t) * 0x1p-52 }
