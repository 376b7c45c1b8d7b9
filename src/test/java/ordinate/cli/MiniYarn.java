package ordinate.cli;

import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.net.ScriptBasedMapping;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.apache.hadoop.yarn.server.MiniYARNCluster;

/** Runs HDFS and YARN on 127.0.0.1 until its input ends. The folder that it is given becomes their HADOOP_CONF_DIR. */
public final class MiniYarn {
    private MiniYarn() {}

    public static void main(String[] args) throws Exception {
        Path folder = Path.of(args[0]);
        System.setProperty("test.build.data", folder.resolve("data").toString());
        Configuration conf = new YarnConfiguration();
        conf.set(YarnConfiguration.RM_BIND_HOST, "127.0.0.1");
        conf.set(YarnConfiguration.NM_BIND_HOST, "127.0.0.1");
        conf.setInt(YarnConfiguration.YARN_MINICLUSTER_NM_PMEM_MB, 8192);
        conf.setBoolean(YarnConfiguration.NM_DISK_HEALTH_CHECK_ENABLE, false);
        conf.set("yarn.scheduler.capacity.root.queues", "default");
        conf.setInt("yarn.scheduler.capacity.root.default.capacity", 100);
        conf.setFloat("yarn.scheduler.capacity.maximum-am-resource-percent", 1);
        try (MiniDFSCluster hdfs =
                        new MiniDFSCluster.Builder(conf, folder.resolve("hdfs").toFile()).build();
                MiniYARNCluster yarn = new MiniYARNCluster("ordinate", 2, 1, 1)) {
            // HDFS has named a class of its own tests here, which Spark does not have.
            conf.set("net.topology.node.switch.mapping.impl", ScriptBasedMapping.class.getName());
            yarn.init(conf);
            yarn.start();
            hdfs.getFileSystem().copyFromLocalFile(onHadoop(args[1]), onHadoop("/input"));
            try (OutputStream site = Files.newOutputStream(folder.resolve("yarn-site.xml"))) {
                yarn.getConfig().writeXml(site);
            }
            Files.copy(folder.resolve("yarn-site.xml"), folder.resolve("core-site.xml"));
            System.out.println("ready");
            System.in.readAllBytes();
        }
        System.exit(0);
    }

    private static org.apache.hadoop.fs.Path onHadoop(String name) {
        return new org.apache.hadoop.fs.Path(name);
    }
}
