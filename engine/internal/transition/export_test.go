package transition

// The last resorts are reached only through rounding in large piles, so tests begin at them.

// EndLockingSlips tries that on an assembled state.
func (r *Resolver) EndLockingSlips() bool {
	defer r.bookLosses()
	r.findTouching()
	r.findUndecided(true)
	return r.endLockingSlips()
}

// EndHardestSlip tries that on a started state.
func (r *Resolver) EndHardestSlip() bool {
	defer r.bookLosses()
	return r.endHardestSlip()
}

// StrikePlastically tries that on an assembled state.
func (r *Resolver) StrikePlastically() bool {
	defer r.bookLosses()
	r.findTouching()
	r.listStruck()
	return r.strikePlastically()
}
