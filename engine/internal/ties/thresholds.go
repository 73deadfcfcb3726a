package ties

const (
	// The slip that finds a tie is overMiss times what the rows miss by, and leastSlip of the speed, which is clear of
	// rounding and far below any threshold that a user would write.
	overMiss  = 10
	leastSlip = 1e-10
	// fartherSlip times that slip tells a jump from a kink.
	fartherSlip = 1e3
	// leastJump is the share of the largest load below which a difference is only rounding.
	leastJump = 1e-8
	// leastRate is the rate, for a unit slip, below which another row stands still.
	leastRate = 1e-8
)
