// Package gram factors J W Jᵀ for a sparse J and a diagonal W, and survives loss of rank.
//
// The factor is L D Lᵀ in skyline form, in the order in which the rows were added. Its pattern is fixed by
// Arrange; the values may then change freely. Nothing allocates once the buffers have grown.
package gram

import "slices"

// Row is a sparse row of J. A System keeps these slices and reads Values afresh each time.
type Row struct {
	Columns []int32
	Values  []float64
}

// Dot returns the product of the row and a dense vector.
func (r Row) Dot(x []float64) float64 {
	sum, values := 0.0, r.Values[:len(r.Columns)]
	for k, column := range r.Columns {
		sum += values[k] * x[column]
	}
	return sum
}

// AddTo adds factor times the row to a dense vector.
func (r Row) AddTo(x []float64, factor float64) {
	values := r.Values[:len(r.Columns)]
	for k, column := range r.Columns {
		x[column] += factor * values[k]
	}
}

// Norm2 returns the row's weighted square.
func (r Row) Norm2(weights []float64) float64 {
	sum := 0.0
	for k, column := range r.Columns {
		sum += r.Values[k] * r.Values[k] * weights[column]
	}
	return sum
}

// entry is one value of J, seen from its column.
type entry struct {
	value *float64
	row   int32
	base  int32 // lower[base+j] is entry (row, j) of the matrix
}

// System is J W Jᵀ for a set of rows.
type System struct {
	Rows []Row
	// Floors holds the pivot at or below which Factor leaves a row out as dependent. Form sets it at the
	// level of rounding, and the caller may raise it.
	Floors []float64
	// Pivots holds D after Factor: the weighted square of each row's distance from the rows before it.
	Pivots []float64

	first, base []int32
	lower       []float64
	inverse     []float64 // 1/D, or 0 for a row that is left out
	// used lists the columns that have entries, and columnEnd where each one's end. There may be far more that have none.
	used, columnEnd []int32
	next            []int32 // by column; all zeros between uses
	entries         []entry
	gathered        []float64
}

const roundingFloor = 1e-14

// Resize returns a slice of the given length, reusing the memory of the old one if it can.
func Resize[T any](old []T, length int) []T {
	if cap(old) < length {
		return make([]T, length, length+length/4)
	}
	return old[:length]
}

// Reset removes all rows.
func (s *System) Reset() { s.Rows = s.Rows[:0] }

// Add appends a row.
func (s *System) Add(row Row) { s.Rows = append(s.Rows, row) }

// Arrange fixes the pattern, after the last Add.
func (s *System) Arrange(columns int) {
	n := len(s.Rows)
	s.Floors, s.Pivots, s.inverse = Resize(s.Floors, n), Resize(s.Pivots, n), Resize(s.inverse, n)
	s.first, s.base, s.gathered = Resize(s.first, n), Resize(s.base, n), Resize(s.gathered, n)
	s.next, s.used, s.columnEnd = Resize(s.next, columns), s.used[:0], s.columnEnd[:0]
	for _, row := range s.Rows {
		for _, column := range row.Columns {
			if s.next[column]++; s.next[column] == 1 {
				s.used = append(s.used, column)
			}
		}
	}
	slices.Sort(s.used)
	total := int32(0)
	for _, column := range s.used {
		s.next[column], total = total, total+s.next[column]
		s.columnEnd = append(s.columnEnd, total)
	}
	s.entries = Resize(s.entries, int(total))
	for i, row := range s.Rows {
		s.first[i] = int32(i)
		for k, column := range row.Columns {
			s.entries[s.next[column]] = entry{value: &row.Values[k], row: int32(i)}
			s.next[column]++
		}
	}
	for _, column := range s.used {
		s.next[column] = 0
	}
	s.findSkyline()
}

func (s *System) findSkyline() {
	start := int32(0)
	for _, end := range s.columnEnd {
		for _, e := range s.entries[start:end] {
			s.first[e.row] = min(s.first[e.row], s.entries[start].row)
		}
		start = end
	}
	size := int32(0)
	for i, first := range s.first {
		s.base[i] = size - first
		size += int32(i) - first + 1
	}
	s.lower = Resize(s.lower, int(size))
	for k := range s.entries {
		s.entries[k].base = s.base[s.entries[k].row]
	}
}

// Form computes the matrix from the rows' present values.
func (s *System) Form(weights []float64) {
	lower := s.lower
	clear(lower)
	start := int32(0)
	for k, end := range s.columnEnd {
		entries := s.entries[start:end]
		start = end
		gathered, weight := s.gathered[:len(entries)], weights[s.used[k]]
		for a, e := range entries {
			value := *e.value
			gathered[a] = value
			if value *= weight; value == 0 {
				continue
			}
			for b, other := range entries[:a+1] {
				lower[e.base+other.row] += value * gathered[b]
			}
		}
	}
	for i, base := range s.base {
		s.Floors[i] = roundingFloor * lower[int(base)+i]
	}
}

// Damp adds to a row's diagonal entry, between Form and Factor.
func (s *System) Damp(row int, damping float64) { s.lower[int(s.base[row])+row] += damping }

// Factor factors the matrix and returns how many rows it left out.
func (s *System) Factor() (leftOut int) {
	lower, inverse := s.lower, s.inverse
	for i, first32 := range s.first {
		first, base := int(first32), int(s.base[i])
		row := lower[base+first : base+i]
		for j := first + 1; j < i; j++ {
			from, other := max(first, int(s.first[j])), int(s.base[j])
			row[j-first] -= dot(row[from-first:j-first], lower[other+from:other+j])
		}
		pivot := lower[base+i]
		for k, inv := range inverse[first:i] {
			scaled := row[k] * inv
			pivot -= scaled * row[k]
			row[k] = scaled
		}
		s.Pivots[i] = pivot
		if pivot <= s.Floors[i] {
			inverse[i] = 0
			leftOut++
		} else {
			inverse[i] = 1 / pivot
		}
	}
	return leftOut
}

// LeftOut reports whether Factor found the row dependent on those before it.
func (s *System) LeftOut(row int) bool { return s.inverse[row] == 0 }

// Solve replaces x, which has an entry for each row, with the solution. Rows left out get 0.
func (s *System) Solve(x []float64) {
	for i, first := range s.first {
		base := int(s.base[i])
		x[i] -= dot(s.lower[base+int(first):base+i], x[first:i])
	}
	for i, inv := range s.inverse {
		x[i] *= inv
	}
	for i := len(s.first) - 1; i > 0; i-- {
		first, base, value := int(s.first[i]), int(s.base[i]), x[i]
		row := s.lower[base+first : base+i]
		earlier := x[first:i][:len(row)]
		for k, l := range row {
			earlier[k] -= l * value
		}
	}
}

// Apply sets out to J x.
func (s *System) Apply(x, out []float64) {
	for i := range s.Rows {
		out[i] = s.Rows[i].Dot(x)
	}
}

// Spread adds W Jᵀ y to out.
func (s *System) Spread(y, weights, out []float64) {
	for i := range s.Rows {
		row, factor := &s.Rows[i], y[i]
		values := row.Values[:len(row.Columns)]
		for k, column := range row.Columns {
			out[column] += factor * values[k] * weights[column]
		}
	}
}

func dot(a, b []float64) float64 {
	b = b[:len(a)]
	var even, odd float64 // two sums, so that a long product does not wait on each addition
	k := 1
	for ; k < len(a); k += 2 {
		even += a[k-1] * b[k-1]
		odd += a[k] * b[k]
	}
	if k == len(a) {
		even += a[k-1] * b[k-1]
	}
	return even + odd
}
