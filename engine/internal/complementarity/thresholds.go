package complementarity

const (
	// blockRounds is how often every row that breaks its law is changed at once. That is quick, but can cycle.
	blockRounds = 8
	// singleRoundsPerRow is how long rows are then changed one at a time. A search that takes longer is going round
	// in a circle, as Coulomb coupling allows.
	singleRoundsPerRow = 5
	// fewRows is the most with Coulomb coupling that are changed one at a time. For more, Lemke's method is quicker.
	fewRows = 12
	// mostEnumerated is the most sets of modes that are tried one by one: those of six contacts with friction.
	mostEnumerated = 4096
	// jointFrictionRounds is how often Lemke's method is run again with better estimates of the joints' friction.
	jointFrictionRounds = 4
	// fastSlip is how many times what the applied forces could take away in an instant a slip is taken to be.
	// Forces so much larger than their causes are as good as unbounded.
	fastSlip = 1e5
	// nearlySlacks is by how much a row may break its law when nothing better exists: about 1e-5 of the loads, which
	// is how far from the others a row can be and still count as redundant.
	nearlySlacks = 1e5
	// With a warning, it may break it by roughGrowth times more in turn, up to roughSlacks, which is the loads themselves.
	roughGrowth, roughSlacks = 10, 1e10
	// wedgedSlacks is the rate, in slacks, that shows a redundant row to contradict the others after a shock. It is
	// about 1e-4 of the speed.
	wedgedSlacks = 1e4
)

// Lemke's method works on a problem scaled so that its entries are about 1.
const (
	// leastPivot is the least entry that is more than the rounding left by redundant rows.
	leastPivot = 1e-11
	// valueRounding is how far a variable may fall below 0 for the sake of a larger pivot, and perturbation, well above
	// that and below the slack of a multiplier, parts ties.
	valueRounding = 1e-13
	perturbation  = 1e-11
	// negligibleCover is what may be left of the covering variable when a path ends on a ray. Rates that are 0 only
	// to rounding leave that much.
	negligibleCover = 1e-7
	// pivotsPerVariable bounds a path, which seldom takes more than two.
	pivotsPerVariable = 50
	// leastCompliance stands in for that of a row which nothing can move, as a share of the largest.
	leastCompliance = 1e-12
)

// softenings are the compliances that Lemke's method tries in turn, as shares of the rows' own. The first is small
// enough to change no mode that matters, and large enough to keep redundant rows from dividing by rounding. Rows right
// between two modes may need none, and rows that are nearly redundant more.
var softenings = [...]float64{1e-7, 0, 1e-5}
