"""Every sentence that states a result. All are plain text, computed from the values shown."""
