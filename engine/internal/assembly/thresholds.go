package assembly

import "math"

// Closed is the miss, in radians or sizes, at which a row counts as satisfied. It lets through an
// overconstrained linkage whose dimensions were typed to eight digits.
const Closed = 1e-7

// The Levenberg-Marquardt steps. Costs are sums of squared misses, and dampings are in the same units.
const (
	// hardDamping only keeps redundant rows from dividing by rounding.
	hardDamping = 1e-13
	// leastDamping keeps a hint that cannot be met from acting as a hard row, and restarts a damping of 0.
	leastDamping = 1e-9
	// mostFirstDamping lets a pose that is far from closed still take long steps.
	mostFirstDamping = 0.1
	// After a step that gains, the damping falls by dampingFall, and to at most dampingOverCost times the cost, which
	// makes the end quadratic. After one that fails it rises by dampingRise, until hopelessDamping leaves no step.
	dampingFall     = 4
	dampingOverCost = 10
	dampingRise     = 8
	hopelessDamping = 1e6
	// exactCost is the least that rounding allows, and below roundedCost a step can fail by rounding alone.
	exactCost   = 1e-29
	roundedCost = 1e-22
	// A step that leaves this share of the cost has found a minimum that is not 0. Hints only pick a branch, so
	// they need less patience.
	stalledShare     = 0.9995
	stalledHintShare = 0.97
	// closingRounds bounds the steps to close a pose, and hintRounds those that first draw it towards its hints.
	closingRounds = 80
	hintRounds    = 30
	// closingStride, in radians, is the most that a closing step turns anything, as the rows are linear no further.
	closingStride = 1
	// touchingGap is the gap, in sizes, at which a stop takes part in closing, and slidingGap in polishing, where
	// closing has left it within rounding of 0.
	touchingGap = 1e-14
	slidingGap  = 1e-9
)

// Polishing moves along the rows. Its steps must be closed again, so its damping moves more warily.
const (
	firstPolishDamping    = 0.01
	leastPolishDamping    = 1e-7
	polishDampingFall     = 5
	polishDampingRise     = 6
	restartPolishDamping  = 1e-3
	hopelessPolishDamping = 1e5
	// polishedCost is the least that rounding allows.
	polishedCost = 1e-26
	// A step below finalStep is the last, and one below roundedStep that fails has failed by rounding.
	finalStep   = 1e-9
	roundedStep = 1e-7
	// polishStride, in radians, bounds a step of assembly, and dragStride one of a hand, which must keep its branch.
	polishStride = 0.5
	dragStride   = 0.05
	// The rounds for a pose that is only being ranked, for the one that wins, and for one pull of a hand.
	rankingRounds = 12
	finalRounds   = 200
	dragRounds    = 60
	// restWeight lets the distance from rest decide only what the hints leave open.
	restWeight = 1e-4
	// metHints is the cost at which hints are met to rounding.
	metHints = 1e-20
)

// The search among poses.
const (
	// triesPerLoop finds a loop's other branch 15 times in 16, and triesOfAll those that need several loops to change.
	triesPerLoop, triesOfAll = 4, 8
	// A model that has not closed yet gets leastClosingTries whatever they cost, and mostClosingTries if cheap.
	leastClosingTries, mostClosingTries = 4, 60
	// mostEffort bounds the search in a large model, to about a quarter of a second.
	mostEffort = 2e6
	// Scores that differ by less than sameScore, or open poses by less than sameOpening of their miss, are one pose.
	sameScore   = 1e-7
	sameOpening = 1e-6
	// atRest is the cost of a pose that is joint position 0 to rounding, which none can beat.
	atRest = 1e-12
	// closeHints is the miss, in sizes, within which hints leave no doubt of their branch.
	closeHints = 0.05
	// halfTurn is π, with room for an angle that was typed as 180 degrees.
	halfTurn = math.Pi + 1e-9
	// leastAim is the moment, in squared sizes, below which hints say nothing of a joint's angle.
	leastAim = 1e-9
	// pinRounds is how many bodies at one pin a hint passes through.
	pinRounds = 3
)

// The starting velocities.
const (
	// rateRounds solves once, and then removes rounding.
	rateRounds = 3
	// metRate is the share of the speed that a row's rate may keep without contradicting the starts.
	metRate = 1e-6
	// closingRate is the share of the speed from which a touching row is closing, and not only by rounding.
	closingRate = 1e-9
)

// minorGap is the share of a gap's length, or of its angle, below which the other is left out of a message.
const minorGap = 1e-3

// A state is moved to a given pose in strides of travelStride, in radians or sizes, over which a heading cannot wrap
// and the midpoint rule carries a gap well. A pose that is very far off gets mostTravelStrides longer ones.
const (
	travelStride      = 0.01
	mostTravelStrides = 10_000
)

// mostSuspects bounds the drives among which a contradiction is looked for, as each takes a search of its own.
const mostSuspects = 32

// leastFreedom is the share of a joint's move that may be left, once the rows have taken it back, if it is to count as fixed.
const leastFreedom = 1e-8

// mostMisfit is the play, in radians or sizes, that assembly may use in any one coordinate. It is far past what steel
// could take, and well short of what a wrong length leaves.
const mostMisfit = 0.05
