package dynamics

// Slip writes the velocities, by node, of least energy that give the k-th independent row a unit rate while the others
// hold.
func (d *Solver) Slip(k int, velocities []float64) {
	d.Forces.Solve()
	m := &d.massless // whose scratch is free between solutions
	m.resize()
	clear(m.effort)
	clear(m.held)
	m.held[k] = 1
	d.delassus.Solve(m.held)
	d.delassus.Spread(m.held, d.mass.Compliance, m.effort)
	d.mass.Expand(m.effort, &m.response)
	copy(velocities, m.response.Coordinates)
}
