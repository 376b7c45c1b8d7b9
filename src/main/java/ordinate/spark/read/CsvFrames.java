package ordinate.spark.read;

import java.io.Serializable;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.InputException;
import ordinate.format.CellFormat;
import ordinate.format.CellOptions;
import ordinate.format.CsvDialect;
import ordinate.format.CsvOptions;
import ordinate.format.CsvRecords;
import ordinate.format.FormatSurvey;
import ordinate.format.Lines;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.Iterators;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** CSV files as a DataFrame. Each file has its own dialect and order of columns, and an error names its line. */
public final class CsvFrames {
    private static final int BATCH_CELLS = 1 << 16;

    /** The first cells that settle the format of each column. A later cell that does not agree is refused. */
    private static final int SAMPLE_CELLS = 1 << 16;

    /** A larger file is not searched for a row of totals, as the driver would read all of it. */
    private static final long SPREADSHEET_BYTES = 8 << 20;

    private final Cluster cluster;
    private final Configuration conf;
    private final List<InputFile> files;
    private final Charset encoding;
    private final CsvOptions options;
    private final InputFile firstFile;
    private final CsvDialect firstDialect;
    private final List<String> header;

    public CsvFrames(Cluster cluster, List<InputFile> files, Charset encoding, CsvOptions options) {
        this.cluster = cluster;
        conf = Cluster.hadoopConf(cluster.spark());
        this.files = files;
        this.encoding = encoding;
        this.options = options;
        Map.Entry<InputFile, CsvDialect> first = files.stream()
                .map(file -> Map.entry(file, dialect(file)))
                .filter(file -> !file.getValue().header().isEmpty())
                .findFirst()
                .orElseThrow(() -> new InputException("the input has no rows"));
        firstFile = first.getKey();
        firstDialect = first.getValue();
        header = firstDialect.header().stream().filter(name -> !name.isEmpty()).toList();
        if (firstDialect.rowNames()) {
            cluster.listener()
                    .warn(
                            firstFile.label()
                                    + " has one cell more in its rows than in its header, so the first is taken for the row's name, as R writes it, and skipped");
        }
    }

    /** Points out a last row of totals, which a fit would take for an observation. */
    public void warnOfTotals() {
        if (firstFile.length() > SPREADSHEET_BYTES) {
            return;
        }
        long line = firstFile.reading(conf, () -> {
            try (Lines lines = firstFile.lines(conf, encoding)) {
                return CsvRecords.lineOfTotals(lines);
            }
        });
        if (line > 0) {
            cluster.listener()
                    .warn(
                            firstFile.label() + ", line " + line
                                    + " looks like a row of totals, but is read like the others; delete it, or leave it out with --where");
        }
    }

    private CsvDialect dialect(InputFile file) {
        return dialect(file, conf, encoding.name(), options);
    }

    private static CsvDialect dialect(InputFile file, Configuration conf, String encoding, CsvOptions options) {
        return file.reading(conf, () -> {
            try (Lines lines = file.lines(conf, Charset.forName(encoding))) {
                return CsvDialect.detect(lines, file.label(), encoding, options);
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
    public Dataset<Row> read(List<String> names, List<CsvColumn> columns, CellOptions cells, boolean checked) {
        if (options.decimal() == 0 && columns.stream().anyMatch(column -> column.expectsOtherDecimal(firstDialect))) {
            cluster.listener()
                    .warn(firstFile.label() + " seems to have an unexpected decimal mark, so 1"
                            + firstDialect.decimal()
                            + "250 is read as one and a quarter, and 1" + (firstDialect.decimal() == ',' ? '.' : ',')
                            + "250 as 1250; say which it has with --csv-decimal");
        }
        FormatSurvey.Candidates candidates = new FormatSurvey.Candidates(cells);
        Map<String, FormatSurvey> surveys = survey(names, columns, candidates);
        List<CsvColumn.Reader> guessed = IntStream.range(0, names.size())
                .mapToObj(k -> reader(names.get(k), columns.get(k), surveys.get(names.get(k)), candidates))
                .toList();
        CsvKind[] kinds = guessed.stream().map(CsvColumn.Reader::kind).toArray(CsvKind[]::new);
        if (checked || Stream.of(kinds).anyMatch(CsvKind::isOpen)) {
            cluster.stage(
                            "read",
                            "finding the types of the columns",
                            () -> records(names, () -> new Guess(guessed)).collect())
                    .forEach(seen -> Arrays.setAll(kinds, k -> kinds[k].and(seen[k])));
        }
        List<CsvColumn.Reader> readers = IntStream.range(0, kinds.length)
                .mapToObj(k -> closed(guessed.get(k), kinds[k], candidates))
                .toList();
        StructField[] fields = new StructField[kinds.length];
        Arrays.setAll(fields, k -> field(names.get(k), readers.get(k)));
        return cluster.spark()
                .createDataFrame(
                        records(names, () -> new Convert(readers)).unwrap(List::iterator), new StructType(fields));
    }

    /** Surveys the columns that need it on their first cells, and on all cells where those leave a feature's format open. */
    private Map<String, FormatSurvey> survey(
            List<String> names, List<CsvColumn> columns, FormatSurvey.Candidates candidates) {
        Map<String, FormatSurvey> surveys = new HashMap<>();
        List<Integer> places = IntStream.range(0, names.size())
                .filter(k -> columns.get(k).needsSurvey())
                .boxed()
                .toList();
        if (places.isEmpty()) {
            return surveys;
        }
        List<String> sampled = places.stream().map(names::get).toList();
        List<FormatSurvey> sample = sample(sampled, candidates);
        IntStream.range(0, sampled.size()).forEach(k -> surveys.put(sampled.get(k), sample.get(k)));
        List<String> open = IntStream.range(0, sampled.size())
                .filter(k ->
                        sample.get(k).isOpen() && columns.get(places.get(k)).isOpenToDates())
                .mapToObj(sampled::get)
                .toList();
        if (!open.isEmpty()) {
            List<FormatSurvey> whole = cluster.stage(
                    "read",
                    "finding the formats of the columns",
                    () -> Surveying.merged(
                            records(open, () -> new Surveying(open.size(), candidates))
                                    .mapPartitions((index, batches) ->
                                            Iterators.of(Surveying.merged(batches, open.size(), candidates)))
                                    .collect()
                                    .iterator(),
                            open.size(),
                            candidates));
            IntStream.range(0, open.size()).forEach(k -> surveys.put(open.get(k), whole.get(k)));
        }
        return surveys;
    }

    private List<FormatSurvey> sample(List<String> names, FormatSurvey.Candidates candidates) {
        Surveying surveying = new Surveying(names.size(), candidates);
        int[] places = names.stream().mapToInt(firstDialect.header()::indexOf).toArray();
        return firstFile.reading(conf, () -> {
            try (Lines lines = firstFile.lines(conf, encoding)) {
                skipHeader(lines, firstDialect);
                CsvRecords records = new CsvRecords(lines, firstDialect.delimiter(), options.western());
                for (int cells = 0; cells < SAMPLE_CELLS && records.next(); cells += places.length) {
                    for (int k = 0; k < places.length; k++) {
                        surveying.accept(
                                k, places[k] < records.cells().length ? records.cells()[places[k]] : "", firstDialect);
                    }
                }
                return surveying.finish();
            } catch (CsvRecords.MalformedException e) {
                throw e.at(firstFile.label());
            }
        });
    }

    private CsvColumn.Reader reader(
            String name, CsvColumn column, @Nullable FormatSurvey survey, FormatSurvey.Candidates candidates) {
        CellFormat format = column.format(survey, candidates, firstDialect.decimal());
        boolean feature = column.kind() == CsvKind.FEATURE;
        CsvKind kind = feature ? CsvKind.of(format) : column.kind();
        if (feature && survey != null && kind != CsvKind.LEVEL) {
            survey.warnings(name, format).forEach(cluster.listener()::warn);
        }
        boolean takesGaps = column.gaps() == CsvColumn.Gaps.NULL
                || (column.gaps() == CsvColumn.Gaps.ALLOWED && kind != CsvKind.LEVEL);
        return new CsvColumn.Reader(kind, takesGaps, format);
    }

    /** The reader of a column for the kind that all its cells have shown. Among words, NULL and None are words. */
    private static CsvColumn.Reader closed(CsvColumn.Reader open, CsvKind kind, FormatSurvey.Candidates candidates) {
        if (!open.kind().isOpen()) {
            return open;
        }
        return new CsvColumn.Reader(
                kind == CsvKind.TEXT && open.kind() == CsvKind.LABEL ? CsvKind.LEVEL : kind,
                open.takesGaps(),
                kind.type().equals(DataTypes.StringType) ? candidates.of(CellFormat.Form.TEXT) : open.format());
    }

    /** A column says how its text was read, unless that was in the default way. */
    private static StructField field(String name, CsvColumn.Reader reader) {
        CellFormat format = reader.format();
        boolean plain = format.equals(CellFormat.TEXT) || format.equals(CellFormat.NUMBER);
        return new StructField(
                name, reader.kind().type(), true, plain ? Metadata.empty() : ColumnFormats.metadata(format));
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

    private static final class Surveying implements Sink<List<FormatSurvey>> {
        private final List<FormatSurvey> surveys;

        Surveying(int columns, FormatSurvey.Candidates candidates) {
            surveys = Stream.generate(() -> new FormatSurvey(candidates))
                    .limit(columns)
                    .toList();
        }

        static List<FormatSurvey> merged(
                Iterator<List<FormatSurvey>> parts, int columns, FormatSurvey.Candidates candidates) {
            List<FormatSurvey> whole = new Surveying(columns, candidates).surveys;
            parts.forEachRemaining(part ->
                    IntStream.range(0, columns).forEach(k -> whole.get(k).merge(part.get(k))));
            return whole;
        }

        @Override
        public void accept(int column, String cell, CsvDialect dialect) {
            surveys.get(column).add(cell, 1);
        }

        @Override
        public List<FormatSurvey> finish() {
            return surveys;
        }
    }

    private static final class Guess implements Sink<CsvKind[]> {
        private final CsvKind[] kinds;
        private final List<CsvColumn.Reader> readers;

        Guess(List<CsvColumn.Reader> readers) {
            this.readers = readers;
            kinds = readers.stream().map(CsvColumn.Reader::kind).toArray(CsvKind[]::new);
        }

        @Override
        public void accept(int column, String cell, CsvDialect dialect) {
            kinds[column] = kinds[column].and(readers.get(column).kindOf(cell, dialect));
        }

        @Override
        public CsvKind[] finish() {
            return kinds;
        }
    }

    private static final class Convert implements Sink<List<Row>> {
        private final List<CsvColumn.Reader> readers;
        private final List<Row> rows = new ArrayList<>();
        private final @Nullable Object[] values;

        Convert(List<CsvColumn.Reader> readers) {
            this.readers = readers;
            values = new Object[readers.size()];
        }

        @Override
        public void accept(int column, String cell, CsvDialect dialect) {
            values[column] = readers.get(column).parse(cell, dialect);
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
        boolean rowNames = firstDialect.rowNames();
        return Split.read(cluster, files, encoding, file -> dialect(file).splittable(), (split, lines, conf) -> {
            CsvDialect dialect = dialect(split.file(), conf, charset, given);
            if (dialect.header().isEmpty()) {
                return () -> null;
            }
            if (dialect.rowNames() && !rowNames) {
                throw new InputException(split.file().label()
                        + " has one cell more in its rows than in its header, unlike the first file");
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
                } catch (CsvRecords.MalformedException e) {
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
