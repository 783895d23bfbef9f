"""Any valid FOREX frame, as a Hypothesis strategy."""

from datetime import date

from hypothesis import strategies as st

from tests.builders import forex

currencies = st.sampled_from(list(forex("cmn").rules["quote"][0].items))
rates = st.from_regex(r"[0-9]{1,4}(\.[0-9]{1,4})?", fullmatch=True)
frames = st.fixed_dictionaries(
    {
        "currency": currencies,
        "base": currencies,
        "bid": rates,
        "ask": rates,
        "date": st.dates(date(2000, 1, 1), date(2099, 12, 31)),
        "time": st.times(),
    }
)
