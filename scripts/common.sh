# Sourced by the other scripts: where things are, and how to build them.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
jar=$root/target/ordinate.jar
java=${JAVA_HOME:+$JAVA_HOME/bin/}java

maven() {
  if command -v mvn >/dev/null; then
    (cd "$root" && mvn --batch-mode --no-transfer-progress "$@")
  else
    (cd "$root" && ./mvnw --batch-mode --no-transfer-progress "$@")
  fi
}

is_built() {
  [[ -f $jar && -d $root/target/spark/jars ]] &&
    [[ -z $(find "$root/pom.xml" "$root/src/main" "$root/conf/log4j2.properties" -type f -newer "$jar" -not -name '*.pyc' -print -quit) ]]
}

# Builds the jar if a source is newer. Of several scripts that start at once, one builds and the others wait.
build() {
  is_built && return
  mkdir -p "$root/target"
  (
    if command -v flock >/dev/null; then flock 9; fi
    is_built && exit
    echo "Building target/ordinate.jar" >&2
    if ! maven --quiet -Dmaven.test.skip=true package >"$root/target/build.log" 2>&1; then
      cat "$root/target/build.log" >&2
      exit 1
    fi
  ) 9>"$root/target/build.lock"
}

# Lets Spark's workers start executors from the jars that Maven resolved.
use_bundled_spark() {
  export SPARK_HOME=$root/target/spark SPARK_SCALA_VERSION=2.13
  touch "$SPARK_HOME/RELEASE"
}

# A Python environment in target/ with these requirements of pyproject.toml's dependency group.
python_environment() {
  local group=$1 folder=$root/target/venv-$1
  if [[ ! $folder/installed -nt $root/pyproject.toml ]]; then
    python3 -m venv "$folder"
    "$folder/bin/python" -m pip install --quiet --upgrade 'pip>=25.1'
    (cd "$root" && "$folder/bin/python" -m pip install --quiet --group "$group")
    touch "$folder/installed"
  fi
  export PATH=$folder/bin:$PATH
}

# Compiles the tests, examples and benchmarks, and lists their class path in target/test-classpath.
build_tests() {
  local list=$root/target/test-classpath
  if [[ ! -f $list || -n $(find "$root/pom.xml" "$root"/src/{main,test,bench}/java "$root/examples/java" -newer "$list" -print -quit) ]]; then
    maven --quiet test-compile dependency:build-classpath "-Dmdep.outputFile=$list" >&2
    touch "$list"
  fi
}
