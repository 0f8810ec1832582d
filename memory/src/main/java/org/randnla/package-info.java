/**
 * Matrices and operators. Start with {@link org.randnla.Matrix}: {@code copyOf} takes Java arrays, {@code wrap} takes
 * off-heap memory, and {@code toArray} gives arrays back. {@link org.randnla.SparseMatrix} is the sparse form,
 * {@link org.randnla.LinearOperator} is any matrix known by its products, and {@link org.randnla.Blas} has the
 * arithmetic.
 *
 * <p>A matrix is a view of off-heap memory, and lives as long as the {@link java.lang.foreign.Arena} of that memory. A
 * method that takes an arena allocates its result there. Use after the arena is closed throws
 * {@link java.lang.IllegalStateException}, and use of a confined arena from another thread throws
 * {@link java.lang.WrongThreadException}.
 *
 * <p>Indices start at 0, and A* is the conjugate transpose. Bad arguments throw
 * {@link java.lang.IllegalArgumentException}, and a numerical failure throws {@link org.randnla.NumericalException}.
 */
package org.randnla;
