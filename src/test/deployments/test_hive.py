"""Tables that outlive the command, in an embedded Hive metastore."""

import ordinate

HIVE = ["--master", "local[2]", "--conf=spark.sql.catalogImplementation=hive"]


def test_a_later_process_replaces_and_reads_the_tables(submit, tmp_path):
    (tmp_path / "in.csv").write_text("x,label\n" + "".join(f"{x},{2 * x}\n" for x in range(20)))
    fit = ["--input", tmp_path / "in.csv", "--output-table", "nightly", "--overwrite"]
    assert "in memory" in submit("--master", "local[1]", ordinate.jar(), "path", *fit, code=2)
    submit(*HIVE, ordinate.jar(), "sweep", *fit, "--reg-params", "1,0", "--num-folds", "2")
    submit(*HIVE, ordinate.jar(), "path", *fit, "--reg-params", "3,2,1")
    (tmp_path / "read.py").write_text("""
from pyspark.sql import SparkSession
spark = SparkSession.builder.getOrCreate()
print([(table.name, len(spark.table(table.name).collect())) for table in spark.catalog.listTables()])
""")
    assert "[('nightly_path', 3)]" in submit(*HIVE, tmp_path / "read.py")
