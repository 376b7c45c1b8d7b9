package ordinate.model.penalty;

import java.util.Arrays;
import ordinate.atom.Atom;
import ordinate.atom.Atoms;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.IntList;
import ordinate.linalg.Matrix;
import ordinate.model.design.Layout;
import ordinate.model.spec.Penalty;
import ordinate.problem.Term;

/** The total variation of each output's γ on a row-major grid: the sum of the norms of the cells' forward differences. */
final class TotalVariation {
    private TotalVariation() {}

    static Term term(Layout layout) {
        Penalty.Variation part =
                layout.spec.penalty().part(Penalty.Variation.class).orElseThrow();
        int[] shape = part.shape();
        int[] positionOf = layout.positionsByFeature();
        Arrays.setAll(positionOf, j -> positionOf[j] >= 0 && layout.unscaled[positionOf[j]] ? -1 : positionOf[j]);
        IntList starts = new IntList();
        IntList cells = new IntList();
        IntList neighbours = new IntList();
        starts.add(0);
        for (int cell = 0; cell < part.cells(); cell++) {
            for (int axis = shape.length - 1, stride = 1; axis >= 0; stride *= shape[axis--]) {
                if (cell / stride % shape[axis] < shape[axis] - 1) {
                    cells.add(positionOf[cell]);
                    neighbours.add(positionOf[cell + stride]);
                }
            }
            if (cells.size() > starts.get(starts.size() - 1)) {
                starts.add(cells.size());
            }
        }
        int blocks = starts.size() - 1;
        int[] allStarts = new int[blocks * layout.outputs + 1];
        Arrays.setAll(allStarts, b -> b == 0 ? 0 : (b - 1) / blocks * cells.size() + starts.get((b - 1) % blocks + 1));
        Atom[] atoms = new Atom[allStarts.length - 1];
        Arrays.setAll(atoms, b -> allStarts[b + 1] - allStarts[b] == 1 ? Atoms.ABS : Atoms.NORM2);
        return Term.of(atoms)
                .matrix(differences(layout, cells, neighbours))
                .blocks(allStarts)
                .weight(part.weight())
                .asPenalty();
    }

    /** A position of −1 is a feature whose γ is 0 whatever its coefficient. */
    private static Matrix differences(Layout layout, IntList cells, IntList neighbours) {
        int outputs = layout.outputs;
        return ColumnBlock.of(cells.size() * outputs, layout.variables(), sink -> {
            for (int row = 0; row < cells.size() * outputs; row++) {
                int output = row / cells.size();
                int cell = cells.get(row % cells.size());
                int neighbour = neighbours.get(row % cells.size());
                if (cell >= 0) {
                    sink.accept(row, cell * outputs + output, -1);
                }
                if (neighbour >= 0) {
                    sink.accept(row, neighbour * outputs + output, 1);
                }
            }
        });
    }
}
