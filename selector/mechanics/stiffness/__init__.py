"""How far the table moves under its loads."""
