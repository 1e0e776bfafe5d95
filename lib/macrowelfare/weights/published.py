"""The authors' own figures, quoted for comparison and never used in a calculation."""

TRUNCATION_LENGTH = 5
INCOME_STATES = 10

# The parametric weights of the lowest and highest states in the authors' saved results.
VARIANT_WEIGHTS = {
    "france": {
        "beta": (1.4361, 2.7831),
        "beta_taxes": (0.5849, 3.4010),
        "beta_inc_taxes": (0.0902, 5.0435),
    },
    "us": {
        "beta": (0.4044, 5.4924),
        "beta_taxes": (0.9256, 5.7838),
        "beta_inc_taxes": (2.0241, 3.4568),
    },
}

# Half of the last quoted digit, and the 2e-5 to which the tests hold the unrounded weights.
VARIANT_TOLERANCE = 7e-5
