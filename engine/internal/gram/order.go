package gram

import "slices"

// Banded returns an order of rows, given by their columns, that keeps the skyline of J Jᵀ low: the reverse
// of a breadth-first walk from a far end (Cuthill and McKee's idea).
func Banded(rows [][]int32, columns int) []int32 {
	w := walker{rows: rows, users: make([][]int32, columns), rowMark: make([]int, len(rows)), columnMark: make([]int, columns)}
	for i, row := range rows {
		for _, column := range row {
			w.users[column] = append(w.users[column], int32(i))
		}
	}
	var order []int32
	for i := range rows {
		if w.rowMark[i] == 0 {
			trial := w.walk(int32(i))
			group := w.walk(trial[len(trial)-1])
			slices.Reverse(group)
			order = append(order, group...)
		}
	}
	return order
}

type walker struct {
	rows, users         [][]int32
	rowMark, columnMark []int
	walks               int
}

// walk returns the rows that can be reached from start through shared columns, nearest first.
func (w *walker) walk(start int32) []int32 {
	w.walks++
	w.rowMark[start] = w.walks
	found := []int32{start}
	for next := 0; next < len(found); next++ {
		for _, column := range w.rows[found[next]] {
			if w.columnMark[column] == w.walks {
				continue
			}
			w.columnMark[column] = w.walks
			for _, row := range w.users[column] {
				if w.rowMark[row] != w.walks {
					w.rowMark[row] = w.walks
					found = append(found, row)
				}
			}
		}
	}
	return found
}
