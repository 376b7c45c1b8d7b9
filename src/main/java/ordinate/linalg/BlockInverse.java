package ordinate.linalg;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The inverse of a positive semi-definite matrix of which one block is known in full, and the rest only by its diagonal. It is exact if the
 * block is all that counts, and else a preconditioner. Unknowns that are aliased within the block, or whose diagonal is 0, get 0.
 */
public final class BlockInverse {
    /** A pivot below this share of its diagonal entry is that of an aliased column. */
    private static final double ALIASED = 1e-11;

    /** The entries of the block, by their places in it. */
    public interface Cells {
        double get(int a, int b);
    }

    private final double[] inverseDiagonal;
    private final Cholesky factor = new Cholesky();
    private final int[] kept;
    private final int aliased;

    /** The inverse of a diagonal. */
    public BlockInverse(double[] diagonal) {
        this(diagonal, new int[0], (a, b) -> 0);
    }

    /** @param block the unknowns of the block, whose entries of the diagonal are not read */
    public BlockInverse(double[] diagonal, int[] block, Cells cells) {
        inverseDiagonal =
                Arrays.stream(diagonal).map(entry -> entry > 0 ? 1 / entry : 0).toArray();
        IntList places = new IntList();
        double[] row = new double[block.length];
        for (int a = 0; a < block.length; a++) {
            inverseDiagonal[block[a]] = 0;
            places.add(a);
            for (int k = 0; k < places.size(); k++) {
                row[k] = cells.get(a, places.get(k));
            }
            if (!(factor.append(row, 0) > ALIASED * cells.get(a, a))) {
                factor.remove(places.size() - 1);
                places.truncate(places.size() - 1);
            }
        }
        kept = IntStream.of(places.toArray()).map(a -> block[a]).toArray();
        aliased = block.length - kept.length;
    }

    /** The number of the block's unknowns that depend on earlier ones. */
    public int aliased() {
        return aliased;
    }

    public double[] times(double[] b) {
        double[] x = new double[b.length];
        Dense.weightedAxpy(1, b, inverseDiagonal, x);
        double[] own = new double[kept.length];
        Arrays.setAll(own, k -> b[kept[k]]);
        factor.solve(own);
        for (int k = 0; k < kept.length; k++) {
            x[kept[k]] = own[k];
        }
        return x;
    }
}
