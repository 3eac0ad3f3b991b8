"""From bytes to checked values, whatever they mean: encodings, tables, JSON, YAML, XML, WKT."""
