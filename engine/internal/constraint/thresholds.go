package constraint

// A row's independence is the square of its distance from the other rows, relative to its own size.
const (
	// Dependent is the independence at or below which a row follows from the others: a distance of 1e-5, which
	// lets through dimensions typed to six digits.
	Dependent = 1e-10
	// ClearlyIndependent is enough for a factor that cannot pivot to take a row on trust.
	ClearlyIndependent = 1e-4
	// WellIndependent is asked instead once some row has proved doubtful, as it spoils the pivots after it.
	WellIndependent = 1e-2
	// standIn is what a redundant row must have, beyond the strong rows, to replace a weak one.
	standIn = 10 * ClearlyIndependent
	// leastNorm2 keeps a row that vanishes from being judged against its own rounding.
	leastNorm2 = 1e-14
)

const (
	// emptyNorm is the Jacobian, in the row's own scale, below which it is only rounding.
	emptyNorm = 1e-12
	// emptyPoses is how many random poses a row must vanish at to count as empty, and leastRandomPose keeps
	// them clear of the special poses at 0.
	emptyPoses      = 2
	leastRandomPose = 0.2
	// unturned is the cosine above which a loop's twist equals its sine to rounding.
	unturned = 1 - 1e-12
)

const (
	// inverseDamping keeps the weakest row in the factor, so that inverse iteration can find its combination, for
	// which inverseRounds are enough as the next weakest is far stronger.
	inverseDamping = 1e-12
	inverseRounds  = 3
	// culpritShare is the part of the largest share in a combination from which a row is named with it.
	culpritShare = 1e-2
)

const (
	// harmlessMiss is one that no singular pose makes harmful before it is looked at again.
	harmlessMiss = 1e-9
	// projectionRounds bounds Newton's method, which needs two or three away from a singular pose.
	projectionRounds = 20
	// A miss above largeMiss that grows divergentGrowth times in a round is not coming back.
	largeMiss       = 1e-3
	divergentGrowth = 4
)
