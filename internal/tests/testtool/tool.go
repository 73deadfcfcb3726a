// Package testtool helps the tests that drive other programs: a browser, or a window under Xvfb.
package testtool

import (
	"os"
	"os/exec"
	"testing"
	"time"
)

// Find returns the first of the named programs that is on the PATH. With none, it skips the test, except
// in continuous integration, where a missing tool must not pass for success.
func Find(tb testing.TB, names ...string) string {
	tb.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	if os.Getenv("CI") == "true" {
		tb.Fatalf("%s is not installed", names[0])
	}
	tb.Skipf("%s is not installed", names[0])
	return ""
}

// Eventually waits until a condition holds. The limit is generous, as only a failure ever reaches it.
func Eventually(tb testing.TB, what string, holds func() bool) {
	tb.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			tb.Fatalf("gave up waiting until %s", what)
		}
	}
}
