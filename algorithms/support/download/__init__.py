"""What a download needs of QGIS: its network, and the user's points and areas."""
