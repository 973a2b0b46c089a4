"""Every site that the agency knows of, assessed or not."""
