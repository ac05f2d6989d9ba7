"""What a user works on: the workspace, its saved formats and its background jobs."""
