"""What the option --wide adds to the generators. Without it, none of this draws a random number."""
