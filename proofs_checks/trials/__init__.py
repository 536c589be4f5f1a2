"""What `check_planner` tries a planner on, and how it runs one that is a program."""
