package ordinate.spark.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import ordinate.Sparks;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TableTest {
    /** Three rows that claim to take 30 GB. */
    private static Table large(Cluster cluster) {
        try (cluster) {
            FallibleRdd<Table.Rows> rows =
                    cluster.cache(cluster.tasks(3, 3, k -> new Table.Rows(k, List.of(RowFactory.create(k)))));
            return Table.keep(cluster, StructType.fromDDL("k int"), rows, new long[] {10L << 30, 10L << 30, 10L << 30});
        }
    }

    @Test
    void aLargeResultLivesInFilesAndNeedsNoExecutor(@TempDir Path folder) {
        Table table = large(new Cluster(Sparks.session(), new Listener() {}, folder.toString()));
        assertThat(table.frame().inputFiles()).isNotEmpty().allMatch(file -> file.contains(folder.toString()));
        assertThat(Sparks.values(table.frame(), "k")).containsExactlyInAnyOrder(0, 1, 2);
    }

    @Test
    void withoutAFolderItSaysWhatToSet() {
        assertThatThrownBy(large(new Cluster(Sparks.session()))::frame).hasMessageContaining("setCheckpointDir");
    }

    @Test
    void aTaskResultPastSparksLimitIsRefusedBeforehand() {
        try (Cluster cluster = new Cluster(Sparks.session())) {
            assertThatThrownBy(() -> cluster.requireResultFits("a block", 3L << 30))
                    .hasMessageContaining("more than one task can return");
        }
    }
}
