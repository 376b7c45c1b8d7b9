package ordinate.solver.certificate;

import java.util.List;
import ordinate.linalg.IntList;

/**
 * A primal and a dual point, with their products with the data. The {@link Judge} reads the arrays and never writes them.
 *
 * @param penaltyFactor what g, and the terms of h that are penalties, are multiplied by
 * @param blocks the blocks of x to judge. On every other, x is 0 and v has been proved to lie in ∂G(0)
 * @param v −Σ Aᵀ · (dual point) over Q, f and h: the argument of G*
 * @param smooth one for each term of f, and one for Q
 * @param images Ah · x for each term of h
 * @param y the dual point of each term of h, which holds the multipliers of the constraints
 * @param columnNorms the norm of each block's columns in Q and f, which sets the rounding error of their images
 * @param cancelled empty, or for each entry of v the size of the terms that were cancelled in building the dual point
 */
@SuppressWarnings("ArrayRecordComponent")
public record Evidence(
        double penaltyFactor,
        double[] x,
        IntList blocks,
        double[] v,
        List<? extends SmoothEvidence> smooth,
        double[][] images,
        double[][] y,
        double[] columnNorms,
        double[] cancelled) {}
