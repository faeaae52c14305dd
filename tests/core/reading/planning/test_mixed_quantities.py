"""Wind among other quantities, under names that the reader cannot know: it never returns the others."""

import re

import numpy as np
import pandas as pd
import pytest

from windkrige.core import InputError

SYLLABLES = ["ka", "zu", "mi", "ро", "λα", "ng", "ü", "기", "X", "7"]
TITLES = [
    "",
    "",
    "Station report 2020\n",
    "Wind farm survey\n",
    "Wind and temperature\n",
    "Wind speed, humidity\n",
]
KNOWN = ["wind speed", "WS_avg", "{} (m/s)"]


def quantities(random, count):
    """Wind first. Some of the others follow it, or are of its size."""
    wind = 6 * random.weibull(2, count) + 0.1
    follows = 0.5 * wind + random.normal(6, 2, count).clip(0)
    others = [
        random.normal(7, 2.5, count).clip(0.1),
        random.normal(2, 6, count),
        follows,
        wind * random.uniform(1.2, 1.8, count),
        wind * random.uniform(0.05, 0.25, count),
        random.uniform(0, 360, count),
        random.normal(1010, 8, count),
        random.exponential(3, count) * (random.random(count) < 0.4),
        random.integers(0, 9, count).astype(float),
    ]
    chosen = [others[index] for index in random.permutation(len(others))[: random.integers(1, 6)]]
    # The last digit tells wind from the rest.
    return [wind.round(1) + 0.001, *(other.round(1) for other in chosen)]


def mixed_table(random):
    """Its text, the wind, and the answers to give if asked."""
    count = int(random.choice([5, 30, 120]))
    columns = quantities(random, count)
    names = ["q" + "".join(random.choice(SYLLABLES, 2)) + "abcdef"[at] for at in range(len(columns))]
    if random.random() < 0.3:
        names[0] = str(random.choice(KNOWN)).format(names[0])
    order = random.permutation(len(names))
    frame = pd.DataFrame({names[at]: columns[at].round(3) for at in order})
    frame.insert(0, "date", pd.date_range("2020-01-01", periods=count))
    answers = [names[0]]
    layout = random.choice(["columns", "columns", "station", "variable", "qsel"])
    if layout == "station":
        frame.insert(0, "station", "Arua")
    elif layout != "columns":
        frame = frame.melt("date", var_name=layout, value_name=str(random.choice(["value", "qval"])))
        frame = frame.sort_values("date", kind="stable") if random.random() < 0.5 else frame
        answers = [f"{frame.columns[-1]} where {layout}={names[0]}", names[0], frame.columns[-1]]
    return str(random.choice(TITLES)) + frame.to_csv(index=False), columns[0], answers


@pytest.mark.parametrize("seed", range(4))
def test_the_answer_is_wind_or_a_question_whose_answer_gives_wind(seed, read):
    random = np.random.default_rng(seed)
    asked = 0
    for _ in range(40):
        content, wind, answers = mixed_table(random)
        settings = {"unit": "m/s"} if random.random() < 0.7 else {}
        for _ in range(4):
            try:
                speeds = [row[2] for row in read(content, **settings)]
                break
            except InputError as error:
                message = str(error)
            asked += 1
            if "COLUMN" in message:
                is_offered = [
                    ("where" in message) if " where " in own else f'"{own}"' in message for own in answers
                ]
                settings["column"] = answers[is_offered.index(True)]
            else:
                assert re.search("[Ss]et UNIT", message)
                settings["unit"] = "m/s"
        else:
            pytest.fail(f"{message}\n{content[:300]}")
        np.testing.assert_allclose(speeds, wind, err_msg=content[:300])
    assert asked > 10
