"""scripts/release on a tag of the last commit, and --packages from the repository that it makes."""

import re
import subprocess
from xml.etree import ElementTree

JOB = """
import ordinate
from ordinate.ml import OrdinateRegressor
data = ordinate.session().range(9).selectExpr("id", "2 * id AS label")
print(OrdinateRegressor(featureCols="id", regParam=0.1).fit(data).certificate)
"""


def test_a_tag_is_built_and_resolved(root, submit, tmp_path):
    clone, home = tmp_path / "clone", "https://example.org/ordinate"
    version = re.search(r"^  <version>(.*)<", (root / "pom.xml").read_text(), re.M)[1]
    subprocess.run(["git", "clone", "--quiet", root, clone], check=True)
    subprocess.run(["git", "tag", "--force", f"v{version}"], cwd=clone, check=True)
    subprocess.run([clone / "scripts/release", f"v{version}", home], check=True)

    stem = clone / f"dist/maven/dev/ordinate/ordinate/{version}/ordinate-{version}"
    endings = {file.name.removeprefix(stem.name) for file in stem.parent.iterdir()}
    assert {".jar", "-sources.jar", "-javadoc.jar", ".pom", ".jar.sha1", ".jar.md5"} <= endings
    assert (clone / f"dist/ordinate-{version}-py3-none-any.whl").exists()
    pom = ElementTree.parse(f"{stem}.pom")
    assert pom.findtext("{*}url") == pom.findtext("{*}scm/{*}url") == home
    for element in ("name", "description", "licenses/{*}license/{*}name", "developers/{*}developer/{*}name"):
        assert pom.findtext("{*}" + element)

    (tmp_path / "job.py").write_text(JOB)
    packages = ["--packages", f"dev.ordinate:ordinate:{version}", "--repositories", (clone / "dist/maven").as_uri()]
    assert "OPTIMAL" in submit(
        "--master", "local[1]", f"--conf=spark.jars.ivy={tmp_path}/ivy", *packages, tmp_path / "job.py"
    )
