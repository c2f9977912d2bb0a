"""Finding a table's header, its kind and its fields, and what to say where they are not found."""
