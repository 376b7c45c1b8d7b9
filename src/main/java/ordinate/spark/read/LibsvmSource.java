package ordinate.spark.read;

import java.nio.charset.Charset;
import java.util.List;
import ordinate.InputException;
import ordinate.format.LibsvmParser;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;

/**
 * LIBSVM files.
 *
 * @param givenBase 0 or 1; or −1 to take 0 if any file has that index
 */
public record LibsvmSource(List<InputFile> files, Charset encoding, int givenBase) implements Source {
    @Override
    public FallibleRdd<Tile> read(Cluster cluster, LabelRule rule) {
        int base = givenBase;
        return Split.read(cluster, files, encoding, file -> true, (split, lines, conf) -> {
            LibsvmParser parser = new LibsvmParser(lines);
            TileBuilder builder = new TileBuilder(1, rule);
            return () -> {
                while (!builder.isFull(parser.largestIndex() + 1) && parser.next(builder.rows)) {
                    try {
                        builder.addLabel(0, parser.label());
                    } catch (InputException e) {
                        throw e.at(lines.place());
                    }
                    if (base == 1 && parser.sawIndexZero()) {
                        throw lines.error(
                                "there is an index 0, but the indices were to start at 1; if this file counts from 0, say --index-base 0");
                    }
                }
                return builder.rows() == 0 ? null : builder.build(parser.largestIndex() + 1, parser.sawIndexZero());
            };
        });
    }

    @Override
    public List<LabelColumn> labels() {
        return List.of(new LabelColumn("label", false, 0));
    }

    @Override
    public List<String> featureNames() {
        return List.of();
    }

    @Override
    public int indexBase(Survey survey) {
        return givenBase >= 0 ? givenBase : survey.hasIndexZero ? 0 : 1;
    }

    @Override
    public String describe(String failure, long rowsBefore) {
        return failure;
    }
}
