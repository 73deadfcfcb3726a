package solid

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/pinion-mbd/pinion/viewer/internal/draw"
)

// circlePoints is a power of two, so that a small circle can be drawn from every second or fourth.
const circlePoints = 128

var unitCircle = sync.OnceValue(func() []r2.Vec { return arc(nil, r2.Vec{}, 1, 0, 2*math.Pi)[:circlePoints] })

func circle(radius float64) []r2.Vec {
	loop := make([]r2.Vec, circlePoints)
	for i, p := range unitCircle() {
		loop[i] = r2.Scale(radius, p)
	}
	return loop
}

func arc(points []r2.Vec, centre r2.Vec, radius, from, to float64) []r2.Vec {
	pieces := max(1, int(math.Round(math.Abs(to-from)/(2*math.Pi)*circlePoints)))
	for i := 0; i <= pieces; i++ {
		points = append(points, r2.Add(centre, draw.Polar(radius, from+(to-from)*float64(i)/float64(pieces))))
	}
	return points
}

// area is positive for a loop that runs from x towards y.
func area(loop []r2.Vec) float64 {
	sum := 0.0
	for i, p := range loop {
		sum += r2.Cross(r2.Sub(p, loop[0]), r2.Sub(loop[(i+1)%len(loop)], loop[0]))
	}
	return sum / 2
}

// hull returns the corners of the convex hull, anticlockwise, by Andrew's monotone chain.
func hull(points []r2.Vec) []r2.Vec {
	points = slices.Clone(points)
	slices.SortFunc(points, func(a, b r2.Vec) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y)) })
	if points = slices.Compact(points); len(points) < 3 {
		return points
	}
	var corners []r2.Vec
	for range 2 {
		start := len(corners)
		for _, p := range points {
			for n := len(corners); n >= start+2 && r2.Cross(r2.Sub(corners[n-1], corners[n-2]), r2.Sub(p, corners[n-2])) <= 0; n-- {
				corners = corners[:n-1]
			}
			corners = append(corners, p)
		}
		corners = corners[:len(corners)-1]
		slices.Reverse(points)
	}
	return corners
}

// offset returns a line moved to its right, with mitred corners.
func offset(line []r2.Vec, distance float64, closed bool) []r2.Vec {
	right := func(side int) r2.Vec {
		if !closed {
			side = min(max(side, 0), len(line)-2)
		}
		along := r2.Sub(line[(side+1)%len(line)], line[(side+len(line))%len(line)])
		return r2.Scale(-1/max(r2.Norm(along), math.SmallestNonzeroFloat32), draw.Across(along))
	}
	moved := make([]r2.Vec, len(line))
	for i, p := range line {
		before, after := right(i-1), right(i)
		moved[i] = draw.Along(p, r2.Add(before, after), distance/max(1+r2.Dot(before, after), 0.3))
	}
	return moved
}

// Pulley is a circle that a belt runs round.
type Pulley struct {
	Centre r2.Vec
	Radius float64
}

// Wrap returns the path of an open belt, anticlockwise, at a distance outside its pitch line.
func Wrap(first, second Pulley, outside float64) []r2.Vec {
	between := r2.Sub(second.Centre, first.Centre)
	heading := math.Atan2(between.Y, between.X)
	// Both straight runs leave the pulleys at this angle from the line of centres.
	leaves := math.Acos(min(max((first.Radius-second.Radius)/r2.Norm(between), -1), 1))
	loop := arc(nil, first.Centre, first.Radius+outside, heading+leaves, heading+2*math.Pi-leaves)
	return arc(loop, second.Centre, second.Radius+outside, heading-leaves, heading+leaves)
}
