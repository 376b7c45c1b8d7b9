package ordinate.solver.method;

import java.util.Arrays;
import ordinate.linalg.Column;
import ordinate.linalg.IntList;
import ordinate.problem.Blocks;
import ordinate.solver.state.EnvelopeTerm;

/**
 * Which blocks of one term of h each block of x touches: the paper's J(i), as a list of pairs. It goes by whole blocks
 * of h, not by nonzeros, because an empty row inside a block still has a dual variable that must move.
 */
final class Incidence {
    /** The pairs of block i of x are starts[i]..starts[i + 1]. */
    final int[] starts;

    /** The block of h in each pair. */
    final int[] touched;

    /** The paper's m: how many blocks of x touch each block of h. */
    final int[] counts;

    /** 1/m. */
    final double[] shares;

    Incidence(Blocks variables, EnvelopeTerm term) {
        int[] owners = term.blocks.owners();
        int[] lastToucher = new int[term.blocks.count()];
        Arrays.fill(lastToucher, -1);
        counts = new int[lastToucher.length];
        starts = new int[variables.count() + 1];
        IntList pairs = new IntList();
        for (int b = 0; b < variables.count(); b++) {
            for (int j = variables.first(b); j < variables.end(b); j++) {
                Column column = term.column(j);
                for (int k = 0; k < column.count(); k++) {
                    int block = owners[column.row(k)];
                    if (column.value(k) != 0 && lastToucher[block] != b) {
                        lastToucher[block] = b;
                        counts[block]++;
                        pairs.add(block);
                    }
                }
            }
            starts[b + 1] = pairs.size();
        }
        touched = pairs.toArray();
        shares = Arrays.stream(counts).mapToDouble(count -> 1.0 / count).toArray();
    }
}
