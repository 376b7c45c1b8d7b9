package ordinate.spark.result;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import ordinate.InputException;
import ordinate.model.loss.Loss;
import ordinate.model.loss.Losses;
import ordinate.scoring.encoding.Encoding;
import ordinate.spark.encoding.EncodingJson;
import ordinate.spark.read.Classes;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructType;

/**
 * What a row of a path table needs to become a model. It rides in the metadata of the {@code coefficients} column.
 *
 * @param loss empty if it goes by the number of classes; a {@code loss} column overrides it
 * @param labels the label columns, with the classes of each
 * @param indexBase of the LIBSVM files that were read; −1 for a table
 * @param encoding of a raw table's columns; the names of its features follow from it, and are not stored
 * @param hasLocalKeys whether it is of format 2 or earlier, where a timestamp met a key of another type in the session's time zone
 */
public record PathInfo(
        String loss,
        List<String> keys,
        boolean namesLabel,
        List<String> labels,
        List<Classes> classes,
        List<String> featureNames,
        int indexBase,
        Encoding encoding,
        boolean hasLocalKeys)
        implements Serializable {
    private static final String KEY = "ordinate";
    private static final String ENCODING = "encoding";
    private static final String LOCAL_KEYS = "localKeys";

    Metadata toMetadata() {
        MetadataBuilder info = new MetadataBuilder()
                .putString("loss", loss)
                .putStringArray("keys", keys.toArray(new String[0]))
                .putBoolean("namesLabel", namesLabel)
                .putBoolean(LOCAL_KEYS, hasLocalKeys)
                .putStringArray("featureNames", encoding.isNone() ? featureNames.toArray(new String[0]) : new String[0])
                .putLong("indexBase", indexBase);
        if (!encoding.isNone()) {
            info.putStringArray(ENCODING, EncodingJson.write(encoding).toArray(new String[0]));
        }
        Metadata[] targets = new Metadata[labels.size()];
        Arrays.setAll(
                targets,
                k -> new MetadataBuilder()
                        .putString("name", labels.get(k))
                        .putString("type", classes.get(k).type().typeName())
                        .putStringArray(
                                "classes",
                                classes.get(k).values().stream()
                                        .map(String::valueOf)
                                        .toArray(String[]::new))
                        .build());
        return new MetadataBuilder()
                .putMetadata(KEY, info.putMetadataArray("labels", targets).build())
                .build();
    }

    /** The information in the schema of a path table. */
    public static PathInfo of(StructType schema) {
        if (schema.getFieldIndex(Tables.COEFFICIENTS).isEmpty()
                || !schema.apply(Tables.COEFFICIENTS).metadata().contains(KEY)) {
            throw new InputException(
                    "this is not a row of a path table: it needs the column 'coefficients' with its metadata, as path() returns it");
        }
        Metadata info = schema.apply(Tables.COEFFICIENTS).metadata().getMetadata(KEY);
        List<String> labels = new ArrayList<>();
        List<Classes> classes = new ArrayList<>();
        for (Metadata target : info.getMetadataArray("labels")) {
            labels.add(target.getString("name"));
            classes.add(new Classes(strings(target, "classes").stream()
                    .<Object>map(text -> switch (target.getString("type")) {
                        case "double" -> Double.valueOf(text);
                        case "boolean" -> Boolean.valueOf(text);
                        default -> text;
                    })
                    .toList()));
        }
        Encoding encoding = info.contains(ENCODING) ? EncodingJson.read(strings(info, ENCODING)) : Encoding.NONE;
        return new PathInfo(
                info.getString("loss"),
                strings(info, "keys"),
                info.getBoolean("namesLabel"),
                labels,
                classes,
                encoding.isNone() ? strings(info, "featureNames") : encoding.featureNames(),
                (int) info.getLong("indexBase"),
                encoding,
                !info.contains(LOCAL_KEYS) || info.getBoolean(LOCAL_KEYS));
    }

    /** An empty array comes back from JSON as one of longs, so its type cannot be asked for. */
    private static List<String> strings(Metadata metadata, String key) {
        try {
            return List.of(metadata.getStringArray(key));
        } catch (ClassCastException empty) {
            return List.of();
        }
    }

    /** Whether the table has a column of the grid that gives each row's loss. */
    public boolean variesLoss(StructType schema) {
        return schema.getFieldIndex("loss").isDefined() && !keys.contains("loss");
    }

    /** The columns that tell a table's models apart: the keys, and the label's name where there may be several. */
    public List<String> modelKeys() {
        return namesLabel
                ? Stream.concat(keys.stream(), Stream.of(Tables.LABEL)).toList()
                : keys;
    }

    /** The name of each row's loss. */
    public Column lossColumn(StructType schema) {
        return variesLoss(schema) ? functions.col("loss") : functions.lit(loss);
    }

    /** The name of each row's label column. */
    public Column targetColumn() {
        return namesLabel ? functions.col(Tables.LABEL) : functions.lit(labels.get(0));
    }

    /** The place of a row's label column among {@link #labels}. */
    public int target(Row row) {
        return namesLabel ? labels.indexOf(row.<String>getAs(Tables.LABEL)) : 0;
    }

    /** A row's loss, with the default of its parameter. */
    public Loss lossOf(Row row) {
        return lossNamed(variesLoss(row.schema()) ? row.getAs("loss") : loss, classes.get(target(row)));
    }

    /** The loss of this name; one that is empty or auto goes by the classes. */
    public static Loss lossNamed(String name, Classes classes) {
        return name.isEmpty() || name.equalsIgnoreCase("auto") ? Losses.forClasses(classes.size()) : Losses.named(name);
    }
}
