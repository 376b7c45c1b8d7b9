package ordinate.model.inference;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.linalg.Column;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Dense;
import ordinate.linalg.Matrix;
import ordinate.model.loss.AdditiveLoss;
import ordinate.model.loss.Loss;
import ordinate.model.loss.Response;
import ordinate.model.loss.ScoreResiduals;

/**
 * Some rows at the fit, with the columns of its {@link Regressors}.
 *
 * @param clusters empty if there are none
 */
@SuppressWarnings("ArrayRecordComponent")
record Rows(Matrix columns, Response response, double[] weights, double[] scores, long[] clusters)
        implements Serializable {
    int size() {
        return weights.length;
    }

    /** The memory needed to gather these rows: their entries twice, in pieces and joined, plus {@code perRow} bytes for each row. */
    long bytes(long perRow) {
        long bytes = perRow * size();
        Column view = new Column();
        for (int j = 0; j < columns.columns(); j++) {
            columns.load(j, view);
            bytes += 2L * (Integer.BYTES + Double.BYTES) * view.count();
        }
        return bytes;
    }

    Rows with(Matrix others) {
        return new Rows(others, response, weights, scores, clusters);
    }

    ScoreResiduals scoreResiduals(Loss loss) {
        return loss.scoreResiduals(response, weights, scores, columns);
    }

    /** The rows' weights in the information matrix. */
    double[] information(AdditiveLoss loss) {
        double[] information = loss.information(response.labels(), scores);
        for (int i = 0; i < information.length; i++) {
            information[i] = weights[i] > 0 ? weights[i] * information[i] : 0;
        }
        return information;
    }

    /** Concatenates the parts. */
    static Rows join(List<Rows> parts) {
        if (parts.size() == 1) {
            return parts.get(0);
        }
        return new Rows(
                RowSplit.stack(parts.stream().map(Rows::columns).toList()),
                Response.join(parts.stream().map(Rows::response).toList()),
                Dense.join(parts.stream().map(Rows::weights).toList()),
                Dense.join(parts.stream().map(Rows::scores).toList()),
                RowSplit.joinIds(parts.stream().map(Rows::clusters).toList()));
    }

    /** The parts of a split. Each has the labels alone for its response, which is all that a sum over the rows reads. */
    List<Rows> split(RowSplit split) {
        List<ColumnBlock> blocks = split.of(columns);
        return IntStream.range(0, blocks.size())
                .mapToObj(part -> new Rows(
                        blocks.get(part),
                        Response.of(split.of(response.labels(), part)),
                        split.of(weights, part),
                        split.of(scores, part),
                        split.of(clusters, part)))
                .toList();
    }
}
