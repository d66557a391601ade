"""Phase splits and stability tests at one T and P, on arrays and in compiled code."""
