"""The data sets: read from a folder of LIBSVM files if they are there, and otherwise generated in the same shapes."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray
from sklearn.datasets import load_svmlight_file

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Shape:
    rows: int
    features: int
    nonzeros: int  # 0 for a dense matrix
    target: str  # real, count or a number of classes


SHAPES = {
    "leukemia": Shape(72, 7129, 0, "2"),
    "scm20d": Shape(8966, 61, 0, "real"),
    "madelon": Shape(2600, 500, 0, "2"),
    "rcv1-subset": Shape(23749, 47236, 1_800_000, "2"),
    "a9a": Shape(32561, 123, 450_000, "2"),
    "dna": Shape(2000, 180, 91_000, "3"),
    "physician": Shape(4406, 25, 0, "count"),
    "news20": Shape(15935, 62061, 1_270_000, "20"),
    "triazines": Shape(186, 60, 0, "real"),
    "ionosphere": Shape(351, 34, 0, "2"),
    "wide": Shape(20_000, 1_355_000, 9_000_000, "2"),
    "volume": Shape(300, 12 * 12 * 12, 0, "real"),
    "equicorrelated": Shape(500, 5000, 0, "real"),
    "narrow": Shape(8192, 12, 0, "real"),
    "tall": Shape(100_000, 100, 0, "2"),
    "heavy-tails": Shape(4601, 57, 0, "2"),
    "genes": Shape(100, 10_000, 0, "2"),
    "spectra": Shape(100, 10_000, 0, "2"),
    "molecules": Shape(800, 88_000, 730_000, "2"),
}

# The standard deviation of the true scores, where the noise has 1.
USUAL_SIGNAL = 2.0
SIGNALS = {"weak": 0.5, "strong": 7.0}


@cache
def load(name: str, folder: Path | None) -> tuple[sp.csc_matrix, Array, bool]:
    """The matrix, the labels, and whether they are generated. Cases share them, and must not change them."""
    files = sorted(folder.rglob(f"{name}.svm*")) if folder else []
    if not files:
        return (*generate(name), True)
    x, y = load_svmlight_file(str(files[0]))
    return sp.csc_matrix(x), y, False


def generate(variant: str, seed: int = 0) -> tuple[sp.csc_matrix, Array]:
    """The variant is a shape's name, which may end in one of the SIGNALS."""
    name, _, strength = variant.rpartition("-")
    name, signal = (name, SIGNALS[strength]) if strength in SIGNALS else (variant, USUAL_SIGNAL)
    random = np.random.default_rng(seed)
    if name == "policies":
        x, effects = one_hot(200_000, np.geomspace(2, 100, 9), 0.7, random)
        return x, random.poisson(0.1 * np.exp(signal * effects / 4)).astype(float)
    if name == "clicks":
        x, effects = one_hot(100_000, np.geomspace(3, 100_000, 20), 1.1, random)
        return x, np.sign(signal * effects / 2 - 2 + random.logistic(size=len(effects)))
    shape = SHAPES[name]
    if name == "equicorrelated":
        common, own = random.normal(size=(shape.rows, 1)), random.normal(size=(shape.rows, shape.features))
        x = sp.csc_matrix(0.95**0.5 * common + 0.05**0.5 * own)
        scores = x[:, :50] @ random.normal(size=50)
        return x, 1.5 * signal * scores / scores.std() + random.normal(size=shape.rows)
    x = (words if shape.nonzeros else spectra if name == "spectra" else correlated)(shape, random)
    if name == "molecules":
        x.data[:] = 1
    if name == "heavy-tails":
        x.data = np.maximum(np.expm1(x.data - 1), 0)
        x.eliminate_zeros()
    outputs = int(shape.target) if shape.target.isdigit() and shape.target != "2" else 1
    truth = np.zeros((shape.features, outputs))
    if name == "volume":
        truth.reshape(12, 12, 12)[2:6, 3:8, 4:9] = 1
    else:
        used = random.choice(min(shape.features, 5000), min(shape.features // 3, shape.rows // 4, 500), replace=False)
        truth[used] = random.normal(size=(len(used), outputs))
    scores = x @ truth
    scores = signal * (scores - scores.mean(axis=0)) / scores.std(axis=0)
    noisy = scores + random.normal(size=scores.shape)
    if shape.target == "count":
        return x, random.poisson(np.exp(scores[:, 0] / 4)).astype(float)
    if shape.target == "real":
        return x, noisy[:, 0]
    return x, noisy.argmax(axis=1).astype(float) if outputs > 1 else np.sign(noisy[:, 0])


def correlated(shape: Shape, random: np.random.Generator) -> sp.csc_matrix:
    factors = random.normal(size=(shape.rows, 10)) @ random.normal(size=(10, shape.features)) / 4
    return sp.csc_matrix(factors + random.normal(size=(shape.rows, shape.features)))


def spectra(shape: Shape, random: np.random.Generator) -> sp.csc_matrix:
    """Thirty compounds in log-normal amounts, each with peaks in a twentieth of the channels, and a little noise."""
    peaks = random.exponential(size=(30, shape.features)) * (random.random((30, shape.features)) < 0.05)
    clean = random.lognormal(size=(shape.rows, 30)) @ peaks
    return sp.csc_matrix(clean * random.lognormal(0, 0.2, clean.shape) + random.exponential(0.1, clean.shape))


def one_hot(rows: int, levels: Array, skew: float, random: np.random.Generator) -> tuple[sp.csc_matrix, Array]:
    """Fields whose levels are drawn in proportion to rank^-skew, and standardized scores from a quarter of them."""
    fields = []
    for count in levels.round().astype(int):
        shares = np.arange(1.0, count + 1) ** -skew
        cells = (np.arange(rows), random.choice(count, rows, p=shares / shares.sum()))
        fields.append(sp.csc_matrix((np.ones(rows), cells), shape=(rows, count)))
    x = sp.hstack(fields, format="csc")
    x = x[:, np.diff(x.indptr) > 0]
    scores = x @ (random.normal(size=x.shape[1]) * (random.random(x.shape[1]) < 0.25))
    return x, (scores - scores.mean()) / scores.std()


def words(shape: Shape, random: np.random.Generator) -> sp.csc_matrix:
    """Like text: feature frequencies follow Zipf's law, and every row has unit length."""
    frequencies = 1 / (np.arange(shape.features) + 30.0)
    draws = int(1.04 * shape.nonzeros)
    columns = random.choice(shape.features, draws, p=frequencies / frequencies.sum())
    cells = (random.integers(shape.rows, size=draws), columns)
    x = sp.csr_matrix((0.5 + random.random(draws), cells), shape=(shape.rows, shape.features))
    lengths = np.sqrt(np.asarray(x.multiply(x).sum(axis=1)).ravel())
    return sp.csc_matrix(sp.diags(1 / np.maximum(lengths, 1e-12)) @ x)
