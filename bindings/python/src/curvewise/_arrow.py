"""Columns of pyarrow's types, which pandas can do little with. They are converted on the way in, and back again."""

import re

import pandas as pd


def without_arrow(values: pd.Series) -> pd.Series:
    """The values in one of pandas' own dtypes."""
    if not hasattr(values.dtype, "pyarrow_dtype"):
        return values
    converted = values.array.__arrow_array__().to_pandas(integer_object_nulls=True)
    return converted.set_axis(values.index).rename(values.name)


def as_arrow_times(values: pd.Series, dtype: str) -> pd.Series:
    """Dates, date-times or durations in the dtype of some name, which pandas 1 could not look up."""
    import pyarrow

    name = dtype.removesuffix("[pyarrow]")
    zoned = re.fullmatch(r"timestamp\[(\w+), tz=(.*)\]", name)
    wanted = pyarrow.timestamp(*zoned.groups()) if zoned else pyarrow.type_for_alias(name)
    return pd.Series(pd.arrays.ArrowExtensionArray(pyarrow.array(values).cast(wanted)))
