"""What `geofence app` was given. The command and the dashboard run in one process."""

from geofence.project.project import Project

project: Project | None = None
