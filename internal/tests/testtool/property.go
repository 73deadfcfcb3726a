package testtool

import (
	"flag"
	"testing"

	"pgregory.net/rapid"
)

// Property checks a property on random values from a fixed seed, so that a run can be repeated.
// The test flag -rapid.seed=N draws other values.
func Property(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	if seed := flag.Lookup("rapid.seed"); seed.Value.String() == "0" {
		if err := seed.Value.Set("1"); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, property)
}
