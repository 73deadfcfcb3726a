package draw

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
)

// Point is a place in the picture in pixels, with y downwards.
type Point = r2.Vec

// Pt returns the point at x, y.
func Pt(x, y float64) Point { return Point{X: x, Y: y} }

// Along returns the point that lies distance times direction from p.
func Along(p, direction Point, distance float64) Point {
	return r2.Add(p, r2.Scale(distance, direction))
}

// Across returns v turned by a quarter turn, from x towards y.
func Across(v Point) Point { return Pt(-v.Y, v.X) }

// Polar returns the point at a radius and an angle, from x towards y.
func Polar(radius, angle float64) Point {
	sin, cos := math.Sincos(angle)
	return Pt(radius*cos, radius*sin)
}

// Distance returns how far apart two points are.
func Distance(a, b Point) float64 { return math.Sqrt(r2.Norm2(r2.Sub(a, b))) }

// Rect is an upright rectangle.
type Rect struct{ Left, Top, Right, Bottom float64 }

// Box returns the rectangle with the given top left corner and size.
func Box(x, y, width, height float64) Rect { return Rect{x, y, x + width, y + height} }

// Nowhere returns the rectangle that holds no point, to be grown by With.
func Nowhere() Rect { return Rect{math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1)} }

// Bounds returns the least rectangle that holds the points.
func Bounds(points []Point) Rect {
	r := Nowhere()
	for _, p := range points {
		r = r.With(p)
	}
	return r
}

// Width returns the extent along x.
func (r Rect) Width() float64 { return r.Right - r.Left }

// Height returns the extent along y.
func (r Rect) Height() float64 { return r.Bottom - r.Top }

// Centre returns the middle of r.
func (r Rect) Centre() Point { return Pt((r.Left+r.Right)/2, (r.Top+r.Bottom)/2) }

// Empty reports whether r holds no point.
func (r Rect) Empty() bool { return !(r.Left <= r.Right && r.Top <= r.Bottom) }

// With returns r grown to hold p.
func (r Rect) With(p Point) Rect {
	return Rect{min(r.Left, p.X), min(r.Top, p.Y), max(r.Right, p.X), max(r.Bottom, p.Y)}
}

// Union returns the least rectangle that holds both.
func (r Rect) Union(s Rect) Rect {
	return Rect{min(r.Left, s.Left), min(r.Top, s.Top), max(r.Right, s.Right), max(r.Bottom, s.Bottom)}
}

// Inset returns r with each side moved inwards, or outwards for a negative distance.
func (r Rect) Inset(by float64) Rect {
	return Rect{r.Left + by, r.Top + by, r.Right - by, r.Bottom - by}
}

// Holds reports whether p lies in r.
func (r Rect) Holds(p Point) bool {
	return p.X >= r.Left && p.X <= r.Right && p.Y >= r.Top && p.Y <= r.Bottom
}

// Encloses reports whether all of s lies in r.
func (r Rect) Encloses(s Rect) bool {
	return s.Left >= r.Left && s.Right <= r.Right && s.Top >= r.Top && s.Bottom <= r.Bottom
}

// Overlaps reports whether the two rectangles share any area.
func (r Rect) Overlaps(s Rect) bool {
	return s.Left < r.Right && s.Right > r.Left && s.Top < r.Bottom && s.Bottom > r.Top
}

// Corners returns the corners in order round r.
func (r Rect) Corners() [4]Point {
	return [4]Point{Pt(r.Left, r.Top), Pt(r.Right, r.Top), Pt(r.Right, r.Bottom), Pt(r.Left, r.Bottom)}
}

// Inside reports whether p lies in the closed loop.
func Inside(loop []Point, p Point) bool {
	inside := false
	for i, a := range loop {
		b := loop[(i+1)%len(loop)]
		if (a.Y > p.Y) != (b.Y > p.Y) && p.X < a.X+(p.Y-a.Y)/(b.Y-a.Y)*(b.X-a.X) {
			inside = !inside
		}
	}
	return inside
}

// AppendArc appends a circular arc, with enough points to look smooth at a radius in pixels.
func AppendArc(points []Point, centre Point, radius, from, to float64) []Point {
	pieces := int(math.Abs(to-from)*math.Sqrt(min(math.Abs(radius), 4000))*1.1) + 2
	for i := 0; i <= pieces; i++ {
		points = append(points, r2.Add(centre, Polar(radius, from+(to-from)*float64(i)/float64(pieces))))
	}
	return points
}

// trim cuts a path down to a rectangle by Sutherland and Hodgman's method. What lay outside comes
// to run along the rectangle's sides, so the caller passes one a little larger than what is seen.
func trim(path []Point, closed bool, r Rect) []Point {
	for _, depth := range [4]func(Point) float64{
		func(p Point) float64 { return p.X - r.Left },
		func(p Point) float64 { return r.Right - p.X },
		func(p Point) float64 { return p.Y - r.Top },
		func(p Point) float64 { return r.Bottom - p.Y },
	} {
		kept := make([]Point, 0, len(path)+4)
		for i, a := range path {
			b := path[(i+1)%len(path)]
			da, db := depth(a), depth(b)
			if da >= 0 {
				kept = append(kept, a)
			}
			if (da >= 0) != (db >= 0) && (closed || i+1 < len(path)) {
				kept = append(kept, Along(a, r2.Sub(b, a), da/(da-db)))
			}
		}
		path = kept
	}
	return path
}

// RoundDown returns the greatest of 1, 2 or 5 times a power of ten that does not exceed value.
func RoundDown(value float64) float64 {
	value *= 1 + 1e-9
	decade := math.Pow(10, math.Floor(math.Log10(value)))
	for _, step := range [...]float64{5, 2} {
		if step*decade <= value {
			return step * decade
		}
	}
	return decade
}
