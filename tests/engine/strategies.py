"""Values that a caller might pass by mistake."""

import numpy as np
from hypothesis import strategies as st

_SINGLE = st.one_of(
    st.none(),
    st.booleans(),
    st.integers(-3, 40),
    st.floats(),
    st.text(max_size=4),
    st.sampled_from([10**400, 1j, b"1", {1: 2}, object(), np.array(3), np.eye(2)]),
)
ANYTHING = st.recursive(_SINGLE, lambda items: st.lists(items, max_size=4), max_leaves=8)
