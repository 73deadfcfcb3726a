package gram

// Freedom is a set of sparse directions in which a vector may move, such as the states of self-stress of
// a redundant structure.
type Freedom struct {
	System
	columns []int32
	values  []float64
	ends    []int
	amounts []float64
}

// Clear removes all directions.
func (f *Freedom) Clear() { f.columns, f.values, f.ends = f.columns[:0], f.values[:0], f.ends[:0] }

// Put adds an entry to the direction being built. A column may be put once in each.
func (f *Freedom) Put(column int32, value float64) {
	f.columns, f.values = append(f.columns, column), append(f.values, value)
}

// End finishes a direction.
func (f *Freedom) End() { f.ends = append(f.ends, len(f.values)) }

// Prepare factors the directions, after the last End. Rows then holds them.
func (f *Freedom) Prepare(weights []float64) {
	f.Reset()
	start := 0
	for _, end := range f.ends {
		f.Add(Row{f.columns[start:end], f.values[start:end]})
		start = end
	}
	f.Arrange(len(weights))
	f.Form(weights)
	f.Factor()
	f.amounts = Resize(f.amounts, len(f.ends))
}

// Minimise moves x along the directions to where its weighted norm is least.
func (f *Freedom) Minimise(x, weights []float64) {
	for i, row := range f.Rows {
		f.amounts[i] = 0
		for k, column := range row.Columns {
			f.amounts[i] -= row.Values[k] * weights[column] * x[column]
		}
	}
	f.Solve(f.amounts)
	for i, row := range f.Rows {
		row.AddTo(x, f.amounts[i])
	}
}
