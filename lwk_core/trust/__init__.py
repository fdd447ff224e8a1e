"""Whether to believe a result: against chance, over k, under resampling, and beside its rivals."""
