"""What goes in and what comes out: items, policies, jobs and catalogues."""
