"""The figures in the tables of Chakraborty and Das, for the sets that are available.

A set or a method that a table lacks is absent here too.
"""

LW, WK, PLAIN, IF_PCA, SPARSE = "LW-k-means", "WK-means", "k-means", "IF-HCT-PCA", "Sparse k-means"

Figures = dict[str, dict[str, float]]  # by set, then by method


def _by_method(methods: tuple[str, ...], **rows: tuple[float, ...]) -> Figures:
    return {name: dict(zip(methods, row, strict=True)) for name, row in rows.items()}


PRINTED_LAMS = {
    "brain": 0.0005,
    "leukemia": 0.0005,
    "lymphoma": 0.0006,
    "wine": 1,
    "coil5": 0.001,
    "orl2": 0.005,
    "yale2": 0.002,
    "allaml": 0.0002,
    "wdbc": 0.0001,
    "glioma": 0.00051,
    "s1": 0.04,
    "s2": 0.02,
    "s3": 0.02,
    "s4": 0.007,
    "s5": 0.007,
    "s6": 0.002,
}
# The printed values are in the units of the authors' program, which leaves out a factor of β = 4.
LAMS = {name: 4 * lam for name, lam in PRINTED_LAMS.items()}
# These two are misprinted besides.
LAMS |= {"wine": 0.04, "orl2": 0.008}

CER = _by_method(
    (LW, WK, PLAIN, IF_PCA, SPARSE),
    brain=(0.2381, 0.4452, 0.2865, 0.2624, 0.2857),
    leukemia=(0.0278, 0.2419, 0.2789, 0.0695, 0.2778),
    lymphoma=(0.0161, 0.3266, 0.3877, 0.0657, 0.2741),
    wine=(0.0506, 0.0896, 0.3047, 0.1404, 0.0506),
    coil5=(0.4031, 0.4365, 0.4261, 0.4889, 0.3639),
    orl2=(0.0500, 0.1053, 0.1351, 0.3015, 0.0512),
    yale2=(0.1364, 0.1523, 0.1364, 0.4545, 0.1364),
    allaml=(0.2500, 0.3486, 0.2562, 0.2693, 0.2546),
    wdbc=(0.0756, 0.0758, 0.0901, 0.1494, 0.0810),
    glioma=(0.4, 0.424, 0.442, 0.6, 0.4),
    s1=(0, 0.0642, 0.2012, 0.3333, 0),
    s2=(0, 0.1507, 0.1398, 0.34, 0),
    s3=(0, 0.0401, 0.0865, 0.6667, 0),
    s4=(0, 0.087, 0.2000, 0.3167, 0),
    s5=(0, 0.1065, 0.1172, 0.3267, 0),
    s6=(0, 0.0465, 0.1537, 0.3567, 0),
)
KEPT = _by_method(
    (LW, IF_PCA, SPARSE),
    brain=(14, 429, 5597),
    leukemia=(28, 213, 3571),
    lymphoma=(32, 44, 4026),
    wine=(13, 4, 13),
    coil5=(332.2, 441, 1024),
    orl2=(92, 324, 148),
    yale2=(33, 31, 159),
    allaml=(357, 213, 7129),
    wdbc=(30, 13, 30),
    glioma=(77, 50, 4358),
)
SECONDS = _by_method(
    (LW, IF_PCA, SPARSE),
    brain=(2.41, 186.95, 324.26),
    leukemia=(1.01, 48.98, 159.44),
    lymphoma=(1.54, 60.12, 184.23),
    wine=(0.22, 273.26, 4.49),
    coil5=(4.66, 205.83, 480.38),
    orl2=(0.156, 14.04, 43.41),
    yale2=(0.205, 229.51, 43.45),
    allaml=(1.01, 48.98, 423.25),
    wdbc=(0.51, 118.15, 21.05),
    glioma=(2.15, 164.14, 199.04),
)
MCC = _by_method(
    (LW, IF_PCA, SPARSE),
    s1=(1, 0.0870, 1),
    s2=(1, 0.0380, 0.7536),
    s3=(1, -0.0611, 0.9595),
    s4=(1, 0.0072, 0.5017),
    s5=(1, -0.0006, 0.6276),
    s6=(1, 0.0547, 0.6814),
    s7=(1, 0.0345, 0.6707),
)
