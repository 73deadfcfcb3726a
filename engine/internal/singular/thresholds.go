package singular

// Pivots are those of the Delassus matrix, as shares of their peaks in the run.
const (
	// lowPivot makes the steps careful.
	lowPivot = 0.03
	// fallingPivot is low enough, if it is falling, for its zero to be predicted and aimed across.
	fallingPivot = 0.25
	// deadPivot is only reached on the way into a pose that is never passed, as a lock-up.
	deadPivot = 1e-6
	// usualIndependence is what a row is taken to have at its best, if it is first seen when weaker.
	usualIndependence = 0.1
	// steepFall is the share of its starting pivot to which an active row's may fall in one step.
	steepFall = 0.15
	// A stage between lateFrom and lateTo of a step is far enough from its end to give a pivot's slope, and near
	// enough for that to be the present one.
	lateFrom, lateTo = 0.62, 0.99
)

// A dip is the ratio of a pivot's low to its high within a step.
const (
	// shallowDip or more shows that no singular pose lies in the step.
	shallowDip = 0.25
	// grazingDip puts a stage within a tenth of a step of the pose.
	grazingDip = 0.01
	// wellAimedDip is that at the nearest stage of a step that has the pose in its gap.
	wellAimedDip = 0.03
)

// Aiming a step.
const (
	// gapInStages is the fraction of an explicit step that lies farthest from any of its stages.
	gapInStages = 0.467
	// A pose beyond stopShortFrom of a step cannot be put in its gap without lengthening it by much. The step
	// then stops short, by a little less than the next one's gap.
	stopShortFrom = 0.55
	stopShortBy   = 0.9
	// longestStride, in radians, is the most that a step may turn a joint of a loop, however exactly it could. Poses
	// can come every half turn, and some stage must fall near enough to each to show its dip.
	longestStride = 2.5
	// aimingRange is how many steps ahead a pose must be aimed at.
	aimingRange = 1.3
)

const (
	// Unresolved is the independence below which a row that is passing a singular pose tells only rounding.
	Unresolved = 1e-7
	// suspectPivot is low enough for the costlier test against Unresolved to be worth making.
	suspectPivot = 1e3 * Unresolved
	// roundingOverError is by how much the error that rounding causes near a pose lies below its bound, and
	// loosestTolerance the most that a run's tolerance is relaxed to for it.
	roundingOverError = 30
	loosestTolerance  = 1e-5
	// A redundant row contradicts the others if it misses by StepErrors times the tolerance, kept between these.
	// A row that has been dropped at a pose is allowed the most.
	leastConflict, mostConflict = 1e-4, 0.05
	// A motion is at a pose if it comes within reachErrors times the tolerance of it, in radians, kept between these.
	reachErrors           = 30
	leastReach, mostReach = 1e-4, 0.02
	// Rows within together times the square of that reach are singular with the weakest.
	together = 100
	// samePose is how many reaches the motion must go on before a pose counts as a new one.
	samePose = 20
	// A nearby pose lies nearbyStride away in each joint, and a row that misses there by nearbyMiss, ten times what
	// assembly allows, does not hold.
	nearbyStride = 0.02
	nearbyMiss   = 1e-6
	// anySpeed is so high that a projection passes over the rates.
	anySpeed = 1e100
)

// The search for the least independence in a step.
const (
	// firstWidths is how many times the first three samples' spacing fits in the step.
	firstWidths = 16
	// parabolaRounds is more than a smooth minimum needs.
	parabolaRounds = 12
	// The search ends when the independence is a deepEnough-th of what counts as singular; when it is clearly above 0
	// and a parabola promises no less than levelShare of it; or when that promises no change beyond settledShare.
	deepEnough   = 100
	levelShare   = 0.7
	settledShare = 1e-4
)
