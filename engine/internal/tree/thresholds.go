package tree

const (
	// leastExtent, in metres, tells a body with some size from a bare point, which says nothing of the model's.
	leastExtent = 1e-12
	// sameLean is the sine of the angle within which two axes are parallel to rounding.
	sameLean = 1e-14

	// masslessShare is the articulated inertia, as a share of what a node carries or of a typical body's, below
	// which it is mostly rounding.
	masslessShare = 1e-7
	// virtualOverLeast sizes a massless node's virtual inertia against the least real one: large enough to keep
	// the rows well conditioned, and small beside real inertia.
	virtualOverLeast = 1e4

	// A ring's inertia is summed afresh below exactOverLeast times the least, where the recursion has lost four digits.
	// That sum is itself only rounding below lockedOverLeast times the least.
	exactOverLeast  = 1e3
	lockedOverLeast = 1e-19
	// approachShare is the part of a ring's clearance over which its rate is differenced.
	approachShare = 0.01
	// farthestLock, in radians, is the most that may be skipped to reach a lock. A motion that needs more is passing by.
	farthestLock = 1e-6
	// matchRounds solves for the velocities beyond a lock once, and then removes the rounding that it magnifies.
	matchRounds = 3

	// distinctSlides is the sine of the angle from which two slides span a plane.
	distinctSlides = 1e-6
	// inPlane is how far a unit axis may stray from a loop's plane, or from its normal, by rounding alone.
	inPlane = 1e-12
	// leastLoopShare is the share of the model's size below which a loop's links are too short to scale it.
	leastLoopShare = 1e-6

	// MostTilt bounds a ball's middle angle at the start of a step, and its change within one. Gimbal lock is at
	// a right angle.
	MostTilt = 0.6

	// roundingPerUnit and leastMagnitude give the miss that rounding leaves in a loop: a few units in the last
	// place of the largest coordinate, or of the dozen sums that a loop's gap takes.
	roundingPerUnit = 3e-16
	leastMagnitude  = 10
	// roundedRate is the share of the largest rate below which another is only its rounding.
	roundedRate = 1e-12
)
