"""What a result means, for a reader: names, markers, rules, associations, cautions and sentences."""
