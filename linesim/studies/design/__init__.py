"""What a study varies, and what it aims for."""
