package system

// SelectorRounds bounds how deep conditions may depend on each other, and ends those that chase each other.
const SelectorRounds = 20

const (
	// The gap that counts as none follows the tolerance between these, in model sizes. Below the least, rounding
	// would reopen a contact; above the most, real clearances would close.
	leastCloseness = 1e-11
	mostCloseness  = 1e-8

	// forceRounding is the fraction of the largest load below which a multiplier counts as none.
	forceRounding = 1e-10
	// Friction may pass a limit that is given outright by limitRounding of it, if that is up to mostTightening times less.
	limitRounding, mostTightening = 1e-7, 10
	// LeastSlack stands in for a slack of 0, so that dividing by one is safe.
	LeastSlack = 1e-200

	// A selector's value is within rounding of its threshold by selectorFloor, or by selectorRounding of its size.
	selectorFloor    = 1e-12
	selectorRounding = 1e-14

	// RestSlacks is how many rate slacks a row may move at and still be at rest. An event is located at one.
	RestSlacks = 3

	// StepErrors is how many times the tolerance a quantity may be off after a step, since the error estimate is
	// only an estimate and projection spreads it.
	StepErrors = 100
)
