package sampling

import "math"

// Accuracy says how well a probe must know its function: to Relative times its size, plus Absolute.
type Accuracy struct{ Relative, Absolute float64 }

func (a Accuracy) of(size float64) float64 { return a.Relative*size + a.Absolute }

// Peak finds the greatest value of a function, or its least.
type Peak struct {
	Status
	Accuracy Accuracy
	Least    bool
	// Time is when the peak first comes.
	Time float64

	seen bool
	// best is the highest value so far, and timed the value at Time, both negated if Least.
	best, timed float64
}

// Value returns the peak, or NaN if there is none.
func (p *Peak) Value() float64 {
	if !p.seen || p.Undefined {
		return math.NaN()
	}
	return p.sign() * p.best
}

// Prominence returns how many times the function's usual size the peak is. It is huge beside a pole.
func (p *Peak) Prominence() float64 { return p.prominence(p.best) }

func (p *Peak) sign() float64 {
	if p.Least {
		return -1
	}
	return 1
}

func (p *Peak) outOfReach(c *curve) bool {
	return p.seen && max(p.sign()*c.high, p.sign()*c.low)+c.slack() < p.best
}

func (p *Peak) settled(c *curve) bool {
	return p.outOfReach(c) || c.climbsToAnEnd(p.sign()) || c.within(p.Accuracy.of(max(c.magnitude(), math.Abs(p.best))))
}

func (p *Peak) take(c *curve, _ func(float64) float64) {
	if p.outOfReach(c) {
		return
	}
	tolerance := p.Accuracy.of(c.magnitude())
	curved := c.high-c.low > tolerance && !math.IsInf(c.err, 1)
	for j := range c.degree + 1 {
		t, height := c.time(j), p.sign()*c.value(j)
		if curved {
			var found bool
			if t, height, found = c.summit(j, p.sign()); !found {
				continue
			}
		}
		// A peak that repeats each turn keeps its first time, whichever repeat round-off favours.
		if !p.seen || height > p.timed+4*tolerance || height > p.timed && p.Time == c.from && curved {
			p.Time, p.timed = t, height
		}
		if !p.seen || height > p.best {
			p.seen, p.best = true, height
		}
	}
}

// Integral integrates a function over time.
type Integral struct {
	Status
	Accuracy Accuracy

	sum, greatest float64
}

// Value returns the integral, or NaN if there is none.
func (n *Integral) Value() float64 {
	if n.Undefined {
		return math.NaN()
	}
	return n.sum
}

// Mean returns the mean over the time sampled.
func (n *Integral) Mean() float64 { return n.Value() / n.length }

// Prominence returns how many times its usual size the function became. It is huge beside a pole.
func (n *Integral) Prominence() float64 { return n.prominence(n.greatest) }

func (n *Integral) settled(c *curve) bool {
	width := c.to - c.from
	size := max(c.magnitude(), n.bulk/(n.length+width))
	// A sliver around a kink or a jump adds little, however badly it is known.
	return c.within(n.Accuracy.of(size) * max(1, 1e-4*n.length/width))
}

func (n *Integral) take(c *curve, _ func(float64) float64) {
	n.sum += c.integral()
	n.greatest = max(n.greatest, c.magnitude())
}

// Crossings finds where a function changes between being negative and not.
type Crossings struct {
	Status
	Accuracy Accuracy
	// Found holds the crossings in order. The caller may empty it between intervals.
	Found []Bracket
	// UntilHolds stops the search at the first time that the function is not negative, which may be the very start.
	UntilHolds bool

	time, value float64 // the latest point looked at
}

func (x *Crossings) clear(c *curve) bool { return c.low-c.slack() >= 0 || c.high+c.slack() < 0 }

func (x *Crossings) settled(c *curve) bool {
	return x.clear(c) || x.UntilHolds && c.value(0) >= 0 || c.within(x.Accuracy.of(c.magnitude()))
}

func (x *Crossings) take(c *curve, exact func(float64) float64) {
	x.time, x.value = c.from, c.value(0)
	if x.UntilHolds && x.value >= 0 {
		x.Found, x.Done = append(x.Found, Bracket{c.from, c.from}), true
	}
	// Round-off changes sign all the time, to no effect.
	if x.clear(c) || !x.UntilHolds && c.magnitude() <= 4*c.noise+x.Accuracy.Absolute {
		return
	}
	for j := 0; j <= c.degree && !x.Done; j++ {
		t, value := c.time(j), c.value(j)
		// The function may touch zero and turn back between two samples.
		towards := math.Copysign(1, -value)
		if top, height, found := c.summit(j, towards); found && height > -2*c.err && top != t && !math.IsInf(c.err, 1) {
			if top > t {
				x.pass(t, value, exact)
			}
			x.pass(top, exact(top), exact)
		}
		x.pass(t, value, exact)
	}
}

// pass moves on to a later point, and locates a change of sign on the way.
func (x *Crossings) pass(t, value float64, exact func(float64) float64) {
	if x.Done || t <= x.time {
		return
	}
	if (value >= 0) != (x.value >= 0) {
		x.Found = append(x.Found, Root(exact, Bracket{x.time, t}, x.value, value, 4*spacing(t)))
		x.Done = x.UntilHolds
	}
	x.time, x.value = t, value
}

// First returns the time just after the first crossing, or NaN if there is none.
func (x *Crossings) First() float64 {
	if len(x.Found) == 0 {
		return math.NaN()
	}
	return x.Found[0].High
}
