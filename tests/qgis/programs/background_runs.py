"""Kriges six times as a background task, as the dialog does. Prints pyproj's version and each outcome."""

import json
import sys

import qgis_session
from qgis.core import QgsApplication, QgsProcessingAlgRunnerTask, QgsProcessingContext, QgsProcessingFeedback
from qgis.PyQt.QtCore import QEventLoop

qgis_session.start()
import pyproj

print("pyproj", pyproj.__version__)
for _ in range(6):
    algorithm = QgsApplication.processingRegistry().algorithmById("windkrige:residualkriging")
    context, feedback, waiting = QgsProcessingContext(), QgsProcessingFeedback(), QEventLoop()
    task = QgsProcessingAlgRunnerTask(algorithm, json.loads(sys.argv[1]), context, feedback)
    task.executed.connect(lambda succeeded, results: print("succeeded:", succeeded and "OUTPUT" in results))
    task.executed.connect(waiting.quit)
    QgsApplication.taskManager().addTask(task)
    waiting.exec()
print("survived", flush=True)
QgsApplication.exitQgis()
