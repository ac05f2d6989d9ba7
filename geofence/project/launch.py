"""What `geofence app` was given. The command and the dashboard run in one process."""

from geofence.model.dataset import Dataset

dataset: Dataset | None = None
