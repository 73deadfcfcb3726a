package equilibrium

// Forces, as shares of the largest load.
const (
	// balanced is the force that counts as none, and nearlyBalanced the one that does once steps no longer lessen it.
	balanced, nearlyBalanced = 1e-11, 1e-8
	// neutralLoad is the force for a radian or a model size below which a motion is free. It is well above the
	// rounding of a central difference, so that such a motion stays as given.
	neutralLoad = 1e-7
	// vanishedLoad is the share of the first load that stands in for one which vanishes at the balance.
	vanishedLoad = 1e-3
	// noLoad keeps a mechanism with no load at all from a division by 0.
	noLoad = 1e-30
)

const (
	// mostCoordinates bounds the dense stiffness matrix, which takes some seconds to factor at this size.
	mostCoordinates = 3000
	// stiffnessRounding is the error of a central difference, as a share of the stiffness that it measures.
	stiffnessRounding = 1e-9
	// positionRounding is how much of a loop's rounding a stiff spring turns into a force.
	positionRounding = 0.1
	// leastMass, as a share of the greatest, is given to motions that have none, such as a ball-ended link's spin.
	leastMass = 1e-14
	// rateYield and poseYield are how readily play and elastic rows take up a correction, beside rigid joints.
	// The former leaks into the result, and the latter only into the next step.
	rateYield, poseYield = 1e-6, 1e-4
)

// The steps, in radians or model sizes.
const (
	// firstRadius is short enough not to pass over a pendulum's well, or to a loop's other branch.
	firstRadius = 0.3
	// overreach is how far a step may pass the radius before it is worth solving for again.
	overreach = 1.5
	// The radius grows after a step whose work was wellForeseen, is cut after one that failed, and then recovers.
	radiusGrowth, radiusCut, radiusRecovery, wellForeseen = 3, 4, 1.25, 0.01
	// reversal is the share of a step that the next must undo for them to count as swinging about the balance.
	reversal = 0.5
	// tieGrowth is the factor by which the springs that shorten a step are stiffened.
	tieGrowth = 4
	// mostSteps is some ten times what a beam bent double takes. Each contact may cut stepsPerRow more short.
	mostSteps, stepsPerRow = 200, 5
	// runaway is a travel that no spring or stop will end. A search has wandered if it has gone more than a turn, and
	// is given up if it has not settled after wanderingSteps.
	runaway, wandered, wanderingSteps = 1e6, 7, 60
	// push is the step off an unstable balance, and samePose the distance within which two balances are one.
	push, samePose = 0.05, 1e-4
)

// Contacts and loops, in radians or model sizes.
const (
	// touching is the gap, and the slip as a share of the speed, that count as none.
	touching = 1e-8
	// grazing is the share of a step by which it may go into a contact through rounding.
	grazing = 1e-9
	// firstOverlap is how far a step goes into an elastic contact, so that the next one knows its stiffness.
	firstOverlap = 1e-6
	// deepLanding is the share of a step by which a curved path may take it into a contact.
	deepLanding = 0.1
	// closingRounds of Newton's method close a loop after a step of firstRadius.
	closingRounds = 4
	// brokenRow is the miss of a redundant row which shows that it no longer follows from the others.
	brokenRow = 1e-6
)

// Rotors.
const (
	// coastingSwing is the frequency of a motion, over its speed, below which it goes round and does not swing.
	coastingSwing = 0.01
	// coastingGain is the share of its speed that a coasting rotor may lose in a radian: 1% in a turn.
	coastingGain = 0.0016
	// sameSpeed is the share of the greatest within which two speeds are one.
	sameSpeed = 1e-3
	// samplesPerTerm leaves enough samples over to show whether the harmonics fit, which they do within mostMisfit.
	samplesPerTerm, mostMisfit = 4, 0.1
	// The whirl is first found about the static deflection, which may be far greater. It is corrected up to
	// whirlRounds times, until whirlAccuracy of its cause is left.
	whirlRounds, whirlAccuracy = 3, 1e-4
	// openLoop is the gap which shows that a linkage cannot be turned on at constant joint speeds.
	openLoop = 1e-3
	// whirlNudge is the share of a speed by which the damping is differenced.
	whirlNudge = 1e-6
	// mostWhirl is the largest that linear equations describe. Beyond it, inertia forces of resonant times their cause
	// tell a resonance from a slow swing.
	mostWhirl, resonant = 0.2, 10
)
