package sampling

// PanelPoints is how many samples a Panel has.
const PanelPoints = 2*coarsest + 1

// Panel is the polynomial through a function's samples on one interval, for a caller that chooses its intervals
// itself, as the engine's search for events does.
type Panel struct{ curve }

// PanelTime returns the time of a panel's j-th sample.
func PanelTime(from, to float64, j int) float64 { return nodeTime(from, to, j, PanelPoints-1) }

// Fit takes the samples at the PanelTimes of an interval.
func (p *Panel) Fit(from, to float64, samples *[PanelPoints]float64) {
	p.from, p.to, p.degree = from, to, PanelPoints-1
	for j, sample := range samples {
		p.samples[j*(finest/p.degree)] = sample
	}
	p.assess()
}

// Range returns that of the samples.
func (p *Panel) Range() (low, high float64) { return p.low, p.high }

// Roughness estimates how far the function strays from the polynomial.
func (p *Panel) Roughness() float64 { return p.err }

// At evaluates the polynomial.
func (p *Panel) At(t float64) float64 { return p.at(t) }

// Trough returns the lowest point of the polynomial around the j-th sample, if that sample lies below its neighbours.
func (p *Panel) Trough(j int) (t, value float64, found bool) {
	t, height, found := p.summit(j, -1)
	return t, -height, found
}
