package analysis

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/spatial/r3"
)

const (
	highestOrder = 24
	// minorOrder is the share of the peak below which an order is not listed.
	minorOrder = 1e-3
)

// Order is the part of the shaking at one multiple of the shaft's speed.
type Order struct {
	Order         float64
	Force, Moment Harmonic
}

// Harmonic is a vector that varies at one frequency, and so runs round an ellipse.
type Harmonic struct {
	// Peak is the greatest size that the vector reaches.
	Peak float64
	// Amplitude holds those of its x, y and z parts.
	Amplitude r3.Vec
}

// orders takes even samples over whole turns apart into their harmonics.
func orders(forces, moments []r3.Vec, turns int) []Order {
	force, moment := spectrum(forces, highestOrder*turns), spectrum(moments, highestOrder*turns)
	var largestForce, largestMoment float64
	for i := range forces {
		largestForce, largestMoment = max(largestForce, r3.Norm(forces[i])), max(largestMoment, r3.Norm(moments[i]))
	}
	var listed []Order
	for k := range force {
		cycles := k + 1
		if cycles == turns || cycles == 2*turns ||
			force[k].Peak > minorOrder*largestForce+1000*noLoad || moment[k].Peak > minorOrder*largestMoment+1000*noLoad {
			listed = append(listed, Order{Order: float64(cycles) / float64(turns), Force: force[k], Moment: moment[k]})
		}
	}
	return listed
}

// spectrum returns the harmonics of 1 to count cycles over the samples.
func spectrum(samples []r3.Vec, count int) []Harmonic {
	fft, values := fourier.NewFFT(len(samples)), make([]float64, len(samples))
	var parts [3][]complex128
	for axis, along := range [3]r3.Vec{{X: 1}, {Y: 1}, {Z: 1}} {
		for i, sample := range samples {
			values[i] = r3.Dot(sample, along) * 2 / float64(len(samples))
		}
		parts[axis] = fft.Coefficients(nil, values)
	}
	harmonics := make([]Harmonic, count)
	for k := range harmonics {
		x, y, z := parts[0][k+1], parts[1][k+1], parts[2][k+1]
		amplitude := r3.Vec{X: cmplx.Abs(x), Y: cmplx.Abs(y), Z: cmplx.Abs(z)}
		// |Re(c e^iθ)|² = (|c|² + Re(c·c e^2iθ)) / 2, which is greatest at (|c|² + |c·c|) / 2.
		harmonics[k] = Harmonic{Peak: math.Sqrt((r3.Norm2(amplitude) + cmplx.Abs(x*x+y*y+z*z)) / 2), Amplitude: amplitude}
	}
	return harmonics
}
