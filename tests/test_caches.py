import gc
import tracemalloc
import weakref
from concurrent.futures import ThreadPoolExecutor
from random import Random
from time import monotonic

import pytest

from huiyin.caches import Cache, NotCachedError, from_caches
from huiyin.grammar.parts import Value, walk
from huiyin.language import MANDARIN
from huiyin.synthesis.loading import load_pipeline
from huiyin.text.likely import likely_word
from tests.builders import FUNG_REPORT


def ten_entries():
    """Return a cache with room for ten entries, and the list of what it has computed."""
    computed = []

    def double(number):
        computed.append(number)
        return 2 * number

    return Cache(double, megabytes=0.01, size=lambda result, number: 800), computed


def test_a_result_in_steady_use_outlives_a_flood_of_others():
    cache, computed = ten_entries()
    for number in range(1, 1000):
        assert (cache[0,], cache[number,]) == (0, 2 * number)
    assert computed == list(range(1000))
    assert len(cache) + len(cache._set_aside) == 10


def test_a_result_of_over_half_the_cap_is_not_kept():
    cache = Cache(bytes, megabytes=0.01, size=lambda result, _: len(result))
    assert (len(cache[1000,]), len(cache[6000,]), list(cache)) == (1000, 6000, [(1000,)])


def test_threads_keep_the_count_of_bytes_right():
    cache, _ = ten_entries()
    numbers = Random(0).choices(range(30), k=20_000)
    with ThreadPoolExecutor(8) as threads:
        assert list(threads.map(lambda n: cache[n,], numbers)) == [2 * n for n in numbers]
    assert cache._bytes == 1000 * (len(cache) + len(cache._set_aside)) == 10_000


def test_work_from_caches_stops_at_the_first_thing_that_is_missing():
    cache, computed = ten_entries()
    assert cache[1,] == from_caches(lambda: cache[1,]) == 2
    with pytest.raises(NotCachedError):
        from_caches(lambda: cache[2,])
    assert computed == [1]
    assert cache[2,] == 4


def counted_bytes():
    return sum(each._bytes for each in gc.get_objects() if type(each) is Cache)


@pytest.mark.parametrize("select", ["features", "viterbi"])
def test_all_the_memory_that_new_texts_keep_is_counted_by_some_cache(select):
    voice, chance = (
        load_pipeline("general", lang="cmn", select=select, repair=False),
        Random(select),
    )
    texts = ["".join(likely_word(MANDARIN, chance) for _ in range(20)) for _ in range(60)]
    for text in texts[:30]:  # These load the dictionaries.
        voice.speak(voice.realise_text(text))
    tracemalloc.start()
    try:
        for text in texts[30:]:
            voice.speak(voice.realise_text(text))
        gc.collect()
        kept = tracemalloc.get_traced_memory()[0]
        counted = counted_bytes()
        for cache in (each for each in gc.get_objects() if type(each) is Cache):
            while cache._bytes:
                cache._drop_one()
            cache._set_aside = {}
        uncounted = tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()
    assert 1e6 < kept < counted
    assert uncounted < 0.2 * kept


@pytest.mark.parametrize("select", ["features", "viterbi"])
def test_a_voice_is_freed_at_once_so_a_reload_need_not_collect_garbage(select):
    def used():
        voice = load_pipeline("forex", lang="cmn", fallback="general", select=select)
        voice.warm_up()
        voice.rehearse(monotonic() + 0.2)
        voice.speak(voice.realise("report", FUNG_REPORT))
        voice.speak(voice.realise_text("天气很好"))
        parts = walk(voice.bank.grammar.rules["report"])
        values = [part.verbaliser for part in parts if isinstance(part, Value)]
        owned = (voice, voice.audio, voice._selector, *voice.banks, *values)
        return list(map(weakref.ref, owned))

    used()  # First imports leave cycles behind.
    gc.disable()
    try:
        assert [each() for each in used()] == [None] * 9
    finally:
        gc.enable()
