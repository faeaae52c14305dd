"""WindKrige: from wind station records to validated wind maps.

Nothing is imported here, so that `windkrige.core` works where QGIS is absent.
"""


def classFactory(iface: object) -> object:  # noqa: N802
    """QGIS's entry point. `iface` is None in qgis_process."""
    from .provider.plugin import WindKrigePlugin

    return WindKrigePlugin(iface)
