package ordinate.spark.read;

import java.io.Serializable;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.InputException;
import ordinate.format.CsvDialect;
import ordinate.format.CsvOptions;
import ordinate.format.CsvRecords;
import ordinate.format.Lines;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** CSV files as a DataFrame. Each file has its own dialect and order of columns, and an error names its line. */
public final class CsvFrames {
    private static final int BATCH_CELLS = 1 << 16;

    /** The first cells that tell what each feature is. A later cell that does not agree is refused. */
    private static final int SAMPLE_CELLS = 1 << 16;

    private final Cluster cluster;
    private final Configuration conf;
    private final List<InputFile> files;
    private final Charset encoding;
    private final CsvOptions options;
    private final List<String> header;

    public CsvFrames(Cluster cluster, List<InputFile> files, Charset encoding, CsvOptions options) {
        this.cluster = cluster;
        conf = Cluster.hadoopConf(cluster.spark());
        this.files = files;
        this.encoding = encoding;
        this.options = options;
        header = files.stream()
                .map(this::dialect)
                .map(CsvDialect::header)
                .filter(names -> !names.isEmpty())
                .findFirst()
                .orElseThrow(() -> new InputException("the input has no rows"))
                .stream()
                .filter(name -> !name.isEmpty())
                .toList();
    }

    private CsvDialect dialect(InputFile file) {
        return dialect(file, conf, encoding.name(), options);
    }

    private static CsvDialect dialect(InputFile file, Configuration conf, String encoding, CsvOptions options) {
        return file.reading(conf, () -> {
            try (Lines lines = file.lines(conf, Charset.forName(encoding))) {
                return CsvDialect.detect(lines, file.label(), options);
            }
        });
    }

    /** The named columns of the first file. A column without a name, such as the index that pandas writes, is left out. */
    public List<String> header() {
        return header;
    }

    /**
     * Reads these columns. Those whose kind is open take a pass of their own to settle it, which also checks every number.
     *
     * @param checked whether to make that pass in any case, as Spark would retry a task that meets a bad cell later
     */
    public Dataset<Row> read(List<String> names, List<CsvColumn> columns, boolean checked) {
        List<CsvColumn> wanted = settleFeatures(names, columns);
        CsvKind[] kinds = wanted.stream().map(CsvColumn::kind).toArray(CsvKind[]::new);
        if (checked || Stream.of(kinds).anyMatch(CsvKind::isOpen)) {
            cluster.stage(
                            "read",
                            "finding the types of the columns",
                            () -> records(names, () -> new Guess(wanted)).collect())
                    .forEach(seen -> Arrays.setAll(kinds, k -> kinds[k].and(seen[k])));
        }
        Arrays.setAll(
                kinds,
                k -> kinds[k] == CsvKind.TEXT
                                && Set.of(CsvKind.LABEL, CsvKind.FEATURE)
                                        .contains(wanted.get(k).kind())
                        ? CsvKind.LEVEL
                        : kinds[k]);
        StructField[] fields = new StructField[kinds.length];

        Arrays.setAll(fields, k -> DataTypes.createStructField(names.get(k), kinds[k].type(), true));
        return cluster.spark()
                .createDataFrame(
                        records(names, () -> new Convert(wanted, kinds)).unwrap(List::iterator),
                        new StructType(fields));
    }

    /** Gives each feature the kind that most of its first cells have; numbers win a tie. One that starts with gaps alone stays open. */
    private List<CsvColumn> settleFeatures(List<String> names, List<CsvColumn> columns) {
        if (columns.stream().noneMatch(column -> column.kind() == CsvKind.FEATURE)) {
            return columns;
        }

        InputFile file = files.stream()
                .filter(each -> !dialect(each).header().isEmpty())
                .findFirst()
                .orElseThrow();
        CsvDialect dialect = dialect(file);
        List<Map<CsvKind, Integer>> votes = names.stream()
                .<Map<CsvKind, Integer>>map(name -> new EnumMap<>(CsvKind.class))
                .toList();
        int[] places = names.stream().mapToInt(dialect.header()::indexOf).toArray();
        file.reading(conf, () -> {
            try (Lines lines = file.lines(conf, encoding)) {
                skipHeader(lines, dialect);
                CsvRecords records = new CsvRecords(lines, dialect.delimiter(), options.western());
                for (int cells = 0; cells < SAMPLE_CELLS && records.next(); cells += places.length) {
                    for (int k = 0; k < places.length; k++) {
                        String cell = places[k] < records.cells().length ? records.cells()[places[k]] : "";
                        votes.get(k).merge(CsvKind.FEATURE.of(cell, dialect), 1, Integer::sum);
                    }
                }
                return votes;
            } catch (CsvRecords.LimitException e) {
                throw e.at(file.label());
            }
        });
        return IntStream.range(0, names.size())
                .mapToObj(k -> columns.get(k).kind() != CsvKind.FEATURE
                        ? columns.get(k)
                        : new CsvColumn(
                                Stream.of(CsvKind.REQUIRED_NUMBER, CsvKind.DATE, CsvKind.LEVEL)
                                        .filter(votes.get(k)::containsKey)
                                        .max(Comparator.comparingInt(
                                                kind -> votes.get(k).getOrDefault(kind, 0)))
                                        .orElse(CsvKind.FEATURE),
                                columns.get(k).takesGaps()))
                .toList();
    }

    private static void skipHeader(Lines lines, CsvDialect dialect) {
        while (lines.count() < dialect.headerLine() && lines.next()) {
            // The title and the header have been read already.
        }
    }

    /** Takes the cells of a batch of records. */
    private interface Sink<T> {
        void accept(int column, String cell, CsvDialect dialect);

        T finish();
    }

    private interface Sinks<T> extends Supplier<Sink<T>>, Serializable {}

    private static final class Guess implements Sink<CsvKind[]> {
        private final CsvKind[] kinds;
        private final List<CsvColumn> wanted;

        Guess(List<CsvColumn> wanted) {
            this.wanted = wanted;
            kinds = wanted.stream().map(CsvColumn::kind).toArray(CsvKind[]::new);
        }

        @Override
        public void accept(int column, String cell, CsvDialect dialect) {
            if (!wanted.get(column).isGap(cell)) {
                kinds[column] = kinds[column].and(wanted.get(column).kind().of(cell, dialect));
            }
        }

        @Override
        public CsvKind[] finish() {
            return kinds;
        }
    }

    private static final class Convert implements Sink<List<Row>> {
        private final CsvKind[] kinds;
        private final List<CsvColumn> wanted;
        private final List<Row> rows = new ArrayList<>();
        private final @Nullable Object[] values;

        Convert(List<CsvColumn> wanted, CsvKind[] kinds) {
            this.wanted = wanted;
            this.kinds = kinds;
            values = new Object[kinds.length];
        }

        @Override
        public void accept(int column, String cell, CsvDialect dialect) {
            values[column] = wanted.get(column).isGap(cell) ? null : kinds[column].parse(cell, dialect);
            if (column == values.length - 1) {
                rows.add(RowFactory.create(values.clone()));
            }
        }

        @Override
        public List<Row> finish() {
            return rows;
        }
    }

    private <T> FallibleRdd<T> records(List<String> names, Sinks<T> sinks) {
        String charset = encoding.name();
        CsvOptions given = options;
        return Split.read(cluster, files, encoding, file -> dialect(file).splittable(), (split, lines, conf) -> {
            CsvDialect dialect = dialect(split.file(), conf, charset, given);
            if (dialect.header().isEmpty()) {
                return () -> null;
            }
            int[] places = names.stream()
                    .mapToInt(name -> dialect.header()
                            .indexOf(Columns.match(dialect.header(), name)
                                    .orElseThrow(() -> InputException.unknown("column", name, dialect.header())
                                            .at(split.file().label()))))
                    .toArray();
            if (split.from() == 0) {
                skipHeader(lines, dialect);
            }
            long skipped = lines.count();
            CsvRecords records = new CsvRecords(lines, dialect.delimiter(), given.western());
            return () -> {
                try {
                    return batch(records, dialect, places, sinks.get());
                } catch (CsvRecords.LimitException e) {
                    throw e.at(lines.place());
                } catch (RecordException e) {
                    throw e.cause.at(lines.place(skipped + records.line()) + e.column);
                }
            };
        });
    }

    private static <T> @Nullable T batch(CsvRecords records, CsvDialect dialect, int[] places, Sink<T> sink) {
        int count = 0;
        for (; count < BATCH_CELLS && records.next(); count += places.length) {
            String[] cells = records.cells();
            int width = dialect.header().size();
            if (cells.length > width && Arrays.stream(cells).skip(width).anyMatch(cell -> !cell.isEmpty())) {
                throw new RecordException(
                        "",
                        new InputException(
                                "there are " + cells.length + " cells, but the header has " + width
                                        + "; if the delimiter or the header was misjudged, give --csv-delimiter or --csv-header-line"));
            }
            for (int k = 0; k < places.length; k++) {
                try {
                    sink.accept(k, places[k] < cells.length ? cells[places[k]] : "", dialect);
                } catch (InputException e) {
                    throw new RecordException(", column '" + dialect.header().get(places[k]) + "'", e);
                }
            }
        }
        return count == 0 ? null : sink.finish();
    }

    /** An error in the current record, which does not know its line yet. */
    private static final class RecordException extends RuntimeException {
        private static final long serialVersionUID = 1L;

        final String column;
        final InputException cause;

        RecordException(String column, InputException cause) {
            super(cause);
            this.column = column;
            this.cause = cause;
        }
    }
}
