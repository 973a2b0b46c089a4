"""The current approved assessment of every site, across all parks."""
