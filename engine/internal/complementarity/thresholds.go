package complementarity

const (
	// blockRounds is how often every row that breaks its law is changed at once. That is quick, but can cycle.
	blockRounds = 8
	// singleRoundsPerRow is how long rows are then changed one at a time, before chance takes over.
	singleRoundsPerRow = 5
	// The search gives up after randomRounds, and randomRoundsPerRow for each row.
	randomRounds       = 1000
	randomRoundsPerRow = 15
)
