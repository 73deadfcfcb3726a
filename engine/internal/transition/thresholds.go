package transition

import "github.com/pinion-mbd/pinion/engine/internal/constraint"

const (
	// touchSlacks is how many gap slacks an open row may have and still touch.
	touchSlacks = 2
	// leastProjected is the least gap, in the row's scale, that a closed row is allowed after a step.
	leastProjected = 1e-7
	// tinyBounce is the height, in gap slacks, below which a bounce could not be told from staying in touch.
	tinyBounce = 10
	// leastCreep is the rate, in slacks, that projection may take from a row. Locating an event leaves less.
	leastCreep = 0.01

	// A miss of jumpErrors times the tolerance, and of leastJump at least, is no error of a step but a jump.
	jumpErrors = 10
	leastJump  = 1e-6
	// Choosing the rows afresh may move the state by rechooseConflicts times a conflict, and mostRechooseMove at most.
	// More would be a change of branch.
	rechooseConflicts = 100
	mostRechooseMove  = 0.1
	// weakChoice is the independence below which the rows are chosen afresh, once it has also halved.
	weakChoice = constraint.WellIndependent / 4

	// stairReach is how near its edge a stair's value must still be, after projection, for its fallen guard to count.
	stairReach = 1e-6
)

// A response may be off by responseSlacks times what a multiplier's slack would cause, by biasRounding of the row's
// bias, and an acceleration also by speedRounding of the speed's square.
const (
	responseSlacks = 2
	biasRounding   = 1e-9
	speedRounding  = 1e-12
)

const (
	// A rebound that would gain energy is reduced by reboundCut again and again, and dropped below leastRebound.
	reboundCut   = 0.8
	leastRebound = 0.01
	// gainRounding is the share of an impact's loss that its rebound may overshoot by rounding.
	gainRounding = 1e-9
)
