"""The searches, compiled with Numba. They work on arrays and share no logic with the checker."""
