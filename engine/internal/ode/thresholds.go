package ode

// What the implicit method's dense algebra is worth in evaluations, whose own cost grows as the problem's length n.
const (
	// Factoring costs leastFactorCost and n² over squarePerEvaluation, and one Newton correction leastSolveCost and n
	// over lengthPerEvaluation.
	leastFactorCost, squarePerEvaluation = 4, 16
	leastSolveCost, lengthPerEvaluation  = 1, 12
	// A typical step takes usualRounds corrections, and its factors serve for stepsPerFactoring steps.
	usualRounds       = 2
	stepsPerFactoring = 4
	// largestDense is the length beyond which dense factors would take too much memory.
	largestDense = 1500
)

// paceShare is the part of a step over which the rates are differenced: short enough for a straight line to follow
// the motion, and long beside rounding.
const paceShare = 1e-3
