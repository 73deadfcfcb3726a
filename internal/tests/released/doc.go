// Package released holds the project to its last release: the exported API, and the results of that release's scenes.
// testdata/released/README.md describes the records, and how to make them for a new release.
package released
