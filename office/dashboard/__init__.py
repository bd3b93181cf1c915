"""The home page, the season at a glance, the review of appraisals and the search box."""
