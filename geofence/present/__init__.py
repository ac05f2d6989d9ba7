"""Results for people: sentences, charts, tables, lessons and the player."""
