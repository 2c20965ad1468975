"""Summaries in chunks, in files and in dask."""

import copy
import gc
import json
import pickle
import shutil
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from support import DATA, assert_close, assert_same, run_python, slopes

from kllr_gpu import CatalogError, KllrWarning, OptionError, Summary, fit, load

pytestmark = pytest.mark.filterwarnings("ignore:.*oversmoothed")

GRID = [0.3, 0.6]
STORED = DATA / "formats" / "v1"


@pytest.fixture(scope="module")
def chunks():
    random = np.random.default_rng(3)
    x, noise, weight = random.random(40_000), random.normal(size=40_000), random.uniform(0.5, 2, 40_000)
    frame = pd.DataFrame({"x": x, "y": x**2 + 0.2 * noise, "w": weight})
    return [frame[start:start + 10_000] for start in range(0, 40_000, 10_000)]


def summarize(*chunks, **options):
    summary = Summary(x="x", y="y", **{"grid": GRID, "bootstrap": 50, **options})
    for chunk in chunks:
        summary.add(chunk)
    return summary


def test_chunks_give_the_fit_of_all_rows_at_any_wider_width(chunks):
    summary, whole = summarize(*chunks, width=0.1), pd.concat(chunks).to_records()
    assert summary.rows == 40_000 and repr(summary) == "<Summary of y on x: 40,000 rows>"
    assert_close(summary.fit().slope().value, slopes(whole.x, whole.y, GRID, 0.1))
    for one, width in zip(fit(summary, width=[0.2, 0.3], range=(0.2, 0.8), bins=3), [0.2, 0.3]):
        assert_close(one.slope().value, slopes(whole.x, whole.y, [0.2, 0.5, 0.8], width))
        assert one.slope().realizations.shape == (50, 3)
    assert summary.fit(debias=True).degree == 3


def test_the_bands_do_not_depend_on_which_summary_took_which_chunk(chunks):
    want, parts = summarize(*chunks).fit(), [summarize(chunk) for chunk in chunks]
    assert_same(sum(parts[::-1]).fit(), want)
    assert_same(fit(parts), want)
    assert [part.rows for part in parts] == [10_000] * 4
    assert_same(pickle.loads(pickle.dumps(parts[2])).add(chunks[0]).merge(parts[3], parts[1]).fit(), want)


def test_copies_of_one_summary_give_their_rows_counts_of_their_own(chunks):
    """With shared counts, sixteen nearly equal chunks would have the error of one, which is four times too large."""
    empty, near_copies = summarize(bootstrap=400), [chunks[0][:2000] + 1e-9 * step for step in range(16)]
    got = sum(copy.copy(empty).add(chunk) for chunk in near_copies).fit().mean().std_error
    want = fit(near_copies, "x", "y", grid=GRID, bootstrap=400, resampling="poisson").mean().std_error
    np.testing.assert_allclose(got, want, rtol=0.2)


def test_parts_give_the_realizations_of_a_list_of_files(chunks, tmp_path):
    for place, chunk in enumerate(chunks):
        np.save(tmp_path / f"{place}.npy", chunk.to_records())
    merged = sum(summarize(chunk[:77], chunk[77:], part=place) for place, chunk in enumerate(chunks))
    assert_same(merged.fit(), fit(tmp_path / "*.npy", "x", "y", grid=GRID, bootstrap=50, resampling="grouped"))


def test_rows_cannot_come_twice_and_a_refusal_changes_nothing(chunks, tmp_path):
    summary = summarize(chunks[0])
    summary.save(tmp_path / "one.kllr")
    with pytest.raises(OptionError, match="already holds rows"):
        summary.add(chunks[0])
    for other in (summary, summarize(chunks[1], chunks[0]), Summary.load(tmp_path / "one.kllr")):
        with pytest.raises(OptionError, match="Both summaries hold the same rows"):
            summary.merge(other)
        with pytest.raises(OptionError, match="Both summaries hold the same rows"):
            summary.merge(summarize(chunks[2]), other)
    with pytest.raises(OptionError, match="Both summaries hold part 3"):
        summarize(chunks[0], part=3).merge(summarize(chunks[1], part=3))
    assert summary.rows == 10_000 and summarize(chunks[0], chunks[0], part=0).rows == 20_000


def test_chunks_that_open_with_one_long_floor_or_have_no_rows_are_not_taken_for_repeats(chunks):
    floor = pd.DataFrame({"x": np.zeros(9000), "y": 0.0})
    summary = summarize(*(pd.concat([floor, chunk[:10]]) for chunk in chunks), floor[:0], floor[:0])
    assert summary.rows == 4 * 9010


def test_arrays_stand_for_the_columns_and_a_bad_row_is_named_within_its_chunk(chunks):
    first, second = chunks[0], chunks[1]
    summary = Summary(x="2 * x", y="y", weight="w", grid=GRID).add(first, where="w > 1")
    with pytest.raises(CatalogError, match=r"row 5 \(counting"):
        summary.add(x=2 * second.x, y=second.y, weight=np.where(np.arange(10_000) == 5, -1, 1))
    summary.add(x=2 * second.x, y=second.y, weight=second.w, where=second.w > 1)
    want = fit([first, second], "2 * x", "y", weight="w", where="w > 1", grid=GRID)
    assert_close(summary.fit().slope().value, want.slope().value)
    with pytest.raises(OptionError, match="y_err: .* made without one"):
        summary.add(second, y_err=second.w)


def test_fit_takes_summary_files_and_their_defaults(chunks, tmp_path):
    for place, chunk in enumerate(chunks):
        summarize(chunk, seed=5, moments=True).save(tmp_path / f"part{place}.kllr")
    assert_same(fit(tmp_path / "*.kllr"), summarize(*chunks, seed=5, moments=True).fit())
    changed = fit(tmp_path.glob("*.kllr"), "x", "y", bootstrap=1000, moments=False)
    assert changed.slope().realizations.shape == (1000, 2) and "skewness" not in [c.quantity for c in changed.curves]
    with pytest.raises(CatalogError, match="is a summary"):
        load(tmp_path / "part0.kllr")


def test_the_tools_shards_must_all_be_there_unless_partial(tmp_path):
    first, second = sorted(STORED.glob("*.kllr"))
    shutil.copy(first, tmp_path / "unnamed")
    with pytest.raises(CatalogError, match="missing: 1.*partial=True"):
        fit(tmp_path / "unnamed")
    with pytest.warns(KllrWarning, match="missing: 1"):
        halves = [fit(first, partial=True).run.rows_used, Summary.load(second, partial=True).rows]
    assert Summary.load([first, second]).rows == sum(halves)


@pytest.mark.parametrize("options, message", [
    ({"width": 0.1}, "width: .* below 0.2"), ({"seed": 1}, "seed: "), ({"split": "x"}, "split: "),
    ({"histogram": True}, "histogram: "), ({"where": "x > 0"}, "where: "), ({"checkpoint": "state"}, "checkpoint: "),
])
def test_what_needs_the_rows_is_refused(chunks, options, message):
    with pytest.raises(OptionError, match=message):
        fit(summarize(chunks[0][:100]), **options)


@pytest.mark.parametrize("options, message", [
    ({"widht": 0.1}, "no option 'widht'"), ({"clip": 3}, "clip: "), ({"debias": True}, "debias: "),
    ({"part": -1}, "part: Expected a number from 0"), ({"where": "x > 0"}, "where: .* `add`"),
])
def test_a_summary_refuses_bad_options_before_any_rows(options, message):
    with pytest.raises(OptionError, match=message):
        summarize(**options)


def test_weights_can_neither_be_dropped_nor_added_later():
    x = np.linspace(0, 1, 50)
    with pytest.raises(OptionError, match="weight: .* cannot leave it out"):
        Summary(x=x, y=x * x, weight=1 + x).fit(weight=None)
    with pytest.raises(OptionError, match="weight: .* made without one"):
        Summary(x=x, y=x * x).add(x=x + 1, y=x, weight=1 + x)


def test_threads_can_add_to_one_summary_that_was_unpickled(chunks):
    summary = pickle.loads(pickle.dumps(summarize()))
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(summary.add, chunks))
    assert_same(summary.fit(), summarize(*chunks).fit())


def test_summaries_that_python_drops_are_freed(chunks):
    from kllr_gpu import KllrError, _bridge

    number = summarize(chunks[0])._held()
    gc.collect()
    summarize()
    with pytest.raises(KllrError, match="KeyNotFound"):
        _bridge.call("count_summary", summary=number)


@pytest.mark.parametrize("scheduler", ["threads", "processes"])
def test_a_dask_reduction_equals_one_process(chunks, tmp_path, scheduler):
    (tmp_path / "chunks.pickle").write_bytes(pickle.dumps([chunk.to_records() for chunk in chunks]))
    output = run_python(f"""
        import json, pickle
        import dask.bag
        from kllr_gpu import Summary

        chunks = dask.bag.from_sequence(pickle.load(open({str(tmp_path / "chunks.pickle")!r}, "rb")), npartitions=4)
        parts = chunks.map(lambda chunk: Summary(x="x", y="y", grid={GRID}, bootstrap=50).add(chunk))
        slope = parts.sum(split_every=2).compute(scheduler={scheduler!r}, num_workers=2).fit().slope()
        print(json.dumps([slope.value.tolist(), slope.realizations.tolist()]))
    """, PYTHONWARNINGS="ignore")
    (value, realizations), whole = json.loads(output), pd.concat(chunks).to_records()
    assert_close(value, slopes(whole.x, whole.y, GRID))
    assert_close(realizations, summarize(*chunks).fit().slope().realizations)
