"""Parts that several pages share, and the bars around the pages."""
