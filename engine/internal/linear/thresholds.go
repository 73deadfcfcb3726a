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
	// pivotShare is how strongly, beside the best, the rows must hold a coordinate for it to be taken as dependent.
	// Among those the last is taken, which leaves the first in the model, such as a crank, independent.
	pivotShare = 0.1
)
