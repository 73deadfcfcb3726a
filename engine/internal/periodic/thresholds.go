package periodic

// Misses and steps are shares of each component's scale, which is about how far it swings in a period.
const (
	// A period gathers the errors of many steps, so it may miss by periodErrors times the tolerance. Play is stepped more
	// loosely, and may miss by playErrors times. The goal stays between finestGoal and coarsestGoal.
	periodErrors = 100
	playErrors   = 3000
	finestGoal   = 1e-9
	coarsestGoal = 1e-3
	// Beyond these tolerances the steps' errors would swamp the differences, so the search keeps to them whatever the run's.
	loosestTolerance     = 1e-7
	loosestPlayTolerance = 1e-5
	// A slow mode makes the error larger than the miss. Newton's next step tells it, and may be errorGoals times the goal.
	errorGoals = 10
	// noiseGoals is how far above the goal a miss that cannot be lessened is put down to the steps' errors.
	noiseGoals = 30
	// quickDecay is the share of the miss that a plain period may leave, and still be as good as a step of Newton's.
	quickDecay = 0.1
	// goodStep is the share of the miss that a step may leave without the slopes being measured afresh.
	goodStep = 0.3
	// solvedShare is the share of the miss that a step is meant to leave. Differences are no better than that.
	solvedShare = 1e-3
	// nudgeRoots times the root of the tolerance is the nudge of a difference, up to largestNudge.
	nudgeRoots   = 10
	largestNudge = 0.02
	// neutral is the least share of a disturbance that a period must change for that to be told from noise.
	neutral = 2e-5
	// newDirection is the share of a vector that must lie outside the known directions to be worth a period.
	newDirection = 1e-4
	// longestStride bounds a step in scales, and longestTurn in radians or model sizes.
	longestStride = 30
	longestTurn   = 1
	// halvings is how often a step that makes things worse is halved.
	halvings = 4
	// After a step has failed, settlingPeriods plain periods are run, and twice as many each time, for mostSetbacks times.
	settlingPeriods = 3
	mostSetbacks    = 5
	// mostPeriods, mostDirections and mostWork, in evaluations times the length of the state, bound the work.
	mostPeriods    = 400
	mostDirections = 80
	mostWork       = 300_000_000
)

// The scales.
const (
	// No component's scale is below kinShare of the largest of its kind or of its own size, or below speedShare of the
	// mechanism's speed: the steps' errors are shares of those.
	kinShare   = 0.03
	speedShare = 1e-3
	// fadedShare of its first scale is the least that a component's can become, so that a motion can die away.
	fadedShare = 1e-3
	// leastMotion, in radians or model sizes, is too little to matter.
	leastMotion = 1e-9
)

// The tests of what a shift in time or position changes.
const (
	// A period keeps between fewestSamples and twice as many states. Slopes are taken at slopeSamples of them.
	fewestSamples = 24
	slopeSamples  = 4
	// slopeNudge is in radians or model sizes. What changes the dynamics by less than noSlope of their size in one of
	// those changes nothing.
	slopeNudge = 1e-3
	noSlope    = 1e-7
	// sameDynamics is the share by which the dynamics of two periods may differ. It lets a duration be given to six digits.
	sameDynamics = 1e-3
	// wholeTurn is how near to one an advance is taken as a whole number of turns, in radians.
	wholeTurn = 1e-6
	// tiedRank is the share of the largest singular value below which rows repeat each other.
	tiedRank = 1e-7
	// oddShare is no simple fraction, so a shift by that share of a period is no symmetry by chance.
	oddShare = 0.381966
	// A free shaft's cycle is looked for among so many counts of turns, and each may take longestCycle durations.
	mostCycleTurns = 4
	longestCycle   = 100
	// The slowest shaft marks the cycle, but a crank comes before its pin, which must be groundedFirst times slower.
	groundedFirst = 1.7
	// sameDuration is the share of a cycle by which the duration may differ from whole ones without a warning.
	sameDuration = 1e-4
	// crossingRounds of bisection find a time to the last bit.
	crossingRounds = 52
	// mostRetimings bounds the search for the speed at which a shaft without losses fits the duration.
	mostRetimings = 12
)

// Stability.
const (
	// A disturbance is followed for at most mostProbes periods, or until what is unknown of it is down to probedShare.
	mostProbes  = 8
	probedShare = 0.02
	// smallState is the longest state for which that is cheap enough to do in any case.
	smallState = 24
	// leastGrowth is the least multiplier that differences can tell from 1.
	leastGrowth = 1.003
	// Noise splits the double multiplier 1 of a free motion into a pair this near to it.
	splitPair = 0.1
)
