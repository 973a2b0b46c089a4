"""Every page and the API: a folder for each feature, with its views, forms and urls, and what they share."""
