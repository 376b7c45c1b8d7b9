"""Outputs, models and checkpoints through S3A, on a SeaweedFS server that listens on 127.0.0.1 alone."""

import json
import socket
import subprocess
import time
from contextlib import ExitStack

import ordinate
import pytest

KEY, SECRET = "made-up-key", "made-up-secret"
PORTS = [f"{part}.port{kind}" for part in ("master", "volume", "filer", "s3") for kind in ("", ".grpc")]

# Each step is one of a user's. A save is killed as soon as the bucket shows that it has come so far.
JOB = """
import os, sys, threading, time
import ordinate
from ordinate.ml import KeyedEstimator, KeyedModel, OrdinateRegressionModel, OrdinateRegressor

spark = ordinate.session()
jvm, hadoop = spark._jvm, spark._jsc.hadoopConfiguration()

def exists(name):
    path = jvm.org.apache.hadoop.fs.Path(name)
    return path.getFileSystem(hadoop).exists(path)

def fit(slope):
    rows = spark.range(0, 20, 1, 1).selectExpr("id AS x", f"{slope} * id AS label")
    return OrdinateRegressor(featureCols="x", regParam=0.0, tol=1e-12).fit(rows)

def slope():
    return round(OrdinateRegressionModel.load("s3a://first/model").coefficients[0], 3)

def kill_once_there_is(name):
    while not exists(name):
        time.sleep(0.005)
    os.kill(jvm.java.lang.ProcessHandle.current().pid(), 9)
    os._exit(0)

if sys.argv[1] == "killed":
    for value in (1, 2):
        fit(value).write().overwrite().save("s3a://first/model")
    mark = "s3a://first/model/_ordinate-previous/_arriving/metadata"
    threading.Thread(target=kill_once_there_is, args=[mark]).start()
    fit(3).write().overwrite().save("s3a://first/model")
else:
    print("after the kill:", slope())
    fit(4).write().overwrite().save("s3a://first/model")
    print("after the next save:", slope())

    # Past 16 MB, a loaded model goes on reading its folder.
    long_key = "array_join(transform(sequence(1, 1500), j -> sha2(concat(id div 3, '-', j), 256)), '') AS store"
    rows = spark.range(0, 750, 1, 2).selectExpr(long_key, "id % 3 AS x", "id AS label")
    regressor = OrdinateRegressor(featureCols="x", regParam=0.1, checkpointDir="s3a://second/work")
    KeyedEstimator(regressor, keyCols="store").fit(rows).save("s3a://first/keyed")
    large = KeyedModel.load("s3a://first/keyed")
    try:
        large.write().overwrite().save("s3a://first/keyed")
    except ValueError as refusal:
        print(refusal)
    large.save("s3a://second/keyed")
    print("copied:", KeyedModel.load("s3a://second/keyed").models().count())
    print("checkpoint:", exists("s3a://second/work/fingerprint.json"))
"""


@pytest.fixture(scope="module")
def s3(root, tmp_path_factory):
    """The options of spark-submit that reach a new server with the buckets `first` and `second`."""
    folder, weed = tmp_path_factory.mktemp("s3"), root / "target/seaweedfs/bin/weed"
    with ExitStack() as free:
        ports = {name: free.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1] for name in PORTS}
    user = {"name": "test", "credentials": [{"accessKey": KEY, "secretKey": SECRET}], "actions": ["Admin"]}
    (folder / "users.json").write_text(json.dumps({"identities": [user]}))
    command = [weed, "server", f"-dir={folder}", "-ip=127.0.0.1", "-ip.bind=127.0.0.1", "-master.telemetry=false"]
    command += ["-s3", f"-s3.config={folder}/users.json", "-s3.port.iceberg=0"]
    command += ["-master.volumeSizeLimitMB=64", "-volume.max=100", *(f"-{name}={ports[name]}" for name in PORTS)]
    with (folder / "log").open("w") as log:
        server = subprocess.Popen(command, stdout=log, stderr=log, cwd=folder)
    try:
        while "Start Seaweed S3 API Server" not in (folder / "log").read_text():
            assert server.poll() is None, (folder / "log").read_text()
            time.sleep(0.2)
        shell = [weed, "shell", f"-master=127.0.0.1:{ports['master.port']}.{ports['master.port.grpc']}"]
        buckets = "s3.bucket.create -name first\ns3.bucket.create -name second\n"
        subprocess.run(shell, input=buckets, text=True, check=True, capture_output=True, cwd=folder, timeout=120)
        # With these, nothing looks for credentials or a region anywhere else.
        settings = {
            "endpoint": f"http://127.0.0.1:{ports['s3.port']}",
            "endpoint.region": "us-east-1",
            "cross.region.access.enabled": "false",
            "path.style.access": "true",
            "aws.credentials.provider": "org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider",
            "access.key": KEY,
            "secret.key": SECRET,
        }
        options = ["--master", "local[2]", "--driver-class-path", f"{root}/target/s3a/*"]
        options += ["--driver-java-options", "-XX:TieredStopAtLevel=1"]
        yield options + [f"--conf=spark.hadoop.fs.s3a.{name}={value}" for name, value in settings.items()]
    finally:
        server.kill()
        server.wait()


@pytest.fixture(autouse=True)
def no_instance_metadata(monkeypatch):
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")


def test_sweeps_replace_each_other(s3, submit, tmp_path):
    def sweep(slope):
        (tmp_path / "in.csv").write_text("x,label\n" + "".join(f"{x},{slope * x}\n" for x in range(20)))
        fit = ["--input", tmp_path / "in.csv", "--reg-params", "1,0", "--num-folds", "2", "--tol", "1e-12"]
        submit(*s3, ordinate.jar(), "sweep", *fit, "--output", "s3a://first/run", "--overwrite")

    # The third finds the folders that the second has emptied.
    for slope in (1, 2, 3):
        sweep(slope)
    (tmp_path / "new.csv").write_text("x\n100\n")
    scored = ["--input", tmp_path / "new.csv", "--output", tmp_path / "scored", "--output-format", "json"]
    submit(*s3, ordinate.jar(), "predict", "--model", "s3a://first/run", *scored)
    (part,) = (tmp_path / "scored/predictions").glob("*.json")
    assert json.loads(part.read_text())["prediction"] == pytest.approx(300, abs=1e-2)


def test_a_killed_save_keeps_the_model_and_buckets_are_told_apart(s3, submit, tmp_path):
    (tmp_path / "job.py").write_text(JOB)
    submit(*s3, "--jars", ordinate.jar(), tmp_path / "job.py", "killed", code=-9)
    printed = submit(*s3, "--jars", ordinate.jar(), tmp_path / "job.py", "again")
    for line in ("after the kill: 2.0", "next save: 4.0", "would destroy it", "copied: 250", "checkpoint: True"):
        assert line in printed
