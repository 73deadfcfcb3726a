package engine

// UseSpatialKernel makes the builder's model run on the general kernel even if its tree is planar.
func (b *Builder) UseSpatialKernel() { b.spatial = true }

// IsPlanar reports whether the model runs on the planar kernel.
func (m *Model) IsPlanar() bool { return m.system.Tree.Planar }
