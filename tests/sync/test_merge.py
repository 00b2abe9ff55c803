from hypothesis import given
from hypothesis import strategies as st

from sync.merge import merge


def entry(key, replaces="", author="inspector", role="inspector", point="1"):
    slot = {"kind": "reading", "pile": "p", "item": "slump", "point": point}
    return slot | {"id": key, "replaces": list(replaces), "author": author, "role": role}


def live(*entries):
    return "".join(each["id"] for each in merge(entries).live)


def test_the_last_of_a_chain_of_corrections_is_live():
    assert live(entry("a"), entry("b", "a"), entry("c", "b")) == "c"


def test_only_the_author_or_an_engineer_replaces_a_reading():
    assert live(entry("a"), entry("b", "a", author="inspector2")) == "ab"
    assert live(entry("a"), entry("b", "a", author="admin", role="admin")) == "ab"
    assert live(entry("a"), entry("b", "a", author="engineer", role="engineer")) == "b"


def test_a_link_into_another_slot_does_not_count():
    assert live(entry("a"), entry("b", "a", point="2")) == "ab"


def test_links_in_a_cycle_are_ignored_and_flagged():
    merged = merge([entry("a", "b"), entry("b", "ad"), entry("c", "c"), entry("d")])
    assert ([each["id"] for each in merged.live], merged.in_cycle) == (["a", "b", "c"], {"a", "b", "c"})


def test_a_reading_from_outside_a_cycle_settles_it():
    assert live(entry("a", "b"), entry("b", "a"), entry("c", "ab")) == "c"


def test_a_very_long_chain_needs_no_deep_stack():
    chain = [entry(f"{n:05}") | {"replaces": [f"{n - 1:05}"]} for n in range(5000)]
    assert live(*chain) == "04999"


@given(
    st.lists(st.tuples(st.text("abcdefg", max_size=3), st.sampled_from("xye")), min_size=1, max_size=6), st.randoms()
)
def test_arrival_order_never_matters_and_something_is_always_live(shapes, random):
    entries = [
        entry(key, replaces, author, "engineer" if author == "e" else "inspector")
        for key, (replaces, author) in zip("abcdef", shapes, strict=False)
    ]
    assert merge(random.sample(entries, len(entries))) == merge(entries)
    assert merge(entries).live
