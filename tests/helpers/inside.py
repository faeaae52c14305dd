"""Runs a function of a Job inside a small algorithm that has only the parameters of records."""

from layers import Log

from windkrige.algorithms.support.base import WindKrigeAlgorithm
from windkrige.algorithms.support.groups import records_group


def inside_algorithm(work, log=None, **parameters):
    import processing  # On the path only once QGIS has started.

    answers = []

    class Read(WindKrigeAlgorithm):
        ID = TITLE = TAGS = HELP = "read"
        GROUP = "records"

        def declare(self):
            return records_group.parameters()

        def execute(self, job):
            answers.append(work(job))

    processing.run(Read().create(), {"VALUE_FIELD": "speed", **parameters}, feedback=log or Log())
    return answers[0]
