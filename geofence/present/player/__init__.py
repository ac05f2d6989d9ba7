"""What the player shows. Python decides and words everything, and web/ only draws it."""
