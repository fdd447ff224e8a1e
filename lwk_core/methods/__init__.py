"""The methods that the paper compares Lasso Weighted k-means with."""
