"""Published life data, as (times, status, counts)."""

# Hours to stator-winding failure of 96 induction motors watched for 26,232 h.
_STATOR = [
    *(26150, 14131, 22232, 23332, 20151, 25265, 232, 26220, 24737, 6238, 4298, 18540, 10018, 9232),
    *(22328, 1305, 18394, 20997, 14470, 12349, 8152, 12069, 1450, 21467, 13365, 12470, 3609, 16483),
]
STATOR = [*_STATOR, 26232], [*"F" * 28, "S"], [1] * 28 + [68]

# Kilometres to shock-absorber failure: Meeker and Escobar, Statistical Methods for Reliability Data.
_SHOCK = [
    *(6700, 9120, 12200, 13150, 14300, 17520, 20100, 20900, 22700, 26510, 27490, 6950, 7820),
    *(8790, 9660, 9820, 11310, 11690, 11850, 11880, 12140, 12870, 13330, 13470, 14040, 17540),
    *(17890, 18450, 18960, 18980, 19410, 20100, 20150, 20320, 23490, 27410, 27890, 28100),
]
SHOCK_ABSORBERS = _SHOCK, [*"F" * 11, *"S" * 27], [1] * 38

# Hours to bearing-cage fracture among 1,703 engines: Abernethy and others, Weibull Analysis Handbook.
BEARING_CAGES = (
    [230, 334, 423, 990, 1009, 1510, *range(50, 1651, 100), 1850, 2050],
    [*"F" * 6, *"S" * 19],
    [1] * 6 + [288, 148, 124, 111, 106, 99, 110, 114, 119, 127, 123, 93, 47, 41, 27, 11, 6, 1, 2],
)

# Turbine parts inspected for cracks: Nelson, Applied Life Data Analysis.
TURBINE_CRACKS = [
    ["time", "status", "count", "last_ok"],
    *(
        [end, "F", count, start]
        for start, end, count in zip(
            (0, 186, 606, 902, 1077, 1209, 1377, 1592),
            (186, 606, 902, 1077, 1209, 1377, 1592, 1932),
            (5, 16, 12, 18, 18, 2, 6, 17),
            strict=True,
        )
    ),
    [1932, "S", 73, None],
]

# The three-parameter example of SAS's documentation: 17 events and 2 suspensions.
SAS_THRESHOLD = (
    [143, 164, 188, 188, 190, 192, 206, 209, 213, 216, 220, 227, 230, 234, 246, 265, 304, 216, 244],
    [*"F" * 17, *"SS"],
    [1] * 19,
)
