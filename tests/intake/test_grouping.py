import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from ratexl.intake.grouping import Groups


@given(
    st.lists(
        st.tuples(st.sampled_from("ab"), st.sampled_from([1.0, 2.0, None]), st.integers(-9, 9)),
        min_size=1,
    )
)
def test_groups_agree_with_a_dictionary(rows):
    names, years, values = zip(*rows)
    groups = Groups.by([np.array(names, object), np.array(years, float)])
    values = np.array(values, float)
    members = {}
    for row, key in enumerate(zip(names, years)):
        members.setdefault(key, []).append(row)
    own = [members[key] for key in zip(names, years)]
    assert groups.size == len(members)
    assert groups.spread(groups.total(values)).tolist() == [values[each].sum() for each in own]
    assert groups.spread(groups.largest(values)).tolist() == [values[each].max() for each in own]
    firsts = [next((row for row in each if values[row] > 0), each[0]) for each in own]
    assert groups.spread(groups.first(values > 0)).tolist() == firsts
