package dynamics

const (
	// mostBroydenRounds bounds the search for the coupled multipliers. In exact arithmetic a linear problem takes
	// two rounds for each of them at most, and few of them ever feel each other.
	mostBroydenRounds = 60
	// broydenSolved is the miss, as a share of the largest coupled multiplier, that is only rounding.
	broydenSolved = 1e-13
	// A search that has stopped gaining is accepted if it misses by less than stalledMiss of the largest load. An
	// ill-conditioned pose magnifies rounding, so spareRounds after it should have ended, lateStalledMiss will do.
	stalledMiss     = 1e-10
	lateStalledMiss = 1e-7
	spareRounds     = 10
)

// Conjugate gradients take the virtual inertia out again. Their residuals are squares, as shares of the load's.
const (
	// cancelledExactly is where they stop, and cancelledEnough what rounding can leave without a massless motion.
	cancelledExactly = 1e-30
	cancelledEnough  = 1e-18
	// masslessCurvature is the real inertia, as a share of the virtual, below which a direction has none.
	masslessCurvature = 1e-11
	// spareGradientRounds are allowed beyond two for each massless node, since rounding spoils conjugacy.
	spareGradientRounds = 20
	// masslessShare is the part of the largest motion in a massless direction from which a joint is named for it.
	masslessShare = 1e-3
)

const (
	// negligibleShare is that below which a row counts as having no part in a state of self-stress.
	negligibleShare = 1e-8
	// namedShare is the part of a self-stress's norm from which a part is named as sharing in it.
	namedShare = 1e-4
	// netPressing is the sum of one part's normal forces, in a unit self-stress, from which its total load is in doubt.
	netPressing = 1e-6
	// realShare is the part of the largest load from which an impulse, or a load out of a loop's plane, is more
	// than rounding and the integrator's error.
	realShare = 1e-7
	// leastGrip is the part of the largest load below which a friction row's limit is only rounding.
	leastGrip = 1e-12
	// creepShare makes the test for an acceleration that is only rounding stricter than that for a velocity,
	// since accelerations are not projected afterwards.
	creepShare = 10
)

// leastRowInertia stands in for the inertia of an elastic row that has no stiffness just now.
const leastRowInertia = 1e-100
