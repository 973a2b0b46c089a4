"""What a firm puts its name to: its letterhead, the job and its author, and a colleague's check."""
