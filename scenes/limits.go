package scenes

// Limits on a scene, all far above real use. Expressions and TOML have their own, in their packages.
const (
	// newestFormat is the latest version of the scene format that this program reads.
	newestFormat = 1

	maxFileBytes    = 4 << 20
	maxDrawingBytes = 16 << 20
	// maxTotalBytes bounds a scene with all the files that it reads.
	maxTotalBytes = 48 << 20
	maxFiles      = 200

	maxBodies = 10_000
	// maxParts counts parts, copies, parameters and measures.
	maxParts = 50_000
	// maxValues counts what the files hold, once for every copy.
	maxValues = 1_000_000
	// valuesPerInclude is what an included scene counts for, beside what it holds.
	valuesPerInclude = 100
	// maxNesting bounds includes and repeats inside each other.
	maxNesting = 16
	// maxChain bounds parameters, signals and measures that each wait for the next.
	maxChain     = 1000
	maxNameBytes = 100

	maxTablePoints = 200_000
	maxDegree      = 10
	maxSamples     = 100_000_000

	// maxFaults is how many mistakes are worth showing at once.
	maxFaults = 50
)
