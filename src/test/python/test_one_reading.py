"""`transform`, `predict`, `toSql()` and the scorers of Java and NumPy give one answer, however cells are spelt."""

import csv
import json
import math
import random
import unicodedata
from contextlib import contextmanager
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from ordinate import scoring
from ordinate.ml import KeyedEstimator, KeyedModel, OrdinateClassifier, OrdinateRegressionModel, OrdinateRegressor

ZONES = ["Europe/Berlin", "America/St_Johns", "Asia/Kathmandu", "UTC"]
ROWS = 40


def padded(text):
    return f" \t{text}\xa0"


def decomposed(text):
    return unicodedata.normalize("NFD", text)


def midnight(day):
    return datetime(day.year, day.month, day.day)


def in_utc(time):
    return time.replace(tzinfo=timezone.utc)


def same(value):
    return value


TEXT, INSTANT, LOCAL = pa.string(), pa.timestamp("us", "UTC"), pa.timestamp("us")
DAYS = [date(2024, 3, 31), date(1999, 12, 31), date(2024, 10, 27), date(1960, 1, 1)]
# Two of the times are one hour on Berlin's clocks, and one is an hour that those skip.
TIMES = [datetime(2024, 10, 27, h, 30) for h in (0, 1)] + [datetime(2024, 3, 31, 2, 0, 1, 500000), datetime(2024, 1, 1)]
TIME_FORMS = [(INSTANT, in_utc), (LOCAL, same), (TEXT, lambda time: time.isoformat(timespec="microseconds") + "Z")]
DAY_FORMS = [(pa.date32(), same), (LOCAL, midnight), (INSTANT, lambda day: in_utc(midnight(day))), (TEXT, str)]

# For each column: its values, of which training does not see the last, and the forms that a table may give them in.
LEVELS = {
    "it's `odd`": (
        ["Größe", "größe", "O'Neil \\", "${env:HOME}", "한국", "2.0", "2.0D", "new"],
        [(TEXT, same), (TEXT, padded), (TEXT, decomposed)],
    ),
    "whole": (
        [7, -3, 0, 123456792, 8],
        [(pa.int64(), same), (pa.float64(), float), (pa.float32(), float), (pa.decimal128(12, 2), Decimal)]
        + [(TEXT, lambda number: f" {number}.00")],
    ),
    "tenths": (
        ["0.1", "2.5", "0.0003", "0.7"],
        [(pa.float32(), float), (pa.float64(), float), (pa.decimal128(9, 5), Decimal), (TEXT, lambda text: text + "0")],
    ),
    "id": ([2**53, 2**53 + 1, 2**62 + 3, 2**53 + 2], [(pa.int64(), same), (pa.decimal128(20), Decimal), (TEXT, str)]),
    "flag": ([True, False, True], [(pa.bool_(), same), (TEXT, lambda flag: str(flag).lower())]),
    "day": (DAYS, DAY_FORMS),
    "hour": (TIMES[::-1], TIME_FORMS),
}
QUANTITIES = {
    "x": ([0.5, -1.25, 3.0, 0.0, 2.0], [(pa.float64(), same), (pa.float32(), same), (pa.decimal128(5, 2), Decimal)]),
    "since": (DAYS, DAY_FORMS),
    "at": (TIMES, TIME_FORMS),
}
KEYS = {
    "region": (["NA", "Süd", "7", "nowhere"], [(TEXT, same), (TEXT, lambda text: padded(decomposed(text)))]),
    "opened": (DAYS[1:], DAY_FORMS),
}
COLUMNS = LEVELS | QUANTITIES | KEYS


@contextmanager
def settings(spark, values):
    for key, value in values.items():
        spark.conf.set(key, value)
    try:
        yield
    finally:
        for key in values:
            spark.conf.unset(key)


def command(spark, *words):
    """Runs a command in this session's JVM, and gives what it has printed to standard error."""
    jvm, gateway = spark._jvm, spark.sparkContext._gateway
    arguments = gateway.new_array(jvm.String, len(words))
    for k, word in enumerate(words):
        arguments[k] = str(word)
    constant = jvm.java.lang.invoke.MethodHandles.constant(jvm.Object._java_lang_class, spark._jsparkSession)
    supplier = jvm.java.util.function.Supplier._java_lang_class
    session = jvm.java.lang.invoke.MethodHandleProxies.asInterfaceInstance(supplier, constant)
    out, err = jvm.java.io.ByteArrayOutputStream(), jvm.java.io.ByteArrayOutputStream()
    code = jvm.ordinate.cli.Main.run(arguments, jvm.java.io.PrintStream(out), jvm.java.io.PrintStream(err), session)
    assert code == 0, err.toString()
    return err.toString()


def in_java(spark, file, frame):
    """What Java's scorer makes of each row, given as a map of Java's own types."""
    jvm = spark._jvm
    scorer = jvm.ordinate.scoring.Scorer.load(jvm.java.io.File(str(file)).toPath())
    converters = jvm.scala.collection.JavaConverters
    names = converters.asScalaBuffer(jvm.java.util.ArrayList(frame.columns)).toSeq()
    with settings(spark, {"spark.sql.datetime.java8API.enabled": "true"}):
        rows = frame.select("*")._jdf.collectAsList()
    as_map = converters.mapAsJavaMap
    scores = jvm.java.util.ArrayList([scorer.score(as_map(row.getValuesMap(names))) for row in rows.toArray()])
    return json.loads(jvm.com.fasterxml.jackson.databind.ObjectMapper().writeValueAsString(scores))


def assert_same(actual, expected, name):
    actual = [None if isinstance(value, float) and math.isnan(value) else value for value in actual]
    assert actual == [pytest.approx(value, rel=1e-9) if isinstance(value, float) else value for value in expected], name


def assert_one_answer(spark, model, folder, file, expected):
    """The model, which is also in the folder's `model` and `model.json`, predicts this for a table in every way."""
    if file.suffix == ".csv":
        frame = spark.read.csv(str(file), header=True, sep=";")
        cells = frame.toPandas()
    else:
        frame = spark.read.parquet(str(file))
        cells = pq.read_table(file).to_pandas(integer_object_nulls=True)
    scored = model.transform(frame, {model.unseenCol: "unseen", model.contributionsCol: "shares"}).collect()
    assert_same([row.prediction for row in scored], expected, "transform")
    frame.createOrReplaceTempView("cells")
    assert_same([row[0] for row in spark.sql(f"SELECT {model.toSql()} FROM cells").collect()], expected, "SQL")
    java = in_java(spark, folder / "model.json", frame)
    assert_same([each["value"] for each in java], expected, "Java")
    assert [each["unseen"] for each in java] == [row.unseen for row in scored]
    scorer = scoring.load(folder / "model.json")
    for form in (cells, cells.to_dict("list")) if "float32" not in set(map(str, cells.dtypes)) else (cells,):
        assert_same(scorer.predict(form).tolist(), expected, "NumPy")
    unseen = scorer.unseen(cells)
    assert [[name for name in unseen if unseen[name][i]] for i in range(ROWS)] == [row.unseen for row in scored]
    for term, shares in scorer.contributions(cells).items():
        assert_same(shares.tolist(), [row.shares and row.shares[term] for row in scored], f"the shares of {term}")
    if "probability" in scored[0]:
        chances = [row.probability and row.probability[1] for row in scored]
        assert_same(scorer.predict_proba(cells)[:, 1].tolist(), chances, "NumPy")
        assert_same([(each["probability"] or [None, None])[1] for each in java], chances, "Java")
    output = folder / "predicted"
    command(spark, "predict", "--model", folder / "model", "--input", file, "--output", output, "--overwrite")
    predicted = sorted(spark.read.parquet(str(output / "predictions")).collect(), key=lambda row: int(row.row))
    assert_same([row.prediction for row in predicted], expected, "predict")
    return scored


def draw(generator, rows, gaps, novel):
    """For each column, the place of each row's value among the column's; None is a gap."""

    def place(name):
        known = len(COLUMNS[name][0]) - 1
        chance = generator.random()
        return None if chance < gaps else known if chance < gaps + novel else generator.randrange(known)

    return {name: [place(name) for _ in range(rows)] for name in COLUMNS}


def write(file, places, forms, **others):
    columns = {"row": pa.array(range(len(places["x"])))} | {name: pa.array(cells) for name, cells in others.items()}
    for name, (values, _) in COLUMNS.items():
        kind, spell = forms[name]
        gap = " NA" if kind == TEXT and name not in KEYS else None
        columns[name] = pa.array([gap if place is None else spell(values[place]) for place in places[name]], kind)
    pq.write_table(pa.table(columns), file)
    return file


@pytest.mark.parametrize("seed", range(4))
def test_typed_tables(spark, tmp_path, seed):
    generator = random.Random(seed)
    missing, unseen_levels = [("impute", "ignore"), ("skip", "ignore"), ("impute", "skip"), ("skip", "skip")][seed % 4]
    # In training, a date that is to count days is not text.
    trained = {
        name: generator.choice(forms[:2] if name in QUANTITIES else forms) for name, (_, forms) in COLUMNS.items()
    }
    options = {"featureCols": [*LEVELS, *QUANTITIES], "categoricalCols": list(LEVELS), "missing": missing}
    options |= {"interactions": ["flag:x", "day:whole", "x:since"], "regParam": 0.1, "elasticNetParam": 0.0}
    curves = [(["x"], ["since", "at"]), (["at", "since"], ["x"]), (["at"], ["since"]), (["since"], ["x"])][seed % 4]
    options |= dict(zip(("stepCols", "smoothCols"), curves, strict=True))
    if seed % 4 < 2:
        estimator = OrdinateRegressor(loss="poisson", exposureCol="exposure", offsetCol="exposure", **options)
    else:
        estimator = OrdinateClassifier(**options)
    keyed = seed % 4 in (1, 2)
    labels = [float(generator.randrange(3)) for _ in range(600)]
    training = write(tmp_path / "train", draw(generator, 600, 0.03, 0), trained, label=labels, exposure=[0.5] * 600)
    with settings(spark, {"spark.sql.session.timeZone": ZONES[seed % 4]}):
        fitting = KeyedEstimator(estimator, keyCols=list(KEYS)) if keyed else estimator
        model = fitting.fit(spark.read.parquet(str(training))).setUnseenLevels(unseen_levels)
    model.save(str(tmp_path / "model"))
    model.export(tmp_path / "model.json")

    places = draw(generator, ROWS, 0.03, 0.03)
    bad = [0.0, -1.0, math.inf] if missing == "skip" else []
    exposure = [None, *bad, *(generator.uniform(0.1, 1) for _ in range(ROWS - 1 - len(bad)))]
    plain = spark.read.parquet(str(write(tmp_path / "plain", places, trained, exposure=exposure)))
    expected = [row.prediction for row in model.transform(plain).collect()]
    assert sum(value is not None for value in expected) > ROWS / 5
    forms = {name: generator.choice(forms) for name, (_, forms) in COLUMNS.items()}
    session = {"spark.sql.session.timeZone": ZONES[(seed + 1) % 4], "spark.sql.ansi.enabled": str(seed % 2 == 0)}
    with settings(spark, session | {"spark.sql.timestampType": ["TIMESTAMP_LTZ", "TIMESTAMP_NTZ"][seed // 2 % 2]}):
        file = write(tmp_path / "new.parquet", places, forms, exposure=exposure)
        scored = assert_one_answer(spark, model, tmp_path, file, expected)
    for i, row in enumerate(scored):
        novel = [name for name, (values, _) in LEVELS.items() if places[name][i] == len(values) - 1]
        assert row.unseen == [name for name in novel if name != "flag"]


def test_a_key_that_could_not_be_fitted_finds_no_other_keys_model(spark, tmp_path):
    """The negative counts fail their keys. Only 1.100, which training did not see, finds a model by its value."""
    counts = {"1.1": 3.0, "1.10": -1.0, "7": 5.0, "7.0": -1.0}
    rows = [(version, float(x), count) for version, count in counts.items() for x in range(5)]
    training = spark.createDataFrame(rows, "version string, x double, label double")
    estimator = OrdinateRegressor(loss="poisson", featureCols=["x"], regParam=1.0, tol=1e-12)
    model = KeyedEstimator(estimator, keyCols=["version"]).fit(training)
    model.save(str(tmp_path / "model"))
    model.export(tmp_path / "model.json")
    versions = [*counts, "1.100"] * (ROWS // 5)
    file = tmp_path / "new.parquet"
    pq.write_table(pa.table({"row": range(ROWS), "version": versions, "x": [1.0] * ROWS}), file)
    assert_one_answer(spark, model, tmp_path, file, [3.0, None, 5.0, None, 3.0] * (ROWS // 5))
    pq.write_table(pa.table({"row": range(ROWS), "version": [7.0] * ROWS, "x": [1.0] * ROWS}), file)
    assert_one_answer(spark, model, tmp_path, file, [5.0] * ROWS)


@pytest.mark.parametrize(
    ("options", "training", "scored"),
    [
        (
            {"dateFormat": "dd|MM|yyyy[ HH:mm[:ss] XXX]"},
            ["01|07|2022 00:00 Z", "05|07|2022"],
            {"03|07|2022": 3.0, "03|07|2022 12:00:00 +06:00": 3.25},
        ),
        (
            {"dateFormat": "dd|MM|yyyy HH:mm[XXX]"},
            ["01|07|2022 00:00Z", "05|07|2022 00:00"],
            {"03|07|2022 12:00": 3.5, "03|07|2022 12:00+06:00": 3.25},
        ),
        ({"missingValues": ["0"], "missing": "impute"}, [True, False], {True: 1.0, False: 5.0}),
    ],
    ids=["an optional time", "an optional zone", "a boolean that is a mark"],
)
def test_rare_options_are_read_alike(spark, tmp_path, options, training, scored):
    rows = spark.createDataFrame(list(zip(training, [1.0, 5.0], strict=True)) * 2, ["x", "label"])
    model = OrdinateRegressor(featureCols=["x"], regParam=0.0, tol=1e-14, **options).fit(rows)
    model.save(str(tmp_path / "model"))
    model.export(tmp_path / "model.json")
    file = tmp_path / "new.parquet"
    pq.write_table(pa.table({"row": range(ROWS), "x": [*scored] * (ROWS // 2)}), file)
    with settings(spark, {"spark.sql.session.timeZone": "Europe/Berlin"}):
        assert_one_answer(spark, model, tmp_path, file, [*scored.values()] * (ROWS // 2))


def test_the_keys_nan_and_null_are_two(spark, tmp_path):
    rows = [(key, float(x), label) for key, label in [(math.nan, 3.0), (None, 5.0)] for x in range(5)]
    training = spark.createDataFrame(rows, "k double, x double, label double")
    model = KeyedEstimator(OrdinateRegressor(featureCols=["x"], regParam=1.0), keyCols=["k"]).fit(training)
    model.export(tmp_path / "model.json")
    scorer = scoring.load(tmp_path / "model.json")
    assert_same([row.prediction for row in model.transform(training).collect()], [3.0] * 5 + [5.0] * 5, "transform")
    assert_same(scorer.predict({"k": [math.nan, None], "x": [1, 1]}).tolist(), [3.0, 5.0], "lists")
    assert_same(scorer.predict({"k": pd.Series([None], dtype="Float64"), "x": [1]}).tolist(), [5.0], "pandas")


def spelt(number, decimal):
    text = f"{number:,.2f}"
    return text if decimal == "." else text.translate(str.maketrans(",.", ".,"))


@pytest.mark.parametrize(
    ("seed", "decimal", "dates", "flags"),
    [
        (0, ".", ["%m/%d/%Y", "%m/%d/%y %I:%M %p", "%b %d, %Y"], ["--missing", "impute"]),
        (1, ",", ["%d.%m.%Y %H:%M:%S+02:00", "%d%b%Y", "%d/%m/%Y"], ["--missing", "skip", "--key-cols", "shop"]),
        (2, ".", ["%Y%m%d"], ["--missing", "impute", "--date-format", "yyyyMMdd", "--missing-values=-999,void"]),
    ],
)
def test_text_as_people_export_it(spark, tmp_path, seed, decimal, dates, flags):
    generator = random.Random(seed)
    marks = ["-999", "void", ""] if seed == 2 else ["NULL", "#DIV/0!", "NA", ""]

    def cells(row):
        amount, share, seconds = (generator.randrange(*ends) for ends in [(-300000, 300000), (10000,), (200000,)])
        form = generator.choice(dates)
        time = datetime(2020, 1, 1) + timedelta(days=generator.randrange(900), minutes=generator.randrange(1440))
        written = datetime.strptime(time.strftime(form), form) - timedelta(hours=2 * ("+" in form))
        clock = f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
        price = spelt(abs(amount) / 100, decimal)
        price = f"${price}" if decimal == "." else f"{price} €"
        town, size = generator.choice(["Köln", "Bonn", "NA"]), generator.choice([0.5, 1.25, 2.0])
        both = {
            "price": (f"({price})" if amount < 0 else price, amount / 100),
            "share": (spelt(share / 100, decimal) + "%", share / 10000),
            "wait": (generator.choice([clock, f"PT{seconds}S", str(timedelta(seconds=seconds))]), seconds / 86400),
            "sold": (time.strftime(form), written),
        }
        both = {name: (generator.choice(marks), None) if generator.random() < 0.06 else both[name] for name in both}
        both["town"] = (generator.choice([town, f" {town}", decomposed(town)]), town)
        both["shift"] = (spelt(share / 100, decimal), share / 100)
        both["size"] = (spelt(size, decimal), size)
        both["shop"] = (generator.choice(["", " "]) + "AB"[row % 2], "AB"[row % 2])
        return both | {"row": (row, row), "label": (generator.randrange(10), 0)}

    def table(file, rows):
        rows = [cells(row) for row in range(rows)]
        with file.open("w", newline="", encoding="utf-8") as out:
            csv.writer(out, delimiter=";").writerows([rows[0], *([text for text, _ in row.values()] for row in rows)])
        return [{name: value for name, (_, value) in row.items()} for row in rows]

    table(tmp_path / "train.csv", 200)
    folder = tmp_path / "out"
    features = ["--feature-cols", "price,share,wait,sold,town,size", "--categorical-cols", "size"]
    features += ["--step-cols", "share,wait", "--smooth-cols", "sold", "--max-knots", "200"] * (seed != 2)
    fit = ["--offset-col", "shift", "--reg-params", "0.01", "--elastic-net-param", "0", "--num-folds", "2"]
    command(spark, "sweep", "--input", tmp_path / "train.csv", "--output", folder, *features, *fit, *flags)
    model = (KeyedModel if "shop" in flags else OrdinateRegressionModel).load(str(folder / "model"))
    pq.write_table(pa.Table.from_pylist(table(tmp_path / "new.csv", ROWS)), tmp_path / "meant")
    expected = [row.prediction for row in model.transform(spark.read.parquet(str(tmp_path / "meant"))).collect()]
    assert len(set(expected)) > ROWS / 3
    with settings(spark, {"spark.sql.session.timeZone": ZONES[seed]}):
        scored = assert_one_answer(spark, model, folder, tmp_path / "new.csv", expected)
    assert not any(row.unseen for row in scored)


def test_keys_of_format_2_meet_timestamps_in_the_sessions_zone(spark, root):
    """Release 0.2.0 fitted it on a CSV file. Its keys are the text of 9 and 10 o'clock, and the label is the hour."""
    model = KeyedModel.load(str(root / "src/test/resources/saved/format-2-keys"))
    with settings(spark, {"spark.sql.session.timeZone": "Europe/Berlin"}):
        rows = spark.sql("SELECT timestamp'2024-01-01 10:00:00' AS hour, 1.0D AS x")
        assert_same([model.transform(rows).head().prediction], [10.0], "transform")


def test_a_model_of_format_2_predicts_as_it_did(spark, root, tmp_path):
    """Release 0.2.0 fitted it and predicted, in Berlin's time zone. Its levels are neither trimmed nor in NFC."""
    saved = root / "src/test/resources/saved/format-2-levels"
    model = OrdinateRegressionModel.load(str(saved / "model"))
    model.export(tmp_path / "model.json")
    frame = spark.read.parquet(str(saved / "rows.parquet"))
    expected = [row.released for row in frame.collect()]
    with settings(spark, {"spark.sql.session.timeZone": "Europe/Berlin"}):
        assert [row.prediction for row in model.transform(frame).collect()] == expected
        assert_same([row[0] for row in frame.selectExpr(model.toSql()).collect()], expected, "SQL")
        # A scorer has no session, so it must be given the times that Berlin's clocks showed.
        local = frame.withColumn("hour", frame.hour.cast("timestamp_ntz"))
        assert_same([each["value"] for each in in_java(spark, tmp_path / "model.json", local)], expected, "Java")
    cells = pq.read_table(saved / "rows.parquet").to_pandas()
    cells["hour"] = cells.hour.dt.tz_convert("Europe/Berlin").dt.tz_localize(None)
    assert_same(scoring.load(tmp_path / "model.json").predict(cells).tolist(), expected, "NumPy")
