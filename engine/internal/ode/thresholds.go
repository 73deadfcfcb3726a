package ode

// What the implicit method's dense algebra costs. A unit of effort is one component's share in evaluating a bare chain.
const (
	// Factoring for n components takes leastFactorEffort and n³ over cubePerEffort, and one Newton correction
	// leastSolveEffort and n² over squarePerEffort.
	leastFactorEffort, cubePerEffort  = 16, 16
	leastSolveEffort, squarePerEffort = 4, 12
	// A typical step takes usualRounds corrections, and its factors serve for stepsPerFactoring steps.
	usualRounds       = 2
	stepsPerFactoring = 4
	// LargestDense is the length beyond which dense factors would take too much memory.
	LargestDense = 1500
)

// paceShare is the part of a step over which the rates are differenced: short enough for a straight line to follow
// the motion, and long beside rounding.
const paceShare = 1e-3

// briefStrictness holds the brief method to a share of the tolerance. Its steps come in thousands, and their errors add up.
const briefStrictness = 30

// Solving a stage of the elastic method.
const (
	// solvedStage is the share of the allowed error that may be left, after mostStageRounds at most.
	solvedStage     = 0.05
	mostStageRounds = 8
	// A measured rate of contraction is raised to contractionMemory for each stage that does not measure it again,
	// and is never taken to be below leastContraction.
	contractionMemory = 0.9
	leastContraction  = 1e-4
)
