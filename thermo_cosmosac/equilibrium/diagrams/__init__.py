"""Phase diagrams and curves of excess properties, as data."""
