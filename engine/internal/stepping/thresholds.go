package stepping

import "github.com/pinion-mbd/pinion/engine/internal/tree"

// The size of a step.
const (
	// The first is firstShare of what the explicit method's order, firstOrder, would allow the quickest motion.
	firstShare = 1.5
	firstOrder = 8
	// leastSteps spreads the steps over a run, since a model at rest gives no warning of a load that comes later.
	leastSteps = 16
	// A step shorter than timeDigits of the time, or of earlyShare of the run, no longer moves the clock reliably.
	timeDigits = 4e-14
	earlyShare = 1e-6
	// lastStretch lets a step grow a little to reach the end, in place of leaving a sliver.
	lastStretch = 1.05
	// endRounding is the share of a run by which a time that was added up from periods may pass its end.
	endRounding = 1e-9
	// An accepted step makes the next one growthSafety of what its error allows, and mostGrowth times as long at most.
	// A rejected one is cut to shrinkSafety of what its error allows, and to leastShrink of itself at least.
	growthSafety, mostGrowth  = 0.9, 6
	shrinkSafety, leastShrink = 0.85, 0.2
	// leastExcess stands in for an error of 0, and one below trendExcess is too small to show a trend.
	leastExcess = 1e-10
	trendExcess = 1e-3
	// A rising error is expected to go on rising by trendShare of that, which may cut a step to leastTrendCut.
	trendShare    = 0.7
	leastTrendCut = 0.6
	// keptGrowth is too little to be worth factoring the implicit method's matrices again.
	keptGrowth = 1.25
	// After an event, the next step is at most eventGrowth times the piece before it, but cut by eventCut at most.
	eventGrowth = 8
	eventCut    = 4
	// mostAims bounds the tries to put a singular pose between a step's stages.
	mostAims = 3
)

// What an attempt that cannot be judged by its error counts as, in tolerances.
const (
	// failedExcess takes the deepest cut, and strayedExcess a milder one.
	failedExcess  = 1e6
	strayedExcess = 1e3
	// unseenCut is by how much a step is shortened that hides a pulse, or in which active rows lose rank. The latter
	// is let through once it is below weakenedShare of the run.
	unseenCut     = 1.7
	weakenedShare = 1e-9
	// mostEndTilt is a ball's middle angle that is too near gimbal lock for a step to end at.
	mostEndTilt = 2.2 * tree.MostTilt
)

// Projection, in tolerances.
const (
	// endAccuracy is asked at a step's end, and carefulAccuracy near a singular pose, which magnifies a miss.
	endAccuracy     = 0.02
	carefulAccuracy = 1e-5
	// A correction of StepErrors, kept between these, means that the step has strayed towards another branch.
	leastStray, mostStray = 1e-8, 0.1
	// In a step that moves by less than conflictStride, a redundant row that misses is a true conflict.
	conflictStride = 1e-4
)

// The error allowed in each component.
const (
	// leastSpeedShare of the top speed, or of one radian in the run, is too small to matter. Without it, a motion
	// that dies away would be followed ever more closely, down to its rounding.
	leastSpeedShare = 1e-3
	// speedShare is the part of the fastest joint's speed that counts towards every joint's allowed error.
	speedShare = 0.01
	// rounding is a few units in the last place, and loadRoundings how many of those a sum of loads gathers.
	rounding      = 4e-16
	loadRoundings = 10
	// fading lets a peak follow the motion down, slowly enough to bridge a zero crossing.
	fading = 0.9
	// leastVariable and leastEnergy stand in for a scale of 0.
	leastVariable = 1e-9
	leastEnergy   = 1e-100
	// idleTravel, in radians, turns the largest load into an energy, for a mechanism that hardly moves.
	idleTravel = 1e-3
)

// The choice of method. Costs are in evaluations.
const (
	// methodWindow is how many steps give a mean cost.
	methodWindow = 25
	// A model may be stiff if its fastest rate is stiffRatio times the pace of its motion, or if the product of that
	// rate and the step is above heldBack, which accuracy alone would not allow.
	stiffRatio = 10
	heldBack   = 2.5
	// A method must promise to cost worthChanging times less, so that two of like cost do not take turns.
	worthChanging = 1.5
	// A method runs for leastPatience times what probing the other costs. That doubles with each look that gains
	// nothing, up to mostPatience, which bounds both the share that looks take and how late a change can be.
	leastPatience, mostPatience = 8, 128
	// probeSteps is a probe's cost in typical steps, as a long step takes more rounds, and the gauge comes first.
	probeSteps = 2
	// rowEffort is how many components of the state vector a row adds as much to an evaluation as.
	rowEffort = 6
	// sparseSearch is what searching a step for events costs, which the implicit method's few stages never spare.
	sparseSearch = 6
	// leastNudge keeps the differences that gauge the fastest rate well above rounding.
	leastNudge = 1e-7
)

// The choice of method in a run's opening steps.
const (
	// openingSteps in a row by one method end the opening.
	openingSteps = 500
	// worthImplicit is the product of the step and the fastest rate that the implicit method must reach, before what its
	// factors cost.
	worthImplicit = 4
	// Factoring a state of length n is reckoned at n² over squarePerStep explicit steps, and its Jacobian at n over
	// lengthPerStep. A trial takes about trialFactors of them.
	squarePerStep = 200
	lengthPerStep = 4
	trialFactors  = 10
	// After a look that finds nothing the wait grows, up to mostIdleWindows.
	mostIdleWindows = 8
)

// A ring's clearance from its lock, in radians.
const (
	// nearLock is the share of its peak below which the ring's speed says nothing of the bodies'.
	nearLock = 0.05
	// atLock is where the lock is passed in one go. That errs by the clearance, and going on would err by rounding over
	// the clearance, so it is near the root of rounding.
	atLock = 2e-8
	// lockRoundings is by how much a position's rounding lies below Motion.Rounding, which allows for a loop's sums,
	// and loosestAtLock the most that the tolerance is relaxed to for it.
	lockRoundings = 30
	loosestAtLock = 1e-6
)

// The energy balance, in tolerances of the energy at stake.
const (
	// Each step may change it by driftAllowance, and any stretch of steps by jumpAllowance on top of that.
	driftAllowance = 10
	jumpAllowance  = 1000
)

// The search for a tied condition that decides the motion.
const (
	// tieLook is the fraction of a step at which ties are looked for, which no round time is likely to fall on.
	tieLook = 0.382
	// tieSamples is twice as many as fix the curve that a step's loads must follow, and tieBisections then gives the
	// time to the digits of a message.
	tieSamples    = 16
	tieBisections = 24
)

// A run that would otherwise seem to hang.
const (
	// Every stepWindow steps, or eventWindow events, the run stops if it would need more than mostSteps or mostEvents.
	stepWindow, mostSteps   = 50_000, 1e9
	eventWindow, mostEvents = 2000, 1e7
	// deadStep is a step, as a share of the time, that is shrinking into a dead point.
	deadStep = 1e-8
	// deadIndependence is low enough for a pose to be what has stopped a run.
	deadIndependence = 1e-5
)

// differenceShare is the part of a step over which the dense output is differenced: small beside the step, and
// large beside rounding.
const differenceShare = 1e-4

// The brief method takes over after crowdedScore steps that events have cut short, and gives way again once more
// than about one step in three is whole.
const (
	crowdedScore   = 8
	wholeStepScore = 2
)

// The implicit method that needs no matrix.
const (
	// largestDenseElastic is the longest state vector with springs for which the dense method is the quicker.
	largestDenseElastic = 60
	// Its error is estimated at order 3 and is of order 4, so it may show elasticSlack times the tolerance. Play may
	// show playSlack times that, as a share of itself and so of the loads, and loosestPlay at most.
	elasticSlack = 10
	playSlack    = 100
	loosestPlay  = 1e-2
	// leastPlay, in radians or model sizes, is too little to carry a load that matters.
	leastPlay = 1e-9
	// playFading lets the peak of the play follow it down over some hundred steps, which bridges a cycle.
	playFading = 0.99
	// elasticLag is the share of a step over which an error in a speed lasts.
	elasticLag = 0.25
)
