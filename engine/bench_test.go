package engine_test

import (
	"fmt"
	"testing"

	"github.com/pinion-mbd/pinion/engine"
)

func sizedModels(yield func(name string, builder func() *engine.Builder)) {
	for _, count := range []int{10, 100, 1000} {
		yield(fmt.Sprint("A", count), func() *engine.Builder { return windows(count) })
		yield(fmt.Sprint("C", count), func() *engine.Builder { return chain(count) })
	}
}

// BenchmarkStep shows how the cost of a step grows with the mechanism, and that a step does not allocate.
func BenchmarkStep(b *testing.B) {
	sizedModels(func(name string, builder func() *engine.Builder) {
		b.Run(name, func(b *testing.B) {
			r := start(b, builder(), 1e6, 0)
			r.to(0.8) // past the first flat pose, whose warning is written once
			b.ReportAllocs()
			again := r.Checkpoint()
			for b.Loop() {
				if !r.Step() {
					b.Fatal(r.Err())
				}
				if _, time := r.Span(); time > 2.8 { // every size is timed over the same two seconds
					b.StopTimer()
					r.Rewind(again)
					b.StartTimer()
				}
			}
		})
	})
}
