from ratexl.boundary import exceeds, falls_short, reaches


def test_an_indexed_amount_is_at_its_bound():
    over, under = 400_000 * 1.1, 100_000 * 1.15
    assert over > 440_000
    assert under < 115_000
    assert not exceeds(over, 440_000)
    assert reaches(under, 115_000)
    assert not falls_short(under, 115_000)


def test_a_cent_counts():
    assert exceeds(1e9 + 0.01, 1e9)
    assert falls_short(1e9 - 0.01, 1e9)
    assert not reaches(1e9 - 0.01, 1e9)
