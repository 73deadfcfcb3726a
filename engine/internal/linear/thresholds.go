package linear

const (
	// nudge is the size of a central difference, in radians or model sizes and as a share of a speed or a variable.
	// Its rounding error is then about 1e-10, and its truncation error far less for all but the sharpest laws.
	nudge = 1e-6
	// pivotShare is how strongly, beside the best, the rows must hold a coordinate for it to be taken as dependent.
	// Among those the last is taken, which leaves the first in the model, such as a crank, independent.
	pivotShare = 0.1
)
