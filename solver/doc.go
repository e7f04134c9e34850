// Package solver minimises the convex relaxation of the min-cut and Potts
// segmentation energies on a grid of pixels or voxels, with the six methods of Sun, Tai and
// Yuan, "Efficient ADMM and Splitting Methods for Continuous Min-cut and
// Max-flow Problems".
//
// With n labels, costs C and edge weights w, the energy of a field u on the
// simplex is
//
//	E(u) = Σ_i Σ_x u_i·C_i + α·w·|∇u_i|
//
// except that with two labels the boundary counts once, not once per label.
// Every [Report] carries a lower bound on the least energy, so a result is
// certified without knowing the optimum.
//
// The caller drives the iteration: make a [Solver] with [New], call
// [Solver.Step] or [Solver.Run], and read [Solver.Field] or [Solver.Labels].
// Between steps the problem, the parameters and the method may all change;
// the solver goes on from where it was.
//
// [NewVolume] does the same in three dimensions. [NewTiled] takes costs that are
// made on demand, so that time and memory grow with the boundary and not with the image.
//
// The environment variable SCRIBBLECUT_KERNEL (generic, avx2, avx512 or neon)
// overrides the choice of vector instructions.
package solver
