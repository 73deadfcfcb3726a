package linear

const (
	// nudge is the size of a central difference, in radians or model sizes and as a share of a speed or a variable.
	// Its rounding error is then about 1e-10, and its truncation error far less for all but the sharpest laws.
	nudge = 1e-6
	// overlapShare is the most of an elastic contact's overlap that a nudge takes, as its law may be far from linear
	// over the whole. Below leastNudge rounding would spoil the difference.
	overlapShare, leastNudge = 0.01, 1e-10
	// offAxis is how far from the axis of a spin, in model sizes, a joint still lies on it: more than a shaft sags.
	offAxis = 0.01
	// alongAxis is the cosine above which an axis is that of a spin.
	alongAxis = 0.95
	// trialTilt, in radians, is more than a flat contact puts up with.
	trialTilt = 0.02
	// pivotShare is how strongly, beside the best, the rows must hold a coordinate for it to be taken as dependent.
	// Among those the last is taken, which leaves the first in the model, such as a crank, independent.
	pivotShare = 0.1
)

// Modes.
const (
	// mostModeStates bounds the dense eigenvalue problem, which takes a minute or two at this size.
	mostModeStates = 2000
	// shift, in 1/s, is where the eigenvalues are most exact. It is an odd value, so that none lies right on it.
	shift = 0.7371
	// leastRate is the eigenvalue, in 1/s, into which rounding alone can split a double root at 0.
	leastRate = 1e-6
	// A motion is free if a radian or a model size of it takes less than freeLoad of the largest load, freeEnergy of
	// the kinetic energy, or freeStiffness of what the springs would give if they did not cancel.
	freeLoad, freeEnergy, freeStiffness = 1e-7, 1e-8, 1e-9
	// mostDamping is the ratio above which a motion is overdamped, less what rounding does to a double root. A beam's
	// damping rises with frequency, so that some mode beyond what its segments resolve is nearly critical, and has by
	// chance a low damped frequency. mostBeamDamping keeps those out.
	mostDamping, mostBeamDamping = 0.9999, 0.95
	// Overdamped creep in a spinning shaft goes round with it. It is a root within creepBand of the spin that is damped
	// by more than leastCreepDamping.
	creepBand, leastCreepDamping = 0.01, 0.7
	// A rotor coasts if its joints swing at less than coastingSwing of their speeds, and move in proportion to those
	// within coastingShare.
	coastingSwing, coastingShare = 0.05, 0.1
	// trialTurn is how far, in radians or model sizes, the motion is followed to see whether its equations change.
	trialTurn = 0.5
	// constantWithin is the share by which they may: 0.5% in a frequency.
	constantWithin = 0.01
	// noticedSwing is the speed, over a mode's frequency, from which it matters that a joint is carried round, if the
	// joint has leadingShare of the mode's greatest motion.
	noticedSwing, leadingShare = 0.005, 0.5
)
