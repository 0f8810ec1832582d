package org.randnla.support.leastsquares;

import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;

/** An n×k matrix M and an orthonormal Q with [ST; δI]·M = Q, where k is the rank. S may be the identity. */
public interface Factorization {
    /** M, whose range is orthogonal to the null space. */
    LinearOperator preconditioner();

    /** An orthonormal basis of the null space. */
    Matrix nullSpace();

    /** Q*·[SB; 0], from SB. */
    Matrix applyAdjointQ(Matrix sketched, Scratch scratch);

    /** QZ. */
    Matrix applyQ(Matrix z, Scratch scratch);

    default int rank() {
        return preconditioner().columns();
    }

    /** The X of least norm that minimizes ‖STX − SB‖² + δ²‖X‖², from SB. */
    default Matrix solve(Matrix sketched, Scratch scratch) {
        try (Scratch temporary = Scratch.open()) {
            return preconditioner().times(applyAdjointQ(sketched, temporary), scratch);
        }
    }

    /** The Y of least norm that minimizes ‖[ST; δI]*·Y − B‖. */
    default Matrix solveAdjoint(Matrix b, Scratch scratch) {
        return applyQ(preconditioner().adjoint().times(b, scratch), scratch);
    }
}
